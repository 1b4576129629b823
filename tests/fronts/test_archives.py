import random

import pytest

from prazo.model.front import Archive
from prazo.published import leite_archive
from prazo.published.leite_genetic import representatives
from tests.fronts.naive import undominated


def random_points(seed, measures):
    rng = random.Random(seed)
    points = [[rng.randint(-5, 12) for _ in range(measures - 1)] for _ in range(80)]
    return [(*point, rng.randint(0, 4) - sum(point)) for point in points]


def filled(points):
    """The kernels' archive, in which each point's order is its number."""
    archive = leite_archive.new_archive(1)
    for number, point in enumerate(points):
        if not any(first <= point[0] and second <= point[1] for (first, second), _ in held(archive)):
            archive.orders[leite_archive.admit(archive, *map(float, point))] = number
    return archive


def held(archive):
    places = range(archive.counts[0])
    return [((archive.first[at], archive.second[at]), archive.orders[archive.row[at], 0]) for at in places]


@pytest.mark.parametrize("measures", [2, 3])
def test_an_archive_keeps_the_first_of_each_undominated_point(measures):
    for seed in range(20):
        points, one_by_one = random_points(seed, measures), Archive()
        for number, point in enumerate(points):
            one_by_one.offer(point, number)
        at_once = Archive((point, number) for number, point in enumerate(points))
        assert one_by_one.entries() == at_once.entries() == [(one, points.index(one)) for one in undominated(points)]


def test_the_kernels_archive_does_too():
    for seed in range(20):
        points = random_points(seed, 2)
        assert held(filled(points)) == [(one, points.index(one)) for one in undominated(points)]


def test_a_full_archive_still_takes_new_ends(monkeypatch):
    monkeypatch.setattr(leite_archive, "_MOST_POINTS", 4)
    points = [(first, -first) for first in (10, 20, 30, 40, 0, 50, 25)]
    kept = held(filled(points))
    assert len(kept) == 4
    assert (kept[0][0], kept[-1][0]) == ((0, 0), (50, -50))
    assert kept == sorted((points[number], number) for _, number in kept)


def test_a_local_search_sets_out_from_the_middle_of_each_cluster():
    firsts = [0, 1, 2, 50, 51, 52, 99]
    archive = filled([(first, -first) for first in firsts])

    def starts():
        return [firsts[archive.orders[row, 0]] for row in representatives(archive, 3)]

    assert starts() == [1, 51, 99]
    archive.explored[archive.row[:5]] = True
    assert starts() == [52, 99]
