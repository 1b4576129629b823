"""Seeded shops for the races. Times are 1 to 99 and setups 1 to 49, as in most of the literature."""

import numpy as np

from prazo import Job, Machine, Problem, Setups


def generate(kind, jobs, steps=1, width=1, *, families=0, tight=0.4, seed=1, extras=()):
    """`kind` is "line" (one order), "stages" or "routes". Each step has `width` machines to choose from.

    Due dates are spread around `1 - tight` of an estimate of the makespan. `extras` may name "releases", "weights",
    "downtime" and "alike", for machines whose times differ only by their speeds. There are no first setups, which some
    rivals lack.
    """
    random = np.random.default_rng([seed, jobs, steps, width, families])
    count = max(steps, width) if kind == "routes" else steps * width
    names = [f"M{number + 1}" for number in range(count)]
    span = ((50 if "alike" in extras else 100 / (width + 1)) + 12 * bool(families)) * (jobs * steps / count + steps - 1)

    def route():
        if kind != "routes":
            return np.arange(count).reshape(steps, width)
        others = [random.permutation(count - 1)[: width - 1] + 1 for _ in range(steps)]
        return [
            [first, *(first + shifts) % count] for first, shifts in zip(random.permutation(count), others, strict=False)
        ]

    def times():
        if "alike" in extras:
            return np.ceil(random.integers(1, 100) * np.linspace(0.85, 1.15, width)).astype(int).tolist()
        return [int(random.integers(1, 100)) for _ in range(width)]

    def job(number):
        operations = [dict(zip((names[machine] for machine in step), times(), strict=True)) for step in route()]
        release = int(random.uniform(0, 0.3 * span)) if "releases" in extras else 0
        return Job(
            f"J{number + 1}",
            operations,
            due=max(release, int(span * (1 - tight + random.uniform(-0.3, 0.3)))),
            release=release,
            weight=int(random.integers(1, 6)) if "weights" in extras else 1,
            family=f"F{number % families}" if families else None,
        )

    def machine(name):
        stops = random.integers(0, int(span), 3 * ("downtime" in extras)).tolist()
        unavailable = [(start, start + int(random.integers(30, 120))) for start in stops]
        return Machine(name, setups=name if families else None, unavailable=unavailable)

    def table():
        times = random.integers(1, 50, (families, families)) * (1 - np.eye(families, dtype=int))
        return Setups([f"F{number}" for number in range(families)], times)

    return Problem(
        [machine(name) for name in names],
        [job(number) for number in range(jobs)],
        setups={name: table() for name in names if families},
        permutation=kind == "line",
    )
