"""What only a client of a server meets: chunks, restarts and limits."""

import os
import signal

import numpy as np
import pytest

import tieline
from tests.asserts import assert_array_equal
from tests.ports import free_port


def methane_density(client):
    return client.mixture("pr", ["methane"]).properties("rho", T=300.0, p=1e5).rho


def test_a_batch_of_many_chunks_equals_the_local_one(local, remote, http, door):
    random = np.random.default_rng(1)
    T, x = random.uniform(200, 400, 100_003), random.uniform(0, 1, (100_003, 2))
    T[[0, 54_321, -1]] = -1.0
    here, there = (
        client.mixture("pc-saft", ["CO2", "C3"]).properties(["ln_phi", "Z"], T=T, p=2e6, x=x)
        for client in (local, http if door == "http" else remote)
    )
    assert list(there.errors) == [0, 54_321, 100_002]
    assert_array_equal(there.ln_phi, here.ln_phi, nan_at=~here.ok)
    assert_array_equal(there.Z, here.Z, nan_at=~here.ok)


def test_a_mixture_outlives_a_restart_of_the_server(serving_door):
    with (
        serving_door(f"127.0.0.1:{free_port()}") as (process, address),
        tieline.connect(address) as client,
    ):
        mix = client.mixture("pr", ["methane"])
        before = mix.properties("rho", T=300.0, p=1e5).rho
        process.send_signal(signal.SIGTERM)
        assert process.wait(10) == 0
        with serving_door(address):
            assert mix.properties("rho", T=300.0, p=1e5).rho == before
        with pytest.raises(tieline.UnavailableError, match=address):
            mix.properties("rho", T=300.0, p=1e5)


def test_an_interrupted_call_leaves_the_client_usable(serving_door):
    with serving_door() as (process, address), tieline.connect(address) as client:
        mix = client.mixture("pr", ["methane"])
        before = mix.properties("rho", T=300.0, p=1e5).rho
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)
        handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        with pytest.raises(KeyboardInterrupt):
            mix.properties("rho", T=400.0, p=1e5)
        signal.signal(signal.SIGALRM, handler)
        process.send_signal(signal.SIGCONT)
        assert mix.properties("rho", T=300.0, p=1e5).rho == before


def test_a_closed_client_says_so(addresses, door):
    with tieline.connect(addresses[door == "http"]) as client:
        methane_density(client)
    with pytest.raises(tieline.UnavailableError, match="closed"):
        methane_density(client)
