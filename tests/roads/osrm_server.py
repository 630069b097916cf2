"""A stand-in for an OSRM server on loopback. Streets run north and east; east is quicker."""

import contextlib
import itertools
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np

ISLAND, FIELD, SEA = 7.9, 7.8, 7.7
"""At these longitudes no road leads to a stop, it is 3 km from one, or a service may refuse it."""


def metres(a, b):
    return (
        None
        if a != b and ISLAND in (a[0], b[0])
        else round(1e5 * (abs(a[0] - b[0]) + abs(a[1] - b[1])), 1)
    )


def seconds(a, b):
    return metres(a, b) and round(
        metres(a, b) / 10 + 2e4 * max(a[0] - b[0], 0) * abs(a[1] - 43.7) * 50, 1
    )


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        *_, service, _, _, text = url.path.split("/")
        server.requests.append((service, self.path, self.headers.get("Authorization")))
        places = [tuple(map(float, each.split(","))) for each in text.split(";")]
        trouble = server.troubles.pop(0) if server.troubles else None
        if len(self.path) > server.longest_url:
            self.close_connection = True
        elif trouble == "silence":
            server.released.wait(30)
        elif isinstance(trouble, bytes):
            self.drip(trouble)
        elif trouble:
            self.answer(trouble, "<html>")
        else:
            reply = getattr(self, service)(places, parse_qs(url.query))
            if service in server.refuses and SEA in [lon for lon, _ in places]:
                at = [lon for lon, _ in places].index(SEA)
                message = f"Could not find a matching segment for coordinate {at}"
                reply = {"code": "NoSegment", "message": message}
            server.alter(reply)
            self.answer(200 if reply["code"] == "Ok" else 400, json.dumps(reply))

    def drip(self, start):
        """Send the start of a reply, and then a byte now and then, for far too long."""
        with contextlib.suppress(OSError):
            self.wfile.write(start)
            for _ in range(2000):
                if self.server.released.wait(0.02):
                    return
                self.wfile.write(b"0")
            self.server.dripped_to_the_end = True

    def table(self, places, options):
        sources, targets = (
            [places[int(n)] for n in options[key][0].split(";")] if key in options else places
            for key in ("sources", "destinations")
        )
        if len(sources) * len(targets) > self.server.limit**2:
            return {"code": "TooBig"}
        reply = {
            "code": "Ok",
            "sources": [{"distance": 3000 if a[0] == FIELD else 4} for a in sources],
        }
        for key, measure in (("durations", seconds), ("distances", metres)):
            reply[key] = [[measure(a, b) for b in targets] for a in sources]
        return reply

    def route(self, places, _):
        if len(places) > self.server.limit:
            return {"code": "TooBig"}
        line = [places[0], *(p for a, b in itertools.pairwise(places) for p in ((a[0], b[1]), b))]
        routes = [{"geometry": {"coordinates": line}} if self.server.draws else {}]
        return {
            "code": "Ok",
            "routes": routes,
            "waypoints": [{"location": each} for each in places],
        }

    def answer(self, status, text):
        self.send_response(status)
        self.send_header("Location", f"{self.server.url}/elsewhere/table/v1/car/0,0")
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def running_server(limit=100):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.limit, server.draws = (
            f"http://127.0.0.1:{server.server_port}",
            limit,
            True,
        )
        server.requests, server.troubles, server.released = [], [], threading.Event()
        server.longest_url, server.refuses, server.alter = 2**16, ["table"], lambda reply: None
        server.dripped_to_the_end = False
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.released.set()
            server.shutdown()


def write_stops(count, *more, columns="", cells=""):
    """Returns their longitudes and latitudes. `more` are further longitudes."""
    places = np.random.default_rng(count).uniform([7.40, 43.72], [7.44, 43.75], (count, 2)).round(5)
    places = [*map(tuple, places.tolist()), *((lon, 43.73) for lon in more)]
    rows = (
        f"Stop {n},{lat},{lon}{cells if n else ',' * columns.count(',')}"
        for n, (lon, lat) in enumerate(places)
    )
    Path("stops.csv").write_text("\n".join([f"name,lat,lon{columns}", *rows]))
    return places
