import pytest
from django.core.cache import caches
from django.db import connection, transaction
from django.test import Client
from hypothesis import HealthCheck, settings

from accounts.models import Token, User
from determinations.publishing import page_cache
from gazettal.cli import collect_rarely
from tests import ROOT

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
collect_rarely()

pytest_plugins = ["tests.live", "tests.toy"]
SLOWEST, RATHER_SLOW = (
    part.splitlines()[1:] for part in (ROOT / "tests/slow.txt").read_text().split("\n\n")
)
SLOW = SLOWEST + RATHER_SLOW


def member(name, role):
    return User.objects.create_user(name, password="a long test password", role=role)


@pytest.fixture
def analyst(db):
    return member("analyst", "analyst")


@pytest.fixture
def approver(db):
    return member("approver", "approver")


@pytest.fixture
def admin(db):
    return member("admin", "admin")


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def with_token(user, **options):
    return Client(headers={"Authorization": f"Bearer {Token.issue(user, 'Test', **options)}"})


@pytest.fixture
def staff(analyst):
    """A client signed in as the analyst."""
    return signed_in(analyst)


@pytest.fixture
def api(analyst):
    """A client with the analyst's token."""
    return with_token(analyst)


@pytest.fixture(autouse=True)
def commits_at_once(monkeypatch):
    """A test's own transaction never commits, so run on-commit work when only that one is open."""

    def then_commit(step):
        def patched(*arguments, **options):
            step(*arguments, **options)
            in_test = [
                getattr(block, "_from_testcase", False) for block in connection.atomic_blocks
            ]
            while in_test and all(in_test) and connection.run_on_commit:
                connection.run_on_commit.pop(0)[1]()

        return patched

    monkeypatch.setattr(transaction.Atomic, "__exit__", then_commit(transaction.Atomic.__exit__))
    monkeypatch.setattr(transaction, "on_commit", then_commit(transaction.on_commit))


@pytest.fixture(autouse=True)
def empty_caches():
    page_cache.forget()
    for cache in caches.all():
        cache.clear()


def pytest_addoption(parser):
    parser.addoption(
        "--database-only",
        action="store_true",
        help="run just the tests that use Django's database, less the slowest files",
    )
    parser.addoption(
        "--beside-postgresql",
        action="store_true",
        help="leave out the slower tests that --database-only runs",
    )
    parser.addoption("--quick", action="store_true", help="leave out the files in tests/slow.txt")


def pytest_ignore_collect(collection_path, config):
    left_out = SLOW if config.option.quick else SLOWEST if config.option.database_only else []
    # An answer of False would overrule pytest's own reasons to ignore a path.
    return any(collection_path.is_relative_to(ROOT / path) for path in left_out) or None


def turn(item):
    """Its file's place among the slow ones, or after them all."""
    return next((n for n, path in enumerate(SLOW) if item.nodeid.startswith(path)), len(SLOW))


def uses_database(item):
    return {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker(
        "django_db"
    )


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    items.sort(key=turn)
    if config.getoption("--database-only"):
        items[:] = filter(uses_database, items)
    if config.getoption("--beside-postgresql"):
        rather_slow = range(len(SLOWEST), len(SLOW))
        items[:] = [
            item for item in items if not (turn(item) in rather_slow and uses_database(item))
        ]


@pytest.fixture(autouse=True)
def no_heartbeat(monkeypatch):
    """A heartbeat's own connection cannot see a test's rows, and would call the run lost."""
    monkeypatch.setattr("determinations.runs.heartbeat.SECONDS", 3600)
