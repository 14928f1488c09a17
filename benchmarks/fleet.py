"""What `gvrp fleet` chooses for a month, and its wall time from the command's start to its end.

python -m benchmarks.fleet ORDERS TYPES [SEED ...]
"""

import json
import subprocess
import sys
import time

from benchmarks.scale import apart
from gvrp_core.methods.start import compile_kernels
from tests.support.processes import GVRP

TERMS = ["--fuel-model", "linear", "--fuel-price", "1.5"]

if __name__ == "__main__":
    orders, types, *seeds = sys.argv[1:]
    apart(compile_kernels)
    for seed in seeds or "123":
        started, command = time.perf_counter(), [*GVRP, "fleet", orders, "--fleet", types, "--seed", seed, "--json"]
        found = json.loads(subprocess.run([*command, *TERMS], capture_output=True, check=True).stdout)
        seconds = time.perf_counter() - started
        print(f"Seed {seed}: {found['counts']} at {found['totals']['cost']:,.0f}, in {seconds:.0f} s", flush=True)
