"""A forger who mends every hash, and drops the seal, is still found out by recalculating."""

import io
import zipfile
from decimal import Decimal

import holidays
import pytest

from determinations.core.editions.edition import Edition
from determinations.core.inputs.datasets import digest
from determinations.exports.bundle import WORKINGS, bundle
from determinations.exports.verification import verify
from determinations.storage import signing_key
from tests.hedging.samples import history_files, linked_pair
from tests.support import opened, published, stored
from tests.toy import quote, resale
from workings.record import Ref


def published_edition(client, version):
    archive = zipfile.ZipFile(io.BytesIO(client.get(published(version).url("api-bundle")).content))
    uploads = {digest(content): content for content in map(archive.read, archive.namelist())}
    return Edition.model_validate_json(archive.read(WORKINGS)), uploads


def differences(tmp_path, edition, uploads, keys=()):
    """Every file is written afresh from the edition, so they all agree with each other."""
    (tmp_path / "forged.zip").write_bytes(bundle(edition, uploads.__getitem__))
    return verify(tmp_path / "forged.zip", keys=keys).differences


def node(name, **changes):
    return lambda c: c.record.nodes.update({name: c.record.nodes[name].model_copy(update=changes)})


def called_confidential(component):
    component.restricted = True
    node("figure/price", value="448")(component)


def with_an_invented_secret(component):
    component.restricted, component.inputs["no_such_input"] = True, "Confidential"
    component.confidential = ["no_such_input"]


def solved_from_secrets(component):
    component.restricted, component.inputs["limit"] = True, "Confidential"
    component.confidential = ["limit"]
    for name in ("input/limit", "check/limit"):
        node(name, value=None, formula=None)(component)
    node("figure/price", kind="found", formula=None, value="448")(component)


def dropped(component):
    del component.record.figures["double_fee"]


FORGERIES = {
    "a higher headline": node("figure/price", value="448.0"),
    "the twentieth digit": node("figure/price", value="440.00000000000000001"),
    "a false input": node("input/margin", value="0.2"),
    "a false formula": node("figure/price", formula="input/limit"),
    "a false label": node("figure/price", label="Rebate"),
    "a false check": node("check/limit", value="0"),
    "a dropped figure": dropped,
    "another headline": lambda c: setattr(c.record, "headlines", ["double_fee"]),
    "another sentence": lambda c: setattr(c.record, "summary", [["It is ", Ref("input/limit")]]),
    "a table's rows": lambda c: c.record.tables[0].rows.pop(),
    "a chart": lambda c: c.record.charts[1].series[0].y.__setitem__(0, 108.0),
    "called confidential": called_confidential,
    "an invented secret": with_an_invented_secret,
    "called solved": solved_from_secrets,
    "called an old revision": lambda c: (
        setattr(c.record, "revision", 1),
        node("figure/price", value="448")(c),
    ),
}


@pytest.mark.parametrize("forge", FORGERIES.values(), ids=FORGERIES)
def test_a_forged_component_is_named(forge, toy, analyst, client, tmp_path):
    edition, uploads = published_edition(client, stored(analyst, [quote("other"), resale(fee="0")]))
    assert differences(tmp_path, edition, uploads) == []
    forge(edition.components[1])
    found = differences(tmp_path, edition, uploads)
    assert found
    assert all(line.startswith("resale: ") for line in found), found


def test_a_simulated_cost_is_held_to_far_less_than_a_cent(analyst, client, tmp_path):
    edition, uploads = published_edition(client, stored(analyst, linked_pair(), history_files()))
    wec = edition.component("cost").record.figure("wec")
    wec.value = str(Decimal(wec.value) + Decimal("0.00001"))
    assert "cost: wec was published as" in "".join(differences(tmp_path, edition, uploads))


def test_a_consistent_forgery_is_found_by_the_key(version, analyst, client, tmp_path):
    edition, uploads = published_edition(client, version)
    edition.reasons = "Reasons that nobody gave."
    assert differences(tmp_path, edition, uploads) == []
    assert "not signed" in differences(tmp_path, edition, uploads, signing_key.trusted_keys())[0]


def test_holidays_come_from_the_bundle_and_not_from_todays_library(
    analyst, client, tmp_path, monkeypatch
):
    edition, uploads = published_edition(client, stored(analyst, linked_pair(), history_files()))
    assert edition.libraries["holidays"] == holidays.__version__
    wec = edition.component("cost").record.figure("wec").value
    monkeypatch.setattr(holidays, "country_holidays", lambda *given, **named: {})
    assert differences(tmp_path, edition, uploads) == []
    today = opened(linked_pair(), history_files()).calculate()["cost"]
    assert today.record.figure("wec").value != wec
