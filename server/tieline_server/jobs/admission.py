"""Check a job's request, and prepare all that the ledger keeps of it."""

import hashlib
import math
from collections.abc import Callable, Mapping

from tieline_db.ledger import NewJob
from tieline_eos.jobs import job_kinds
from tieline_proto.arguments import plain, read_arguments
from tieline_proto.errors import InvalidInputError, LimitError, NotFoundError
from tieline_proto.v1 import jobs_pb2 as pb
from tieline_proto.v1.catalog_pb2 import DescribeMixtureResponse
from tieline_server.jobs import encoding
from tieline_server.mixtures import unfitted
from tieline_server.mixtures.resolve import Resolved

MAX_LABELS = 32
MAX_TEXT = 200  # characters in a key, and in a label's name or value
MAX_SUMMARY = 4096  # bytes of arguments that a listing repeats


def admit(request: pb.JobRequest, resolve: Callable[[bytes], Resolved], limit: float) -> NewJob:
    """Check a request and plan its pieces. `limit` is the time limit of one that has none, in s."""
    kind = job_kinds().get(request.kind)
    if kind is None:
        choices = ", ".join(sorted(job_kinds()))
        raise NotFoundError(f"kind: unknown kind {request.kind[:80]!r}; the kinds are {choices}")
    if kind.takes_mixture != request.HasField("mixture"):
        raise InvalidInputError(
            f"{request.kind} takes {'a' if kind.takes_mixture else 'no'} mixture"
        )
    check_text("key", request.key)
    check_labels(request.labels)
    limit = time_limit(request) or limit

    spec = request.mixture.SerializeToString(deterministic=True)
    resolved = resolve(spec) if kind.takes_mixture else None
    mixture = resolved.mixture if resolved else None
    arguments = read_arguments(request)
    pieces = [encoding.dump_arguments(piece) for piece in kind.plan(mixture, arguments)]
    stored = encoding.dump_arguments(dict(sorted(arguments.items())))

    summary = pb.Job(labels=request.labels)
    if request.arguments.ByteSize() <= MAX_SUMMARY:
        summary.arguments.update(encoding.finite(plain(request.arguments)))
    report = DescribeMixtureResponse()
    if resolved:
        report = unfitted.as_if_fitted(resolved.report) if kind.fits_pair else resolved.report
        summary.model, summary.parameter_set = resolved.report.model, resolved.report.parameter_set
        summary.components.extend(row.component for row in resolved.report.pure)
    return NewJob(
        kind=request.kind,
        summary=summary.SerializeToString(),
        parameters=encoding.dump_mixture(mixture),
        report=report.SerializeToString(),
        request=stored,
        pieces=pieces,
        time_limit=limit,
        priority=request.priority,
        labels=dict(request.labels),
        key=request.key or None,
        digest=hashlib.sha256(b"\0".join([request.kind.encode(), spec, stored])).hexdigest(),
    )


def time_limit(request: pb.JobRequest | pb.RetryJobRequest) -> float | None:
    if not request.HasField("time_limit"):
        return None
    if not 0 < request.time_limit < math.inf:
        raise InvalidInputError(
            f"time_limit must be finite and above 0, not {request.time_limit:g}"
        )
    return request.time_limit


def check_text(field: str, text: str) -> str:
    if len(text) > MAX_TEXT or not text.isprintable():
        raise InvalidInputError(f"{field}: expected at most {MAX_TEXT} printable characters")
    return text


def check_labels(labels: Mapping[str, str]) -> None:
    if len(labels) > MAX_LABELS:
        raise LimitError(f"labels: a job has at most {MAX_LABELS}, not {len(labels)}")
    for name, value in labels.items():
        if not check_text("labels", name):
            raise InvalidInputError("labels: a label needs a name")
        check_text("labels", value)
