"""The job orders found so far that no other beats in both of two measures."""

from typing import NamedTuple

import numpy as np

from prazo.kernels.compiling import Array, inline, inner

_MOST_POINTS = 10_000
_MOST_JOBS_STORED = 2**24


class Archive(NamedTuple):
    """Points by rising first measure, and so by falling second."""

    first: Array
    second: Array
    row: Array
    """By point, its row of `orders`. The rows that are free follow."""
    orders: Array
    explored: Array
    """By row: whether a local search has been through the order's neighbours."""
    counts: Array
    """The points held, and the points ever taken in."""


def new_archive(jobs: int) -> Archive:
    room = min(_MOST_POINTS, _MOST_JOBS_STORED // jobs)
    orders, explored = np.zeros((room, jobs), np.uint32), np.zeros(room, np.bool_)
    return Archive(np.zeros(room), np.zeros(room), np.arange(room), orders, explored, np.zeros(2, np.int64))


@inline
def points_up_to(archive: Archive, first: float) -> int:
    """How many points are no worse in the first measure. The last of them is the best in the second."""
    low, high = 0, archive.counts[0]
    while low < high:
        middle = (low + high) >> 1
        if archive.first[middle] <= first:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def _exchange(archive: Archive, one: int, other: int) -> None:
    archive.first[one], archive.first[other] = archive.first[other], archive.first[one]
    archive.second[one], archive.second[other] = archive.second[other], archive.second[one]
    archive.row[one], archive.row[other] = archive.row[other], archive.row[one]


@inner
def admit(archive: Archive, first: float, second: float) -> int:
    """Take in a point that none held is as good as, and drop those that it beats. Returns the row for its order.

    A full archive makes room by dropping the new point's neighbour, so the ends can always improve.
    """
    size, place = archive.counts[0], points_up_to(archive, first)
    if place and archive.first[place - 1] == first:
        place -= 1
    stop = place
    while stop < size and archive.second[stop] >= second:
        stop += 1
    if stop == place and size == len(archive.row):
        place -= place > size // 2
        stop = place + 1
    if stop == place:
        for point in range(size, place, -1):
            _exchange(archive, point, point - 1)
    else:
        for point in range(stop, size):
            _exchange(archive, point, point - (stop - place - 1))
    archive.first[place], archive.second[place] = first, second
    archive.counts[0] += 1 - (stop - place)
    archive.counts[1] += 1
    archive.explored[archive.row[place]] = False
    return archive.row[place]  # type: ignore[no-any-return]
