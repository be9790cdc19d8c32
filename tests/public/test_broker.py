"""The broker that is a folder."""

import threading

import pytest
from kombu import Connection


@pytest.fixture
def connect(tmp_path):
    folders = dict.fromkeys(["data_folder_in", "data_folder_out", "control_folder"], str(tmp_path))
    return lambda: Connection(transport="gazettal.broker:Transport", transport_options=folders)


def drain(queue):
    taken = []
    while True:
        try:
            taken.append((message := queue.get_nowait()).payload)
        except queue.Empty:
            return taken
        message.ack()


def test_an_empty_or_half_written_file_is_dropped(connect, tmp_path):
    for number, content in enumerate(["", '{"body": "W1sx', "[]", "{}"]):
        (tmp_path / f"0_{number}.work.msg").write_text(content)
    (tmp_path / "work.exchange").write_text("")
    with connect() as connection, connection.SimpleQueue("work") as queue:
        queue.put("whole")
        assert drain(queue) == ["whole"]
    assert not list(tmp_path.glob("*.msg"))


def test_readers_beside_a_writer_get_each_message_whole_and_once(connect):
    written, taken = threading.Event(), []

    def read():
        with connect() as connection, connection.SimpleQueue("work") as queue:
            while not written.is_set():
                taken.extend(drain(queue))
            taken.extend(drain(queue))

    readers = [threading.Thread(target=read) for _ in range(2)]
    for reader in readers:
        reader.start()
    try:
        with connect() as connection, connection.SimpleQueue("work") as queue:
            for number in range(50):
                queue.put([number, "x" * 50_000])
    finally:
        written.set()
    for reader in readers:
        reader.join()
    assert sorted(number for number, _ in taken) == list(range(50))
