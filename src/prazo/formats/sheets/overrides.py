"""What `--column HEADER=ROLE` says about a column: its role, how its cells are written, or both."""

import re
from collections.abc import Mapping
from dataclasses import replace

from prazo.formats.sheets import words
from prazo.formats.sheets.dates import ORDERS
from prazo.formats.sheets.headers import GIVEN, Header, parse_header
from prazo.formats.sheets.words import Meaning
from prazo.language import Text
from prazo.model.errors import InputError, at, quote, suggest

ROLES = (
    *("job", "machine", "time", "time-per-unit", "rate", "setup", "due", "release", "weight", "family", "product"),
    *("quantity", "step", "pin", "note", "ignore", "stage", "current-family", "from", "to", "days"),
    *("alternative", "base-quantity", "copies"),
)
FORMS = (*ORDERS, "decimal-comma", "decimal-point", "serial-dates", "from-zero")

_ALIASES = {"ignorar": "ignore", "ignored": "ignore", "skip": "ignore", "nota": "note", "notes": "note"}


class Overrides:
    def __init__(self, columns: Mapping[str, str]) -> None:
        self._given = {header: _role_and_forms(header, str(said)) for header, said in columns.items()}
        self._by_words = {tuple(words.tokens(header)) or (header,): header for header in columns}
        self._used: set[str] = set()
        self._seen: dict[str, None] = {}

    def header(self, text: str, *, is_final: bool = False) -> Header:
        """`is_final` marks a real header, not a cell that is being tried as one."""
        header = parse_header(text)
        if not self._given:
            return header
        keys = (tuple(words.tokens(one)) or (one,) for one in (text, header.name))
        name = next((self._by_words[key] for key in keys if key in self._by_words), None)
        if is_final:
            self._seen[text] = None
            self._used.add(name or "")
        if name is None:
            return header
        role, forms = self._given[name]
        if role == "time" and header.measure.pieces:
            header = replace(header, measure=replace(header.measure, pieces=None))
        return replace(header, forms=header.forms | forms, roles={role: Meaning(GIVEN, None)} if role else header.roles)

    def check_all_used(self) -> None:
        for name in self._given:
            if name not in self._used:
                fault = Text("no column is headed {name}; {hint}", name=quote(name), hint=suggest(name, self._seen))
                raise InputError(at("--column", fault))


def _role_and_forms(header: str, said: str) -> tuple[str | None, frozenset[str]]:
    role, forms = None, set()
    for part in said.split("+"):
        word = re.sub(r"[\s_]+", "-", part.strip().casefold())
        if word in FORMS:
            forms.add(word)
            continue
        known = [_ALIASES.get(word, word), *parse_header(part).roles]
        if word.startswith("priorit") or word == "prioridade":
            known.append("weight")
        # A word that a header would be ignored for, such as "price", is no role.
        found = [one for one in known if one in ROLES and (one != "ignore" or one == known[0])]
        if role or not found:
            fault = Text("unknown role {role}; {hint}", role=quote(part), hint=suggest(word, (*ROLES, *FORMS)))
            raise InputError(at(f"--column {quote(header)}", fault))
        role = found[0]
    return role, frozenset(forms)
