import psutil

from benchmarks.soak import CLIENTS, soak


def test_64_clients_get_the_serial_answers_in_flat_memory(serving):
    with serving() as (process, address):
        found = soak(address, psutil.Process(process.pid), seconds=4)  # it raises at any error
    assert sum(map(len, found.seconds.values())) > CLIENTS
    assert found.memory[-1] - found.memory[2 * len(found.memory) // 3] < 32 << 20
