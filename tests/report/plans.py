"""Small plans whose every figure can be worked out on paper."""

import prazo
from prazo import Job, Machine, Problem, Setups, Shift
from prazo.files import PLAN_WRITERS
from prazo.report.facts import Report

HOSTILE = ["=1+1", "@SUM(A1)", "+1", "-1", "</script>", "[/bold]", "<r>&</r>", "{{7*7}} {0}", "<b>x</b>", "_x0041_"]


def paint_shop(*, calendar=True):
    """In hours from Friday 08:00. Both machines work from 08:00 to 16:00, and the booth is down from 11:00 to 12:00."""
    shifts = [Shift(["mon", "tue", "wed", "thu", "fri"], "08:00", "16:00")] if calendar else []
    return Problem(
        [Machine("Saw", shifts=shifts), Machine("Booth", setups="paint", unavailable=[(3, 4)], shifts=shifts)],
        [
            Job("0071", [{"Saw": 2}, {"Booth": 3}], due=16, family="red", notes={"Customer": "São João"}),
            Job("0072", [{"Saw": 1}, {"Booth": 2.5}], due=4, family="white", notes={"Customer": "Acme"}),
        ],
        setups={"paint": Setups(["red", "white"], [[0, 2], [0.5, 0]])},
        **({"start": "2027-03-05T08:00", "unit": "hours"} if calendar else {}),
    )


def painted(*, calendar=True):
    """The booth runs 0072 from 1 to 4.5, is set up until 5, and runs 0071 until 8. Only 0072 is late, by 0.5."""
    return prazo.evaluate(paint_shop(calendar=calendar), ["0072", "0071"], "total-tardiness")


def in_file_order(problem, objective=None):
    return prazo.evaluate(problem, [job.name for job in problem.jobs], objective)


def hostile():
    jobs = [Job(name, [{name: 1}], due=0, family=name, notes={HOSTILE[0]: name}) for name in HOSTILE]
    return in_file_order(Problem(HOSTILE, jobs, name="</title>&P"))


def line(jobs, machines=2):
    times = [[3 + (job + machine) % 4 for machine in range(machines)] for job in range(jobs)]
    return in_file_order(Problem.flow_shop(times))


def dumped(result, ending, language="en"):
    return PLAN_WRITERS[ending](Report(result, language))
