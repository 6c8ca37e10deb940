"""One thread for all connections that make quick calls without pause.

Many threads would spend more time on passing the interpreter lock than on such calls. So a
connection's own thread lends it here, and waits. It gets it back when the connection falls silent,
or needs anything but a quick answer. If a call is slow after all, a new thread takes the others on.
"""

import select
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

QUICK = 0.005  # seconds; a call that takes twice as long holds up the others no further
SILENCE = 0.25  # seconds without a request, after which a connection goes back


@dataclass(eq=False)
class _Loan:
    descriptor: int
    step: Callable[[], bool]
    is_used: bool = True
    returned: Future[None] = field(default_factory=Future)


class Express:
    """Its threads exist only while it holds a connection. It needs Linux's epoll."""

    is_possible = hasattr(select, "epoll")

    def __init__(self) -> None:
        self._lock, self._loans = threading.Lock(), dict[int, _Loan]()
        self._ready: select.epoll | None = None
        self._serving: _Loan | None = None
        self._steps = self._term = 0  # a thread serves for as long as its term lasts

    def lend(self, descriptor: int, step: Callable[[], bool]) -> None:
        """Have `step` called whenever there is something to read, until it is false or raises."""
        loan = _Loan(descriptor, step)
        with self._lock:
            try:
                if self._ready is None:
                    ready = select.epoll()
                    threading.Thread(target=self._watch, args=[ready], daemon=True).start()
                    self._ready = ready
                self._ready.register(descriptor, select.EPOLLIN)
            except (OSError, RuntimeError):  # files or threads have run out
                return
            self._loans[descriptor] = loan
        loan.returned.result()

    def _serve(self, ready: select.epoll, term: int) -> None:
        while self._term == term:
            try:
                events = ready.poll(SILENCE)
            except (OSError, ValueError):  # closed, as the last connection has gone
                return
            for descriptor, _ in events:
                with self._lock:
                    if self._term != term:
                        return
                    loan = self._serving = self._loans.get(descriptor)
                    self._steps += 1
                if loan is not None:
                    self._step(loan)

    def _step(self, loan: _Loan) -> None:
        loan.is_used, fault = True, None
        try:
            stays = loan.step()
        except BaseException as error:
            stays, fault = False, error
        with self._lock:
            if self._serving is loan:
                self._serving = None
                if stays:
                    return
                self._remove(loan)
        if fault is None:
            loan.returned.set_result(None)
        else:
            loan.returned.set_exception(fault)

    def _watch(self, ready: select.epoll) -> None:
        """Replace the serving thread when it is held up, and give back silent connections."""
        steps, swept, is_served = -1, time.monotonic(), False
        while True:
            with self._lock:
                if self._serving is not None and self._steps == steps:
                    self._remove(self._serving)
                    self._serving, self._term, is_served = None, self._term + 1, False
                steps, is_served = self._steps, is_served or self._start(ready)
                if not is_served or time.monotonic() > swept + SILENCE:
                    self._give_back(everything=not is_served)
                    swept = time.monotonic()
                if not self._loans:
                    self._ready, self._term = None, self._term + 1
                    return ready.close()
            time.sleep(QUICK)

    def _start(self, ready: select.epoll) -> bool:
        try:
            threading.Thread(target=self._serve, args=[ready, self._term], daemon=True).start()
        except RuntimeError:
            return False
        return True

    def _give_back(self, everything: bool) -> None:
        for loan in [*self._loans.values()]:
            if (everything or not loan.is_used) and loan is not self._serving:
                self._remove(loan)
                loan.returned.set_result(None)
            loan.is_used = False

    def _remove(self, loan: _Loan) -> None:
        assert self._ready is not None
        self._ready.unregister(loan.descriptor)
        del self._loans[loan.descriptor]
