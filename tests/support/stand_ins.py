"""Local stand-ins for OSRM and Nominatim, following their HTTP documentation."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import numpy as np

from gvrp_core.roads.network import great_circle_km


@contextmanager
def stand_in(answer):
    """`answer(path, query, requests so far)` gives a status, a body and perhaps headers. Without a status it hangs up.

    Yields the address and the requests.
    """
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            requests.append((self.path, self.headers["User-Agent"]))
            status, body, *headers = answer(
                address.path, {key: values[0] for key, values in parse_qs(address.query).items()}, len(requests)
            )
            if status is None:
                return
            with suppress(OSError):
                self.send_response(status)
                for header in headers:
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(json.dumps(body).encode())

    with served(Handler) as url:
        yield url, requests


@contextmanager
def served(handler):
    handler.log_message = lambda *_: None
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def osrm(path, query, _, most=100, island_lat=None, far_lat=None):
    """Roads are twice the straight line and take 45 km/h."""
    points = np.array([pair.split(",")[::-1] for pair in path.rsplit("/", 1)[1].split(";")], dtype=float)
    if path.startswith("/route"):
        legs = [
            {
                "distance": 2000 * great_circle_km(a, b),
                "steps": [{"geometry": {"coordinates": [[a[1], a[0]], [a[1], b[0]], [b[1], b[0]]]}}],
            }
            for a, b in pairwise(points)
        ]
        return 200, {"code": "Ok", "routes": [{"legs": legs}]}
    sources, targets = (
        points[list(map(int, query[key].split(";")))] if key in query else points for key in ("sources", "destinations")
    )
    if len(sources) * len(targets) > most**2:
        return 400, {"code": "TooBig", "message": "Too many table coordinates"}
    metres = 2000 * great_circle_km(sources[:, None], targets)
    cut_off = (sources[:, :1] == island_lat) != (targets[:, 0] == island_lat)
    tables = {
        key: np.where(cut_off, None, values).tolist()
        for key, values in (("distances", metres), ("durations", metres / 12.5))
    }
    return 200, {"code": "Ok", "sources": [{"distance": 5000 if lat == far_lat else 3} for lat, _ in sources]} | tables


def nominatim(_, query, __):
    places = {
        "1 High Street": [{"lat": "48.85", "lon": "2.35", "place_rank": 30}],
        "Low Street": [{"lat": "48.86", "lon": "2.33", "place_rank": 26}],
    }
    return 200, places.get(query["q"], [])
