"""The time to read planners' files of 5,000 rows: `python -m benchmarks.reading`. The target is under 2 s.

Each reading is in a new process and includes importing the reader, so no cache is warm.
"""

import csv
import random
import statistics
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import xlsxwriter

ROWS = 5000
RUNS = 3
START = datetime(2027, 3, 1, 8)
MACHINES = [f"Machine {number}" for number in range(1, 11)]
TIMED = """
import sys, time
began, used = time.perf_counter(), time.process_time()
from prazo.formats.reading import ReadOptions, read_file
jobs = read_file(sys.argv[1], ReadOptions(start=sys.argv[2])).problem.jobs
print(time.perf_counter() - began, time.process_time() - used, sum(len(job.operations) for job in jobs))
"""


def due(rng):
    return START + timedelta(minutes=rng.randrange(100_000))


def wide(rng):
    header = ["Order", "Customer", *(f"{name} (min)" for name in MACHINES), "Due", "Weight"]
    rows = [
        [f"{job:06}", f"Customer {job % 90}", *(rng.randint(1, 999) / 4 for _ in MACHINES), due(rng), rng.randint(1, 5)]
        for job in range(ROWS)
    ]
    return {"Orders": [header, *rows]}


def typed(rng):
    """The wide table with every cell as text, with decimal commas and the day first."""

    def text(cell):
        return f"{cell:%d/%m/%Y %H:%M}" if isinstance(cell, datetime) else str(cell).replace(".", ",")

    return {name: [list(map(text, row)) for row in rows] for name, rows in wide(rng).items()}


def long(rng):
    dues = [due(rng) for _ in range(ROWS // 5)]
    rows = [
        [f"{job:06}", 10 * step, machine, rng.randint(0, 30), rng.randint(1, 999), moment]
        for job, moment in enumerate(dues)
        for step, machine in enumerate(rng.sample(MACHINES, 5), 1)
    ]
    return {"Operations": [["Order", "Step", "Machine", "Setup (min)", "Time (min)", "Due"], *rows]}


def routed(rng):
    products = [f"P{number}" for number in range(100)]
    orders = [[f"{job:06}", rng.choice(products), rng.randint(10, 900), due(rng)] for job in range(ROWS)]
    routing = [
        [product, 10 * step, machine, rng.randint(1, 99) / 10]
        for product in products
        for step, machine in enumerate(rng.sample(MACHINES, 5), 1)
    ]
    setups = [[before, *(rng.randint(5, 60) * (before != after) for after in products)] for before in products]
    return {
        "Orders": [["Order", "Product", "Quantity", "Due"], *orders],
        "Routing": [["Product", "Step", "Machine", "Time per unit (min)"], *routing],
        "Setups": [["From \\ To", *products], *setups],
    }


def save(path, sheets):
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=";").writerows(*sheets.values())
        return
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


FILES = {
    "wide, 10 machines, .xlsx": (wide, ".xlsx", 10 * ROWS),
    "wide, all cells text, .xlsx": (typed, ".xlsx", 10 * ROWS),
    "wide, .csv": (typed, ".csv", 10 * ROWS),
    "long, .xlsx": (long, ".xlsx", ROWS),
    "orders, routing and setups, .xlsx": (routed, ".xlsx", 5 * ROWS),
}


def measure(path, operations):
    """Seconds on the clock and seconds of processor time."""
    command = [sys.executable, "-c", TIMED, path, START.isoformat()]
    wall, processor, found = subprocess.run(command, stdout=subprocess.PIPE, check=True, text=True).stdout.split()
    if int(found) != operations:
        sys.exit(f"{path.name}: read {found} operations, expected {operations}")
    return float(wall), float(processor)


def main():
    print(f"{ROWS} rows, median of {RUNS} runs")
    for name, (make, ending, operations) in FILES.items():
        with tempfile.TemporaryDirectory() as folder:
            save(path := Path(folder, f"orders{ending}"), make(random.Random(1)))
            wall, processor = map(
                statistics.median, zip(*(measure(path, operations) for _ in range(RUNS)), strict=True)
            )
        print(f"{name:36} {wall:5.2f} s, processor {processor:5.2f} s", flush=True)


if __name__ == "__main__":
    main()
