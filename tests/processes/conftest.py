"""PostgreSQL and Redis for tests: a database and a server that each test makes for itself."""

import os
import shutil
import subprocess
import uuid
from contextlib import closing, contextmanager, suppress

import psycopg2
import pytest
import redis

from tests import unavailable
from tests.live import free_port, wait_for

POSTGRES = os.environ.get("TEST_POSTGRES_URL", "")


class Database:
    def __init__(self):
        self.name = f"gazettal_test_{uuid.uuid4().hex}"
        self.url = f"{POSTGRES.rpartition('/')[0]}/{self.name}"
        self.admin = psycopg2.connect(POSTGRES)
        self.admin.autocommit = True
        self.admin.cursor().execute(f"CREATE DATABASE {self.name}")

    def drop_connections(self):
        query = "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE datname = %s"
        cursor = self.admin.cursor()
        cursor.execute(query, [self.name])
        return cursor.fetchone()[0]

    def rows(self, query):
        with closing(psycopg2.connect(self.url)) as connection, connection.cursor() as cursor:
            cursor.execute(query)
            return cursor.fetchall()


class Broker:
    def __init__(self, folder):
        self.port, self.folder = free_port(), folder
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_for(self._answers, "Redis")

    def _answers(self):
        with suppress(redis.ConnectionError):
            return self.client.ping()
        return False

    def stop(self):
        self.process.kill()
        self.process.wait()


@contextmanager
def new_database():
    if not POSTGRES:
        unavailable("needs TEST_POSTGRES_URL, the address of a PostgreSQL database")
    made = Database()
    try:
        yield made
    finally:
        made.admin.cursor().execute(f"DROP DATABASE {made.name} WITH (FORCE)")
        made.admin.close()


@pytest.fixture
def database():
    with new_database() as made:
        yield made


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    if shutil.which("redis-server") is None:
        unavailable("needs redis-server on the PATH")
    made = Broker(tmp_path_factory.mktemp("redis"))
    made.start()
    yield made
    made.stop()
