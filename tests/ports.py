import secrets
import socket


def free_port():
    """A loopback port for a server that restarts.

    It lies below the ephemeral ports, so that no connection takes it while the server is down.
    """
    for _ in range(100):
        try:
            with socket.create_server(("127.0.0.1", 20_000 + secrets.randbelow(10_000))) as probe:
                return probe.getsockname()[1]
        except OSError:
            continue
    raise OSError("no free port between 20000 and 30000")
