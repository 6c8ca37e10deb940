"""The process in which jobs are calculated. It reads tasks, and dies when its worker does."""

import logging
import os
import queue
import signal
import threading
import time

from tieline_server.jobs.pipes import take_input
from tieline_server.jobs.task import End, Reply, Task, receive, send, version

NICENESS = 5  # so that the server's own calls go first

log = logging.getLogger("tieline.jobs")


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the worker to act on
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    requests, replies = take_input(), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a job prints must not pass for a reply
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()

    def listen() -> None:
        receive(requests, tasks.put)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    from tieline_server.jobs import encoding  # noqa: F401  # loads numba, after `listen` has begun

    send(replies, None)
    while True:
        task = tasks.get()
        start = time.monotonic()
        send(replies, _answer(task)._replace(seconds=time.monotonic() - start))


def _answer(task: Task) -> Reply:
    from tieline_eos import EosError

    if task.version != version():
        message = f"the worker has tieline {version()}, but the server has {task.version}"
        return Reply(End.FAILED, cause="CAUSE_UNAVAILABLE", message=message)
    try:
        return Reply(End.DONE, output=_calculate(task))
    except EosError as error:
        return Reply(End.FAILED, cause=f"CAUSE_{error.cause.name}", message=str(error))
    except MemoryError:
        return Reply(End.FAILED, cause="CAUSE_LIMIT", message="the worker ran out of memory")
    except Exception as error:
        log.exception("a job of kind %s failed", task.kind)
        message = f"internal error ({type(error).__name__}); the worker's log has the details"
        return Reply(End.FAILED, message=message)


def _calculate(task: Task) -> bytes:
    from tieline_eos import Cause, EosError
    from tieline_eos.jobs import job_kinds
    from tieline_server.jobs import encoding

    kind = job_kinds().get(task.kind)
    if kind is None:
        raise EosError(f"the worker lacks the package that runs {task.kind}", Cause.MISSING_DATA)
    mixture = encoding.load_mixture(task.parameters)
    outputs = list(task.outputs)
    if task.piece is not None:
        outputs.append(encoding.dump_output(kind.run(mixture, encoding.load_arguments(task.piece))))
    if task.request is None:
        return outputs[0]
    arguments = encoding.load_arguments(task.request)
    joined = kind.join(mixture, arguments, [encoding.load_output(one) for one in outputs])
    return encoding.dump_output(joined)


if __name__ == "__main__":
    main()
