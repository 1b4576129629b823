"""Looking words up in `words.toml`, however they are typed."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

WORD = re.compile(r"[^\W_]+|[#/]")

_ARTICLES = frozenset(("de", "da", "do", "das", "dos", "of", "the"))


class Meaning(NamedTuple):
    rank: int
    """The word's place in its list."""
    language: str | None
    """None for a word that both languages use."""


@lru_cache(maxsize=2**16)
def fold(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    return "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char)).casefold()


def tokens(text: str) -> list[str]:
    return ["number" if word == "#" else word for word in WORD.findall(fold(text)) if word != "/"]


def phrase(words: str | Iterable[str]) -> str:
    """The form in which words are compared: no articles, and no plurals."""
    parts = tokens(words) if isinstance(words, str) else list(words)
    kept = [part for part in parts if part not in _ARTICLES] or parts
    return " ".join(part.removesuffix("s") if len(part) > 3 else part for part in kept)


def is_article(word: str) -> bool:
    return word in _ARTICLES


@cache
def _sections() -> dict[str, dict[str, dict[str, str]]]:
    return tomllib.loads((files(__package__) / "words.toml").read_text(encoding="utf-8"))


@cache
def vocabulary(section: str) -> dict[str, dict[str, Meaning]]:
    """For each phrase of a section, all that it can mean."""
    index: dict[str, dict[str, Meaning]] = {}
    for meaning, lists in _sections()[section].items():
        for language, listed in lists.items():
            for rank, entry in enumerate(listed.split(",")):
                known = index.setdefault(phrase(entry), {})
                earlier = known.get(meaning)
                if earlier is None:
                    known[meaning] = Meaning(rank, language)
                elif earlier.language != language:
                    known[meaning] = Meaning(min(rank, earlier.rank), None)
    return index


@lru_cache(maxsize=2**16)
def meanings(section: str, text: str) -> dict[str, Meaning]:
    return vocabulary(section).get(phrase(text), {})


def meaning(section: str, text: str) -> str | None:
    return next(iter(meanings(section, text)), None)


def is_part(word: str, *kinds: str) -> bool:
    return not meanings("parts", word).keys().isdisjoint(kinds)


def says(cell: object, kind: str) -> bool:
    """Whether a cell holds one of the words of a kind. A name in double quotes is only ever a name."""
    return isinstance(cell, str) and not cell.startswith('"') and kind in meanings("cells", cell)


def written(key: str, language: str) -> str:
    """A header or a value as Prazo's own workbooks spell it."""
    return _sections()["written"][key][language]


def find_phrase(section: str, words: list[str]) -> tuple[str, list[str]] | None:
    """The first meaning of a section that has a phrase among the words, and the other words."""
    spans = [(start, start + size) for size in (3, 2, 1) for start in range(len(words) - size + 1)]
    found = [(span, meanings(section, " ".join(words[slice(*span)]))) for span in spans]
    for name in _sections()[section]:
        for (start, stop), known in found:
            if name in known:
                return name, words[:start] + words[stop:]
    return None
