import pytest
from django.core.management import CommandError, call_command

from determinations.core import local
from determinations.editing.examples import all_examples
from gazettal.secret import installation_secret
from tests import ROOT


def test_no_migration_is_missing(db):
    call_command("makemigrations", "--check", "--dry-run")


def test_each_installation_makes_and_keeps_a_secret_key_of_its_own(tmp_path):
    first = installation_secret(tmp_path / "a")
    assert first == installation_secret(tmp_path / "a") != installation_secret(tmp_path / "b")
    assert (tmp_path / "a" / "secret-key").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("name", ["requirements.lock", "requirements-dev.lock"])
def test_lock_files_pin_every_package_and_name_no_index(name):
    lines = (ROOT / name).read_text().splitlines()
    assert [line for line in lines if "==" not in line.partition(";")[0] or "://" in line] == []


def test_error_pages_are_ours(client, analyst, staff, monkeypatch):
    assert "There is no such page" in client.get("/nowhere/").text
    assert "Only an admin can do this" in staff.get("/users/").text
    monkeypatch.setattr("determinations.pages.views.home.entries", None)
    client.raise_request_exception = False
    assert "Something went wrong" in client.get("/").text


def test_the_examples_can_be_written_out_and_calculated_with_no_database(tmp_path, capsys):
    call_command("examples", "--write", tmp_path / "examples")
    call_command("calculate", tmp_path / "examples" / "fcas-safety-net.json")
    assert "$15.95/MWh" in capsys.readouterr().out
    # They share the folder, so none may write over another's data.
    for example in all_examples():
        written = local.load(tmp_path / "examples" / f"{example.name}.json")
        assert written.datasets.keys() == example.files()[-1].datasets.keys(), example.name
    with pytest.raises(CommandError, match="has files in it"):
        call_command("examples", "--write", tmp_path)
