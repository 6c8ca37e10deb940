import gc
import sys

import psutil

import tieline
from benchmarks.soak import CASES, CLIENTS, COMPONENTS, ask, soak
from tieline_server.server import Server

GROWTH = 12 << 20  # bytes from one run to the next, in which threads still touch new stack


def test_64_clients_get_the_serial_answers_in_flat_memory(serving_door):
    with serving_door() as (process, address):
        server = psutil.Process(process.pid)
        first, second = (soak(address, server, seconds=4) for _ in range(2))  # raises at any error
    assert sum(map(len, second.seconds.values())) > 10 * CLIENTS
    assert max(second.memory) - max(first.memory) < GROWTH


def test_calls_leave_no_objects_behind_in_server_or_client(door):
    """Resident memory is too noisy to show a small leak, which a count of objects does."""

    def objects_after_calls():
        for case in range(5 * CASES):
            ask(mix, case)
        gc.collect()
        return sys.getallocatedblocks()

    with (
        Server("127.0.0.1:0", "sqlite://", http="127.0.0.1:0", workers=0) as server,
        tieline.connect(
            f"http://{server.http_address}" if door == "http" else server.address
        ) as tl,
    ):
        mix = tl.mixture("pc-saft", COMPONENTS)
        counts = [objects_after_calls() for _ in range(4)]
    assert min(counts[2] - counts[1], counts[3] - counts[2]) < CASES  # a fifth of one a call
