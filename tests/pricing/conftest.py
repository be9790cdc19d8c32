"""Fixtures for determinations that are published and rolled forward."""

from decimal import Decimal

import pytest

from determinations import editing, publishing
from determinations.core.inputs.paths import set_value
from determinations.runs import scheduling
from tests.support import published, read_api


@pytest.fixture
def fill(analyst):
    """Sets a version's values, by component and path, and calculates it."""

    def change(version, **values):
        for key, changes in values.items():
            stored = version.components.get(key=key.replace("_", "-"))
            given = editing.as_file(stored)
            for path, value in changes.items():
                set_value(given.inputs, path, value)
            editing.save_component(version, analyst, given, stored.revision)
        scheduling.calculate(version, "analyst")
        return version

    return change


@pytest.fixture
def next_year(analyst, fill):
    """Publishes a version, rolls it, and fills in values. Its doubts must have been mended."""

    def roll(version, **values):
        version.refresh_from_db()
        return fill(publishing.roll_forward(published(version), analyst), **values)

    return roll


@pytest.fixture
def doubts(api):
    return lambda version: api.get(version.url("api-version")).json()["doubts"]


@pytest.fixture
def figure(api):
    def read(version, key, name):
        found = read_api(api, version)[key]
        assert found["status"] == "current", found["problems"]
        return Decimal(found["figures"][name])

    return read


@pytest.fixture
def asked(api):
    return lambda version, key: [
        problem["path"] for problem in read_api(api, version)[key]["problems"]
    ]
