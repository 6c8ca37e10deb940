"""The words and defaults that the client and the command line share."""

from typing import Any, Literal

Phase = Literal["stable", "liquid", "vapor"]
Branch = Literal["any", "normal", "retrograde", "all"]
Record = dict[str, Any]  # a message as plain dictionaries and lists

DEFAULT_ADDRESS = "127.0.0.1:50051"
MAX_PHASES = 4
STATES = ("queued", "running", "succeeded", "failed", "cancelled")  # of a job
UNFINISHED, ENDED = STATES[:2], STATES[2:]
