"""Compiled kernels are kept on disk."""

import os
import subprocess
import sys

SCRIPT = """
import numpy as np, prazo
from numba.core import event
times = np.random.default_rng(1).integers(1, 99, (30, 5))
with event.install_recorder("numba:compile") as compiled:
    result = prazo.solve(prazo.Problem.flow_shop(times, due=range(30)), "max-tardiness", iterations=50, workers=1)
print(result.value, bool(compiled.buffer))
"""


def test_a_second_process_compiles_nothing_unless_the_cache_is_damaged(tmp_path):
    def run():
        environment = os.environ | {"PRAZO_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment, text=True).split()

    value, compiled = run()
    assert compiled == "True"
    assert run() == [value, "False"]
    for path in tmp_path.glob("*/*"):
        path.write_bytes(path.read_bytes()[:-100])
    assert run() == [value, "True"]
