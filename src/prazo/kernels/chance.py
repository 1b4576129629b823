"""Random numbers from one word of state in an array: SplitMix64 (Steele, Lea and Flood, 2014)."""

import math
from typing import Any

import numpy as np

from prazo.kernels.compiling import Array, inline
from prazo.kernels.lanes import Vector, bits_of, first_bit, lane, least

# A move that costs this many temperatures is taken too rarely to be worth a draw.
HOPELESS = 12.0


@inline
def draw(chance: Array) -> Any:
    """Thirty-two random bits."""
    chance[0] += np.uint64(0x9E3779B97F4A7C15)
    word = (chance[0] ^ (chance[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    return np.int64(((word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)) >> np.uint64(32))


@inline
def below(chance: Array, count: int) -> Any:
    return (draw(chance) * count) >> 32


@inline
def uniform(chance: Array) -> Any:
    return (draw(chance) + 0.5) / 2**32


@inline
def tolerance(chance: Array, heat: float) -> float:
    """The largest loss to accept this time: the Metropolis rule, drawn before the move is costed."""
    return -heat * math.log(uniform(chance))


@inline
def pick_lane(chance: Array, costs: Vector, current: float, heat: float) -> int:
    """Draw a lane, or -1 to stay as things are, each with its Boltzmann weight."""
    lowest = min(least(costs), current)
    hopeful = bits_of(costs <= lowest + HOPELESS * heat)
    picked = -1
    if hopeful:
        weights = math.exp((lowest - current) / heat)
        while hopeful:
            number = first_bit(hopeful)
            hopeful &= hopeful - 1
            weight = math.exp((lowest - lane(costs, number)) / heat)
            weights += weight
            if uniform(chance) * weights < weight:
                picked = number
    return picked
