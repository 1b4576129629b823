"""How near 3 seconds come to 30 in a plant with every feature: `python -m benchmarks.convergence`."""

from benchmarks.checked import solve
from benchmarks.shops import generate


def plant(seed):
    """Odd seeds have machines that differ only in speed, and even ones have unrelated times."""
    extras = ("releases", "weights", "downtime") + ("alike",) * (seed % 2)
    return generate("stages", 100, 4, 3, families=8, tight=0.3, seed=seed, extras=extras)


def main():
    for seed in (1, 2, 3, 4):
        short, long = (solve(plant(seed), "weighted-tardiness", seconds, 2).value for seconds in (3, 30))
        print(f"plant {seed}: {short} at 3 s, {long} at 30 s, {short / long - 1:+.1%}", flush=True)


if __name__ == "__main__":
    main()
