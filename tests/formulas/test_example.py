from decimal import Decimal

from determinations import editing, publishing
from tests.every_kind.examples import calculated
from tests.support import published


def test_the_levy_passes_from_one_built_in_kind_to_another():
    scheme, levy, cap = (c.record for c in calculated("own-formulas").edition.components)
    owed = 1_850_000 + 410_000 / 1.06 + 420_000 / 1.06**2 + 431_000 / 1.06**3
    instalment = owed / (1 / 1.06 + 1 / 1.06**2 + 1 / 1.06**3)
    each = (float(scheme.figure("required_revenue").value) + instalment) / 452_000
    assert Decimal(cap.figure(cap.headlines[0]).value) == Decimal(f"{each:.2f}")
    assert (levy.warnings, levy.doubts, all(levy.check_values().values())) == ([], {}, True)


def test_it_is_published_and_rolled_forward(analyst, staff, client):
    version = editing.import_local(calculated("own-formulas").source, analyst)
    staff.post(version.url("calculate"))
    version = published(version)
    for url in (
        version.get_absolute_url(),
        version.url("report"),
        version.url("component", "levy"),
    ):
        assert client.get(url).status_code == 200
    following = publishing.roll_forward(version, analyst)
    assert following.components.get(key="levy").inputs == version.components.get(key="levy").inputs
    assert staff.get(following.url("edit-component", "levy")).status_code == 200
