"""The orders found so far that no other beats in all of three measures. With two, the third is always zero."""

from typing import Any, NamedTuple

from prazo.kernels.compiling import Array, inline, inner
from prazo.kernels.lanes import LANES, Vector, bits_of, first_bit, lane, load

SIZE, ADMITTED, LAST_COVER = range(3)


class Shelf(NamedTuple):
    points: Array
    """A row per measure, in no order. Unused places hold infinity, and the last `LANES` are never used."""
    orders: Array
    counts: Array


@inline
def _beyond(shelf: Shelf, place: int, first: Vector, second: Vector, third: Vector) -> Any:
    """The bits of the lanes that one point does not cover."""
    points = shelf.points
    return bits_of((first < points[0, place]) | (second < points[1, place]) | (third < points[2, place]))


@inline
def _cover_of(shelf: Shelf, first: float, second: float, third: float) -> Any:
    points, row = shelf.points, shelf.points.shape[1]
    for place in range(0, shelf.counts[SIZE], LANES):
        covering = (load(points, place) <= first) & (load(points, row + place) <= second)
        bits = bits_of(covering & (load(points, 2 * row + place) <= third))
        if bits:
            return place + first_bit(bits)
    return -1


@inner
def _admit(shelf: Shelf, first: float, second: float, third: float) -> Any:
    """Drop the points that a new one beats, and return its place, or -1 if there is no room."""
    points, size = shelf.points, shelf.counts[SIZE]
    for place in range(size - 1, -1, -1):
        if first <= points[0, place] and second <= points[1, place] and third <= points[2, place]:
            size -= 1
            for measure in range(3):
                points[measure, place], points[measure, size] = points[measure, size], points[measure, -1]
            for index in range(shelf.orders.shape[1]):
                shelf.orders[place, index] = shelf.orders[size, index]
    if size == len(shelf.orders):
        return -1
    points[0, size], points[1, size], points[2, size] = first, second, third
    shelf.counts[SIZE], shelf.counts[LAST_COVER] = size + 1, size
    shelf.counts[ADMITTED] += 1
    return size


@inline
def admit_next(shelf: Shelf, bits: int, first: Vector, second: Vector, third: Vector) -> tuple[int, int, int]:
    """Take in the first new point among some lanes. Returns its lane, the place for its order, and the lanes left.

    The place is -1 if none is taken. What covers one neighbour covers most, so few lanes need a search of their own.
    """
    bits &= _beyond(shelf, shelf.counts[LAST_COVER], first, second, third)
    while bits:
        number = first_bit(bits)
        bits &= bits - 1
        one, other, last = lane(first, number), lane(second, number), lane(third, number)
        cover = _cover_of(shelf, one, other, last)
        if cover < 0:
            return number, _admit(shelf, one, other, last), bits
        shelf.counts[LAST_COVER] = cover
        bits &= _beyond(shelf, cover, first, second, third)
    return 0, -1, 0
