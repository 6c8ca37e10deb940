"""Addresses of the form HOST:PORT."""

import ipaddress
import re

from tieline_proto.errors import InvalidInputError


def is_loopback(host: str) -> bool:
    """Judged by its spelling alone, since a name can come to mean another machine."""
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def split(field: str, address: str) -> tuple[str, int]:
    """The host and the port. gRPC itself would take 443 for no port, and wrap one too large."""
    host, _, port = address.rpartition(":")
    if not (
        re.fullmatch(r"[^\s/]+", host) and re.fullmatch("[0-9]{1,5}", port) and int(port) < 1 << 16
    ):
        raise InvalidInputError(f"{field}: expected HOST:PORT, not {address!r}")
    return host, int(port)
