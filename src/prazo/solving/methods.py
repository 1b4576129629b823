"""The table of methods. To add one, write a function of a `Phase` and its parameters, and give it a row."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real

from prazo.language import Text
from prazo.model.errors import InputError, at, quote, suggest
from prazo.solving.auto import auto, cp_sat
from prazo.solving.phase import Phase

Setting = int | float | str


@dataclass(frozen=True)
class Parameter:
    """A method's setting: one of `choices`, or else a number, zero or more, that is whole if the default is."""

    default: Setting
    summary: Text
    choices: Sequence[str] = ()

    def read(self, value: object, place: Text) -> Setting:
        """A value from Python, or as text from the command line."""
        if self.choices:
            if value not in self.choices:
                hint = suggest(value, self.choices)
                raise InputError(at(place, Text("unknown value {value}; {hint}", value=quote(value), hint=hint)))
            return str(value)
        try:
            number = float(value) if isinstance(value, str | Real) and not isinstance(value, bool) else math.nan
        except (ValueError, OverflowError):
            number = math.nan
        if not 0 <= number < math.inf:
            raise InputError(at(place, Text("found {value}, expected a number, zero or more", value=quote(value))))
        if isinstance(self.default, float):
            return number
        if not number.is_integer():
            fault = Text("found {value}, expected a whole number, {least} or more", value=quote(value), least=0)
            raise InputError(at(place, fault))
        return int(number)


@dataclass(frozen=True)
class Method:
    name: str
    improve: Callable[..., None]
    """Called with a `Phase` and the parameters by name: once for the objective, and once more to break ties."""
    summary: Text
    shops: Text
    source: str | None = None
    parameters: Mapping[str, Parameter] = field(default_factory=dict)

    def with_settings(self, given: Mapping[str, object] | None) -> Callable[[Phase], None]:
        if not isinstance(given, Mapping | None):
            raise InputError(Text("parameters: found {value}, expected values by name", value=quote(given)))
        settings = {name: parameter.default for name, parameter in self.parameters.items()}
        for name, value in (given or {}).items():
            names = {"method": quote(self.name), "name": quote(name)}
            if not self.parameters:
                raise InputError(Text("the method {method} takes no parameters; leave out {name}", **names))
            if name not in self.parameters:
                hint = suggest(name, self.parameters)
                raise InputError(Text("the method {method} has no parameter {name}; {hint}", hint=hint, **names))
            settings[name] = self.parameters[name].read(value, Text("parameter {name}", name=quote(name)))
        return lambda phase: self.improve(phase, **settings)


METHODS = {
    method.name: method
    for method in (
        Method(
            "auto",
            auto,
            Text("Picks the search that suits the shop and the objective, and proves small problems optimal"),
            Text("every shop"),
        ),
        Method(
            "cp-sat",
            cp_sat,
            Text("The CP-SAT solver of OR-Tools alone: it proves small problems, and is slow on large ones"),
            Text("every shop"),
        ),
    )
}


def method_named(name: object) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(Text("unknown method {name}; {hint}", name=quote(name), hint=suggest(name, METHODS)))
    return METHODS[name]
