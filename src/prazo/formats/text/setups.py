"""Layouts with a setup time for each pair of jobs."""

from itertools import product

from prazo.formats.text.lines import Line, Lines, expect_rows, job_names, machine_names, read_size, split_at
from prazo.formats.text.shops import read_pairs
from prazo.language import Text
from prazo.model import limits
from prazo.model.errors import InputError, quote
from prazo.model.limits import check_size
from prazo.model.numbers import Number
from prazo.model.parts import Job, Machine, Setups
from prazo.model.problem import Problem


def read_cicirello(lines: Lines) -> Problem:
    heading, rest = split_at(lines, "Process Times")
    times, rest = split_at(rest, "Weights")
    weights, rest = split_at(rest, "Duedates")
    dues, rest = split_at(rest, "Setup Times")
    changeovers, rest = split_at(rest, "End Problem Specification")
    expect_rows(rest, 0, None, Text("jobs"))
    sizes = [line for line in heading if line.text.casefold().startswith("problem size")]
    count = sizes[0].whole(len(sizes[0].words) - 1, 1, limits.JOBS, Text("a count of jobs")) if sizes else len(times)
    check_size(families=count)
    for block, what in ((times, Text("times")), (weights, Text("weights")), (dues, Text("due dates"))):
        expect_rows(block, count, 1, what)
    names = job_names(count)
    jobs = [
        Job(name, [{"M1": time.value(0)}], weight=weight.value(0), due=due.value(0, signed=True))
        for name, time, weight, due in zip(names, times, weights, dues, strict=True)
    ]
    first, *matrix = _listed_setups(changeovers, count)
    return Problem([Machine("M1", setups="M1")], jobs, setups={"M1": Setups(names, matrix, first)})


def _listed_setups(lines: Lines, count: int) -> list[list[Number]]:
    """Rows of previous job, next job and time, as a matrix whose first row is that of job -1."""
    times: dict[tuple[int, int], Number] = {}
    what = Text("a job number")
    for line in expect_rows(lines, len(lines), 3, Text("setups")):
        pair = line.whole(0, -1, count - 1, what), line.whole(1, 0, count - 1, what)
        if pair in times:
            raise line.fault(Text("the setup from {before} to {after} is given twice", before=pair[0], after=pair[1]))
        times[pair] = line.value(2)
    for before, after in product(range(-1, count), range(count)):
        if before != after and (before, after) not in times:
            raise InputError(Text("the setup from {before} to {after} is missing", before=before, after=after))
    return [[times.get((before, after), 0) for after in range(count)] for before in range(-1, count)]


def states_one_stage(lines: Lines) -> bool:
    """Files of parallel machines count their stages, 1, and on the next line that stage's machines."""
    return len(lines) > 1 and (lines[0].words[2:] == ["1"] or lines[1].words == lines[0].words[1:2])


def read_ssd(lines: Lines) -> Problem:
    count, machines = read_size(lines)
    check_size(families=count)
    if len(lines[0].words) > 2:
        lines[0].whole(2, 1, 1, Text("a count of stages"))
    times, matrices = split_at(lines[1:], "SSD")
    if times and len(times[0].words) == 1:
        times[0].whole(0, machines, machines, Text("a count of machines"))
        times = times[1:]
    names, jobs = job_names(count), []
    for name, line, route in zip(names, times, read_pairs(times, count, machines), strict=False):
        choices = {machine: time for pair in route for machine, time in pair.items()}
        if len(choices) < machines:
            found = quote(" ".join(line.words[::2]))
            raise line.fault(Text("found the machines {value}, expected each one once", value=found))
        jobs.append(Job(name, [choices]))
    blocks = _matrices(matrices, machines)
    tables = {
        machine: Setups(names, [line.values() for line in expect_rows(block, count, count, Text("setups"))])
        for machine, block in zip(machine_names(machines), blocks, strict=True)
    }
    return Problem([Machine(name, setups=name) for name in tables], jobs, setups=tables)


def _matrices(lines: Lines, machines: int) -> list[Lines]:
    """The rows under each of the titles M0, M1 and so on."""
    first = int(bool(lines) and lines[0].is_title("M1"))
    blocks: list[list[Line]] = []
    for line in lines:
        title = f"M{first + len(blocks)}"
        if len(blocks) < machines and line.is_title(title):
            blocks.append([])
        elif blocks:
            blocks[-1].append(line)
        else:
            raise line.fault(Text("found {value}, expected {title}", value=quote(line.text), title=title))
    if len(blocks) < machines:
        missing = quote(f"M{first + len(blocks)}")
        raise InputError(Text("the line {title} is missing; is the file cut short?", title=missing))
    return list(blocks)
