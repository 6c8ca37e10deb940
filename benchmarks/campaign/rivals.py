"""The peers on the same cases. They find two phases at most, so they get the cases with no more.

A peer's answer is wrong if it breaks the material balance or has a higher Gibbs energy than ours.
"""

import multiprocessing
import os
import signal
from collections import Counter
from collections.abc import Iterator

import numpy as np

from benchmarks import peers
from benchmarks.campaign.cases import Group
from benchmarks.tables import markdown, publish

OUTCOMES = ("right", "wrong", "error", "crash or hang")
GIBBS_TOLERANCE = 1e-7  # in g/RT, by which either side's answer may lie above the other's
DEADLINE = 2.0  # seconds of processor time for one flash


def _work(name: str, group: Group, rows: list[int], pipe) -> None:
    for stream in 1, 2:  # thermopack prints its complaints
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    flash = peers.FLASHES[name](group.mix)
    for row in rows:
        signal.setitimer(signal.ITIMER_PROF, DEADLINE)  # whose signal ends the process
        try:
            pipe.send(flash(group.T[row], group.p[row], group.z[row]))
        except Exception:
            pipe.send("error")


def _answers(name: str, group: Group, rows: list[int]) -> Iterator:
    """Each in a child process, which is replaced when it dies or hangs."""
    context, left = multiprocessing.get_context("fork"), list(rows)
    while left:
        ours, theirs = context.Pipe(duplex=False)
        child = context.Process(target=_work, args=(name, group, left, theirs))
        child.start()
        theirs.close()
        answer = None
        while left and answer != "crash or hang":
            try:
                answer = ours.recv()
            except EOFError:
                answer = "crash or hang"
            left.pop(0)
            yield answer
        child.kill()
        child.join()


def tally(group: Group) -> Counter:
    _, mix, T, p, z = group
    flash, counts = mix.flash(T=T, p=p, z=z), Counter()
    rows = np.flatnonzero(flash.ok & (flash.n_phases <= 2)).tolist()

    def gibbs(row: int, fraction: np.ndarray, x: np.ndarray) -> float:
        ln_phi = mix.properties("ln_phi", T=T[row], p=p[row], x=x)["ln_phi"]
        return fraction @ (x * (np.log(np.maximum(x, 1e-300)) + ln_phi)).sum(axis=1)

    known = set(mix.components) <= peers.THERMOPACK_NAMES.keys()
    for name in ["feos", "thermopack"] if known else ["feos"]:
        for answer, row in zip(_answers(name, group, rows), rows, strict=True):
            if not isinstance(answer, str):
                fraction, x = map(np.array, answer)
                count = flash.n_phases[row]
                least = gibbs(row, flash.fraction[row, :count], flash.x[row, :count])
                excess = gibbs(row, fraction, x) - least
                is_balanced = np.abs(fraction @ x - z[row]).max() < 1e-6
                answer = "right" if is_balanced and excess < GIBBS_TOLERANCE else "wrong"
                counts[name, "lower"] += is_balanced and excess < -GIBBS_TOLERANCE
            counts[name, answer] += 1
    return counts


def report(counts: Counter, write: bool) -> None:
    rows = []
    for name in peers.FLASHES:
        row = [counts[name, outcome] for outcome in OUTCOMES]
        rows.append([name, *(f"{count:,}" for count in (sum(row), *row, counts[name, "lower"]))])
    header = ["peer", "cases", *OUTCOMES, "lower than ours"]
    publish("equilibrium.md", "peers", markdown(header, rows), write)
