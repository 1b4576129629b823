"""The faults and assumptions met while reading, so that all are told at once."""

from typing import NoReturn

from prazo.language import Text
from prazo.model.errors import InputError, at

MOST_FAULTS = 20


class Findings:
    def __init__(self) -> None:
        self._faults: dict[str, Text] = {}
        self._notes: dict[str, Text] = {}

    @property
    def notes(self) -> list[Text]:
        return list(self._notes.values())

    def note(self, note: Text) -> None:
        self._notes.setdefault(str(note), note)

    def fault(self, place: Text, fault: Text, *, topic: str | None = None) -> None:
        """Record a fault and go on. Of those with one topic, the first speaks for all."""
        placed = at(place, fault)
        self._faults.setdefault(topic or str(placed), placed)
        if len(self._faults) > MOST_FAULTS:
            first = list(self._faults.values())[:MOST_FAULTS]
            raise InputError(*first, Text("there are more errors; these are the first {count}", count=MOST_FAULTS))

    def stop(self, place: Text, fault: Text) -> NoReturn:
        """Record a fault that leaves nothing more to read."""
        self.fault(place, fault)
        raise InputError(*self._faults.values())

    def raise_faults(self) -> None:
        if self._faults:
            raise InputError(*self._faults.values())
