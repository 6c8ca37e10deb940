"""The engine itself holds every transport to the scopes and the limits."""

from contextvars import copy_context

import numpy as np
import pytest

import tieline
from tieline_proto.scopes import Scope
from tieline_proto.services import METHODS
from tieline_proto.v1 import catalog_pb2, jobs_pb2, parameters_pb2
from tieline_server import limits
from tieline_server.access import CALLER, NOBODY, Caller

MIXTURE = catalog_pb2.Mixture(model="pr", components=["methane"]).SerializeToString()
READER = Caller("ada", Scope.READ)


@pytest.fixture
def engine(local):
    return local._transport.engine


def as_caller(caller, function, *arguments):
    context = copy_context()
    context.run(CALLER.set, caller)
    return context.run(function, *arguments)


def saturation(engine, states):
    return engine.calculate("saturation", MIXTURE, {}, {"T": np.full(states, 150.0)})


def test_a_transport_that_names_no_caller_may_do_nothing(local, engine):
    local.models()
    assert CALLER.get() is NOBODY  # the owner's own calls leave no rights behind
    calls = [lambda name=name: engine.ask(name, None) for name in METHODS]
    calls += [
        lambda: saturation(engine, 1),
        lambda: next(engine.watch(jobs_pb2.WatchJobsRequest())),
    ]
    for call in calls:
        with pytest.raises(tieline.AuthenticationError):
            call()


def test_a_reader_calculates_but_cannot_edit(engine):
    assert not as_caller(READER, saturation, engine, 20).errors
    request = parameters_pb2.EditParametersRequest(model="pr", name="new")
    with pytest.raises(tieline.ForbiddenError, match="needs the admin scope"):
        as_caller(READER, engine.ask, "EditParameters", request)


def test_limits_hold_for_every_caller_but_the_owner_of_the_process(local, engine, monkeypatch):
    monkeypatch.setattr(limits, "STATES", 10)
    with pytest.raises(tieline.LimitError, match="states in one message"):
        as_caller(READER, saturation, engine, 11)
    request = catalog_pb2.ListComponentsRequest(model="x" * (limits.SMALL_REQUEST_BYTES + 1))
    with pytest.raises(tieline.LimitError, match="the request"):
        as_caller(READER, engine.ask, "ListComponents", request)
    assert local.mixture("pr", "methane").saturation(T=np.full(11, 150.0)).ok.all()
