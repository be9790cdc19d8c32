"""Figures move only with a listed correction, and `verify` says which one moved them."""

import json
import zipfile
from pathlib import Path

import pytest

from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.edition import Edition
from determinations.exports.bundle import WORKINGS, bundle
from determinations.exports.verification import verify
from tests import ROOT
from tests.every_kind.examples import KIND_NAMES, example_of
from tests.record.revisions import PINS, fingerprint

# Published by the first release, from a file that links $/MWh into a price in c/kWh.
UNCONVERTED = ROOT / "tests/upgrades/format-1/unconverted-link.zip"


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_figures_do_not_move_unless_the_revision_does(kind):
    pins, record = json.loads((PINS / f"{kind}.json").read_text()), example_of(kind)[1].record
    assert str(KINDS[kind].revision) == max(pins, key=int), "run python -m tests.record.revisions"
    assert fingerprint(record) == pins[str(record.revision)], "add a Correction to this kind"


def test_every_correction_is_public_and_in_the_docs(client, db):
    answers = [client.get(url).text for url in ("/corrections/", "/api/v1/corrections/")]
    answers.append((ROOT / "docs" / "corrections.md").read_text())
    names = {correction.name for kind in KIND_NAMES for correction in KINDS[kind].history}
    assert [name for name in names for answer in answers if name not in answer] == []


def test_an_older_bundle_names_the_correction_that_moves_it(installation):
    told = installation.command("verify", UNCONVERTED, status=3).stderr
    assert "converted-links" in told
    assert "indexed-revenue" not in told
    assert "is now 1148.02" in told


def test_a_correction_excuses_nothing_else(tmp_path):
    edition = Edition.model_validate_json(zipfile.ZipFile(UNCONVERTED).read(WORKINGS))
    record = edition.components[1].record
    record.figure(record.headlines[0]).value = "8"
    (tmp_path / "forged.zip").write_bytes(bundle(edition, Path))
    assert verify(tmp_path / "forged.zip").differences
