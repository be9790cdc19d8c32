"""Each publication is sealed, chained to the one before, and checked whenever it is read."""

import hashlib
import io
import json

import pytest
from cryptography.hazmat.primitives.serialization import load_pem_public_key
from django.core.cache import caches
from django.core.management import CommandError, call_command
from django.db import connection

from determinations import publishing
from determinations.errors import WrongState
from determinations.models import Snapshot
from determinations.storage import signing_key
from tests.support import all_text, published, stored
from tests.toy import quote

ROUTES = ("version", "api-version", "report", "workbook", "bundle")


@pytest.fixture
def pair(version, analyst):
    return published(version), published(stored(analyst, [quote()], title="Second"))


def test_a_seal_can_be_checked_as_the_docs_describe_with_no_gazettal(pair, client):
    first, second = (client.get(each.url("api-version")).json() for each in pair)
    seal = second["seal"]
    assert (first["seal"]["previous"], seal["previous"]) == ("", first["digest"])
    signature = bytes.fromhex(seal.pop("signature"))
    compact = json.dumps(seal, sort_keys=True, separators=(",", ":"))
    assert hashlib.sha256(compact.encode()).hexdigest() == second["digest"]
    load_pem_public_key(client.get("/signing-key/").content).verify(
        signature, second["digest"].encode()
    )


def test_the_digest_is_on_the_page_the_report_and_the_feed(pair, client):
    for url in (pair[0].url("version"), pair[0].url("report"), "/feed/"):
        assert pair[0].snapshot.digest in "".join(all_text(client.get(url).content).split())


@pytest.mark.parametrize("edition", ["public", "full"])
def test_a_snapshot_edited_in_sql_is_not_served(pair, client, api, staff, edition):
    urls = [*map(pair[1].url, ROUTES), pair[1].url("component", "quote")]

    def statuses():
        caches["pages"].clear()
        full = edition == "full"
        return {
            ((api if "/api/" in u else staff) if full else client).get(u).status_code for u in urls
        }

    assert statuses() == {200}
    connection.cursor().execute(
        f"""UPDATE determinations_snapshot SET "{edition}" = replace("{edition}", '440', '448')"""
    )
    assert statuses() == {500}
    assert "does not match its digest" in api.get(urls[1]).text + client.get(urls[1]).text


def test_a_snapshot_sealed_again_with_another_key_is_not_served(pair, client, settings):
    version, own = pair[1], signing_key.secret()
    row, last = version.snapshot, (1, pair[0].snapshot.digest)
    public = row.public.replace("440", "448")
    settings.SIGNING_KEY = "ab" * 32
    fields = signing_key.seal_fields("second", 1, row.full, public, last, added_later=False)
    settings.SIGNING_KEY = own
    Snapshot.objects.filter(pk=row.pk).update(public=public, **fields)
    assert "not signed with this installation" in client.get(version.url("api-version")).text


def test_a_publication_taken_out_of_the_chain_is_noticed(pair, client):
    connection.cursor().execute("DELETE FROM determinations_snapshot WHERE sequence = 1")
    assert "the publication before it" in client.get(pair[1].url("api-version")).text


def test_after_a_change_of_key_the_earlier_one_is_named(pair, analyst, client, settings):
    (earlier,) = signing_key.trusted_keys()
    settings.SIGNING_KEY, settings.EARLIER_KEYS = "cd" * 32, [earlier]
    third = published(stored(analyst, [quote()], title="Third"))
    assert {client.get(v.url("api-version")).status_code for v in (*pair, third)} == {200}
    assert client.get("/api/v1/signing-key/").json()["keys"][1] == earlier


def test_a_lost_key_is_not_quietly_replaced(pair, analyst, settings, tmp_path):
    settings.HOME, settings.SIGNING_KEY = tmp_path, ""
    with pytest.raises(WrongState, match="Restore it first"):
        published(publishing.start_next(pair[0], analyst, "final"))


@pytest.mark.parametrize("reader", ["client", "api"])
def test_verify_checks_the_signature_only_against_a_key_that_is_given(
    pair, reader, request, client, tmp_path
):
    bundle, key = tmp_path / "bundle.zip", tmp_path / "key.pem"
    bundle.write_bytes(request.getfixturevalue(reader).get(pair[0].url("api-bundle")).content)
    key.write_bytes(client.get("/signing-key/").content)

    def verify(*options):
        call_command("verify", bundle, *options, stdout=(printed := io.StringIO()))
        return printed.getvalue()

    assert "Give --key" in verify()
    assert "It is signed with this key" in verify("--key", key)
    with pytest.raises(CommandError, match="not signed with this key") as caught:
        verify("--key", "12" * 32)
    assert caught.value.returncode == 1
    with pytest.raises(CommandError, match="The key is neither") as caught:
        verify("--key", "missing.pem")
    assert caught.value.returncode == 2
