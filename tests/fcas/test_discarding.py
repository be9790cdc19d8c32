from determinations.models import Version
from tests.fcas.samples import intervals


def test_a_statement_cannot_be_discarded_from_under_its_contract(api, contract):
    body = {"first_day": "2019-03-01", "last_day": "2019-03-01"}
    body["intervals"] = intervals("2019-03-01", 288)
    url = f"/api/v1/fcas/contracts/{contract.pk}/statements/"
    issued = api.post(url, body, "application/json").json()["url"]
    refusal = api.delete(issued, headers={"If-Match": api.get(issued)["ETag"]})
    assert "has to stay" in refusal.json()["detail"]
    assert Version.objects.filter(determination=contract.statements.get().determination).exists()
