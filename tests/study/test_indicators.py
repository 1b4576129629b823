from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

import prazo

REFERENCE = [(0, 100), (4, 40), (10, 0)]


def test_a_front_worked_by_hand():
    # (5, 60) is dominated. (8, 30) is not, and is not in the reference either.
    figures = prazo.compare_fronts({"mine": [(0, 100), (5, 60), (8, 30)]}, REFERENCE)["mine"]
    assert (figures.size, figures.found) == (3, 1)
    assert (figures.share, figures.c1, figures.c2) == pytest.approx((100 / 3, 100 / 3, 200 / 3))
    assert (figures.d_mean, figures.d_max) == pytest.approx(((0 + 0.2 + 0.3) / 3, 0.3))
    mine, whole = 0.5 * 0.1 + 0.3 * 0.5 + 0.3 * 0.8, 0.4 * 0.1 + 0.6 * 0.7 + 0.1 * 1.1
    assert figures.hypervolume == pytest.approx(mine / whole)
    assert figures.daniels_max == pytest.approx(0.3)


def test_daniels_errors_for_one_end_of_two():
    # With weight w on the first measure the end is worth w, and the better end max(w, 1 − w).
    figures = prazo.compare_fronts({"end": [(0, 1)]}, [(0, 1), (1, 0)])["end"]
    assert (figures.daniels_mean, figures.daniels_max) == pytest.approx((1 - np.log(2), 1), abs=0.001)


@pytest.mark.parametrize("points", [REFERENCE, [(7, 7)], [(1, 2, 3), (3, 2, 1), (2, 1, 9)]])
def test_a_front_is_perfect_against_itself(points):
    nothing_lost = dict.fromkeys(["d_mean", "d_max", "daniels_mean", "daniels_max"], 0)
    whole = {"size": len(points), "found": len(points), "share": 100, "c1": 100, "c2": 100, "hypervolume": 1}
    assert asdict(prazo.compare_fronts({"only": points})["only"]) == whole | nothing_lost


def test_the_reference_is_by_default_the_best_of_all():
    fronts = {"one": [(0, 100), (4, 40), (11, 5)], "other": [(4, 40), (1, 100), (10, 0)]}
    assert prazo.compare_fronts(fronts) == prazo.compare_fronts(fronts, REFERENCE)


def test_distances_do_not_depend_on_a_third_front():
    fronts = {"mine": [(5, 60)], "far off": [(500, 900)]}
    assert prazo.compare_fronts(fronts, REFERENCE)["mine"].d_max == pytest.approx(0.6)


def test_a_front_that_beats_the_reference_is_at_no_distance():
    figures = prazo.compare_fronts({"better": [(-1, -1)]}, REFERENCE)["better"]
    assert (figures.c1, figures.c2, figures.d_max, figures.daniels_max) == (0, 100, 0, 0)
    assert figures.hypervolume > 1


def test_fronts_come_in_many_forms():
    problem = prazo.Problem.single_machine([1, 5, 2], due=[9, 5, 7])
    front = prazo.pareto(problem, "total-completion,max-tardiness")
    assert len(front) > 1
    points = front.points
    untidy = [*points[::-1], points[0], (99, 99)]
    forms = {"front": front, "array": np.array(points), "frame": pd.DataFrame(points), "untidy": untidy}
    assert len(set(prazo.compare_fronts(forms).values())) == 1
    with pytest.raises(prazo.InputError, match="the same measures, in the same order"):
        prazo.compare_fronts({"one": front, "other": prazo.pareto(problem, "max-tardiness,total-completion")})


@pytest.mark.parametrize(
    ("fronts", "message"),
    [
        ([REFERENCE], "expected fronts by name"),
        ({}, "expected fronts by name"),
        ({"one": []}, "'one': found"),
        ({"one": [(1, 2), (3,)]}, "rows of two or three numbers"),
        ({"one": [(1, float("nan"))]}, "rows of two or three numbers"),
        ({"one": [(1, 2)], "other": [(1, 2, 3)]}, "the same measures"),
    ],
)
def test_refusals(fronts, message):
    with pytest.raises(prazo.InputError, match=message):
        prazo.compare_fronts(fronts)
