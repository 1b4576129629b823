"""What `prazo solve` takes beyond `--time`, on a first run and on later ones: `python -m benchmarks.startup`."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import prazo
from benchmarks.convergence import plant
from benchmarks.shops import generate

SECONDS = 1
SHOPS = {
    "flow shop, 50x10": generate("line", 50, 10),
    "flow shop, 350x50": generate("line", 350, 50),
    "one machine with families": generate("line", 60, families=5),
    "flow shop with passing": generate("stages", 50, 10),
    "plant with every feature": plant(1),
}


def overhead(folder):
    command = [sys.executable, "-m", "prazo", "solve", "problem.json", "--time", str(SECONDS), "--out", "plan.json"]
    began = time.perf_counter()
    subprocess.run(command, cwd=folder, env=os.environ | {"PRAZO_CACHE_DIR": folder}, capture_output=True, check=True)
    return time.perf_counter() - began - SECONDS


def main():
    for name, problem in SHOPS.items():
        with tempfile.TemporaryDirectory() as folder:
            prazo.write(problem, Path(folder, "problem.json"))
            first, *later = (overhead(folder) for _ in range(4))
        print(f"{name:28} first run {first:4.1f} s, later {max(later):.2f} s", flush=True)


if __name__ == "__main__":
    main()
