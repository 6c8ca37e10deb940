"""One of a server's further processes. See `processes`."""

import json
import sys

from tieline_server.listening import Security
from tieline_server.logs import log_as_json
from tieline_server.server import Server


def main() -> None:
    settings = json.loads(sys.stdin.readline())
    log_as_json(settings.pop("level"))
    settings["security"] = Security(*settings["security"])
    with Server(**settings, is_helper=True, workers=0) as server:
        while True:
            print(json.dumps(server.reception.metrics.tally()), flush=True)
            if not sys.stdin.readline():
                return


if __name__ == "__main__":
    main()
