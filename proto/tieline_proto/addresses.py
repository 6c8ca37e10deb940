"""Which addresses stay on this machine."""

import ipaddress


def is_loopback(host: str) -> bool:
    """Judged by its spelling alone, since a name can come to mean another machine."""
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"
