"""Smaller numbers for CP-SAT, whose sums must fit 64 bits and whose bounds come back as floats."""

from dataclasses import replace

import numpy as np

from prazo.model.calendar import Calendar
from prazo.model.shop import Shop, Totals

_COARSE_HORIZON = 2**30


def in_coarser_ticks(shop: Shop) -> Shop:
    """Nearly the same shop. Its best orders are good for the real one, but its bounds say nothing."""
    step = -(-(shop.horizon + int(np.abs(shop.due).max())) // _COARSE_HORIZON)
    tables = {id(table): table // step for table in {id(table): table for table in shop.setup_times}.values()}

    def coarser(calendar: Calendar) -> Calendar:
        downtime = [(start // step, end // step) for start, end in calendar.downtime]
        weekly = Calendar(
            downtime, [(start // step, end // step) for start, end in calendar.rest], calendar.week // step
        )
        return weekly if weekly.weekly_work else Calendar(downtime)

    return replace(
        shop,
        tick=shop.tick * step,
        release=shop.release // step,
        due=shop.due // step,
        choice_time=shop.choice_time // step,
        setup_times=tuple(tables[id(table)] for table in shop.setup_times),
        first_setups=tuple(row // step for row in shop.first_setups),
        calendars=tuple(map(coarser, shop.calendars)),
        machine_ready=shop.machine_ready // step,
        settled=Totals(),
        prepared={},
    )
