"""Random problems, drawn as the papers drew theirs. A seed fixes a set."""

import sys
from collections.abc import Iterator

from prazo.language import Text
from prazo.model.errors import InputError, quote, suggest
from prazo.model.problem import Problem
from prazo.solving.budget import whole_number
from prazo.study.generators.design import Instance
from prazo.study.generators.papers import DESIGNS


def instances(name: str, *, seed: int = 1, limit: int | None = None) -> list[Instance]:
    """A set's instances with their factors. None is drawn until its problem is asked for."""
    if not isinstance(name, str) or name not in DESIGNS:
        raise InputError(Text("unknown instance set {name}; {hint}", name=quote(name), hint=suggest(name, DESIGNS)))
    most = None if limit is None else whole_number(limit, Text("limit"), 1, sys.maxsize)
    return DESIGNS[name].instances(whole_number(seed, Text("seed"), 0), most)


def generate(name: str, *, seed: int = 1, limit: int | None = None) -> Iterator[Problem]:
    """The problems of a paper's set: "hordones", "leite", "jacob", "pena" or "mundim". Each is named by its factors.

    `limit` takes a sample that is spread over all the factors' levels.
    """
    return map(Instance.problem, instances(name, seed=seed, limit=limit))
