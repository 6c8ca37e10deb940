"""A kind of job for tests, installed as a plug-in. It does what its arguments say, and logs it."""

import os
import signal
import time
from pathlib import Path

from tieline_eos import Cause, EosError
from tieline_eos.jobs import JobKind, Output


def plan(mixture, arguments):
    return [{**arguments, "piece": piece} for piece in range(int(arguments.get("pieces", 1)))]


def run(mixture, arguments):
    piece = int(arguments["piece"])
    if "log" in arguments:
        with Path(arguments["log"]).open("a") as log:
            log.write(f"{arguments.get('name', 'job')} {piece} {os.getpid()}\n")
    time.sleep(arguments.get("sleep", 0))
    if "gate" in arguments and piece >= arguments.get("gate_from", 0):
        deadline = time.monotonic() + 120
        while not Path(arguments["gate"]).exists() and time.monotonic() < deadline:
            time.sleep(0.02)
    match arguments.get("fault"):
        case "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        case "refuse":
            raise EosError("no such state", Cause.NO_SUCH_STATE)
        case "bug":
            raise KeyError("a secret")
    print("what a job prints is harmless")
    return Output(values={"square": piece**2})


def join(mixture, arguments, outputs):
    squares = [output.values["square"] for output in outputs]
    return Output(values={"name": arguments.get("name"), "squares": squares})


PROBE = JobKind("For tests.", plan, run, join, takes_mixture=False)
