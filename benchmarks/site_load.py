"""Latency of `demag serve` with 20 clients at once, on loopback. Any error fails the run.

python benchmarks/site_load.py [--database PATH]

The second round adds clients whose queries can only end at the time limit.
"""

import argparse
import http.client
import random
import re
import statistics
import subprocess
import sys
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

CLIENTS = 20
REQUESTS_EACH = 12
HOGS = 4
ENDLESS = (
    "with recursive n(i) as (select 1 union all select i + 1 from n) "
    "select sum(prism_n_m(1, 1.5, 2 + 1.0 / i, 9)) from n"
)


def visit(kind: str, rng: random.Random) -> str:
    """An address of this kind. Each look-up is of a new shape, so no cache helps."""
    sizes = {axis: f"{rng.uniform(1, 1.9):.4f}" for axis in "xyz"}
    body = urlencode({**sizes, "chi": f"{10 ** rng.uniform(-1, 4):.4g}"})
    return {
        "front page": "/",
        "calculator": f"/calculator?shape=prism&{body}",
        "calculator JSON": f"/calculator.json?shape=prism&{body}",
        "SQL look-up": f"/demag/look_up_prism.json?{body}",
        "table page": "/demag/prisms?chi_label=inf",
        "table JSON": f"/demag/tubes.json?_nofacet=1&id__gt={rng.randrange(500)}",
    }[kind]


KINDS = ("front page", "calculator", "calculator JSON", "SQL look-up", "table page", "table JSON")


def fetch(port: int, path: str) -> tuple[int, float]:
    """The status and the seconds taken."""
    start = time.perf_counter()
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", path)
        response = connection.getresponse()
        response.read()
        return response.status, time.perf_counter() - start
    finally:
        connection.close()


def client(port: int, seed: int) -> list[tuple[str, int, float]]:
    rng = random.Random(seed)
    kinds = [KINDS[(seed + k) % len(KINDS)] for k in range(REQUESTS_EACH)]
    return [(kind, *fetch(port, visit(kind, rng))) for kind in kinds]


def hog(port: int, done: threading.Event) -> list[tuple[int, float]]:
    outcomes = []
    while not done.is_set():
        outcomes.append(fetch(port, "/demag.json?" + urlencode({"sql": ENDLESS})))
    return outcomes


def measure(port: int, clients: int, hogs: int) -> int:
    """Print one round and return its number of errors."""
    done, start = threading.Event(), time.perf_counter()
    with ThreadPoolExecutor(clients + hogs) as pool:
        endless = [pool.submit(hog, port, done) for _ in range(hogs)]
        try:
            visitors = [pool.submit(client, port, 100 * hogs + k) for k in range(clients)]
            results = [result for visitor in visitors for result in visitor.result()]
        finally:
            done.set()
        rate = len(results) / (time.perf_counter() - start)
    stopped = [outcome for future in endless for outcome in future.result()]
    errors = sum(status != 200 for _, status, _ in results)
    errors += sum(status != 400 for status, _ in stopped)

    print(f"\n{clients} clients, {hogs} endless queries: {len(results)} requests, ", end="")
    print(f"{rate:.0f} a second, {errors} errors")
    latencies = defaultdict(list)
    for kind, _, seconds in results:
        latencies[kind].append(1000 * seconds)
    print(f"  {'ms':16}{'median':>8}{'worst':>8}")
    for kind in KINDS:
        print(f"  {kind:16}{statistics.median(latencies[kind]):8.0f}{max(latencies[kind]):8.0f}")
    if stopped:
        print(f"  endless queries were stopped within {max(s for _, s in stopped):.1f} s")
    return errors


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--database")
    database = parser.parse_args().database
    command = [sys.executable, "-m", "demagcore", "serve", "--port", "0"]
    command += ["--database", database] if database else []
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            announced = re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())
            if not announced:
                return 1
            port = int(announced[1])
            client(port, seed=-1)  # templates are compiled on first use
            rounds = ((1, 0), (CLIENTS, 0), (CLIENTS, HOGS))
            return int(sum(measure(port, *load) for load in rounds) > 0)
        finally:
            server.terminate()


if __name__ == "__main__":
    sys.exit(main())
