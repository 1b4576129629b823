"""Against worked examples. Montgomery is Design and Analysis of Experiments; the other figures are as R prints them."""

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from prazo.study import inference

# Montgomery: etch rate at four power settings, five wafers each.
ETCH = np.array(
    [[575, 542, 530, 539, 570], [565, 593, 590, 579, 610], [600, 651, 610, 637, 629], [725, 700, 715, 685, 710]], float
).T
# Montgomery: yield of vascular grafts at four pressures, in six batches of resin.
GRAFTS = np.array(
    [
        [90.3, 89.2, 98.2, 93.9, 87.4, 97.9],
        [92.5, 89.5, 90.6, 94.7, 87.0, 95.8],
        [85.5, 90.8, 89.6, 86.2, 88.0, 93.4],
        [82.5, 89.5, 85.6, 87.4, 78.9, 90.7],
    ]
).T
# Montgomery: battery life for three materials at three temperatures, four of each.
BATTERIES = np.array(
    [
        *([130, 155, 74, 180], [34, 40, 80, 75], [20, 70, 82, 58]),
        *([150, 188, 159, 126], [136, 122, 106, 115], [25, 70, 58, 45]),
        *([138, 110, 168, 160], [174, 120, 150, 139], [96, 104, 82, 60]),
    ],
    float,
).T
# Student (1908): extra sleep of ten patients under two drugs.
SLEEP = np.array(
    [[0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0], [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]]
).T
# Dobson, An Introduction to Statistical Modelling: the weight of plants under a control and two treatments.
PLANTS = np.array(
    [
        [4.17, 5.58, 5.18, 6.11, 4.50, 4.61, 5.17, 4.53, 5.33, 5.14],
        [4.81, 4.17, 4.41, 3.59, 5.87, 3.83, 6.03, 4.89, 4.32, 4.69],
        [6.31, 5.12, 5.54, 5.50, 5.37, 5.29, 4.92, 6.15, 5.80, 5.26],
    ]
).T
# Hollander and Wolfe, Nonparametric Statistical Methods: 22 players round first base three ways. Hundredths over 5 s.
ROUNDING = np.array(
    [
        [40, 85, 20, 55, 90, 45, 40, 45, 25, 85, 25, 65, 60, 5, 50, 45, 55, 45, 50, 65, 70, 130],
        [50, 70, 60, 50, 85, 55, 40, 50, 15, 80, 20, 55, 35, 0, 50, 55, 55, 50, 45, 60, 65, 130],
        [55, 75, 50, 40, 70, 60, 35, 35, 0, 70, 10, 45, 45, -5, 40, 50, 35, 55, 25, 40, 55, 125],
    ],
    float,
).T


def test_one_way_anova_and_tukey():
    fit = inference.anova(ETCH, blocked=False)
    assert (fit.methods, fit.blocks, fit.error) == (approx((66870.55, 3)), None, approx((5339.2, 16)))
    assert fit.methods.against(fit.error).statistic == approx(66.80, abs=0.005)
    assert fit.honest_difference == approx(33.09, abs=0.05)  # the book rounds q to 4.05
    assert inference.anova(PLANTS, blocked=False).honest_difference == approx(0.6912161)


def test_anova_in_blocks():
    fit = inference.anova(GRAFTS, blocked=True)
    assert [*fit.methods, *fit.blocks, *fit.error] == approx([178.17, 3, 192.25, 5, 109.89, 15], abs=0.005)
    assert fit.methods.against(fit.error) == (approx(8.11, abs=0.005), approx(0.0019, abs=0.00005))


def test_main_effects():
    levels = [{"material": material, "heat": heat} for material in (1, 2, 3) for heat in (15, 70, 125)]
    effects, fit = inference.main_effects(BATTERIES, levels), inference.anova(BATTERIES, blocked=False)
    terms = [*effects["material"].term, *effects["heat"].term, *fit.error]
    assert terms == approx([10683.72, 2, 39118.72, 2, 18230.75, 27], abs=0.005)
    assert effects["material"].means == approx({1: 998 / 12, 2: 1300 / 12, 3: 1501 / 12})


@pytest.mark.parametrize(
    ("blocked", "expected"),
    [(True, [-2.4598858, 9, -4.0621, 0.002833]), (False, [-3.3654832, 17.776, -1.8608, 0.07939])],
)
def test_t_tests(blocked, expected):
    mean, margin, freedom, test = inference.t_test(SLEEP, blocked=blocked)
    assert [mean - margin, freedom, *test] == approx(expected, rel=2e-4)


def test_normality_and_equal_variance():
    fit = inference.anova(PLANTS, blocked=False)
    assert inference.normality(fit) == approx((0.96607, 0.4379), rel=2e-4)
    assert inference.equal_variance(fit) == approx((1.1192, 0.3412), rel=2e-4)


@pytest.mark.parametrize(("blocked", "methods"), [(True, 2), (True, 5), (False, 3)])
def test_independence_is_rejected_by_chance_one_time_in_twenty_and_always_on_a_drift(blocked, methods):
    noise = np.random.default_rng(1).normal(size=(1000, 30, methods))
    drift = np.outer(np.arange(30), np.arange(methods)) / 2

    def rejections(tables):
        return np.mean([inference.independence(inference.anova(table, blocked=blocked)).p < 0.05 for table in tables])

    assert rejections(noise) == approx(0.05, abs=0.02)
    assert rejections(noise[:20] + drift) == 1


def test_rank_tests():
    friedman = inference.rank_test(ROUNDING, blocked=True)
    assert friedman.test == approx((11.143, 0.003805), rel=2e-4)
    assert friedman.mean_ranks * 22 == approx([53, 47, 32])
    assert friedman.critical_difference == approx(2.343 * (3 * 4 / (6 * 22)) ** 0.5, rel=1e-3)  # Demšar's q for three
    assert inference.rank_test(PLANTS, blocked=False).test == approx((7.9882, 0.01842), rel=3e-4)
    # Nine differences that are not zero, all of one sign.
    assert inference.rank_test(SLEEP, blocked=True).test == approx((0, 2 / 2**9))
