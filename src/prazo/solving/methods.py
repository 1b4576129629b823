"""The table of methods. To add one, write a function of a `Phase` and its parameters, and give it a row."""

from prazo.language import Text
from prazo.model.errors import InputError, quote, suggest
from prazo.solving.auto import auto, cp_sat
from prazo.solving.method import Method
from prazo.solving.paper_methods import PAPER_METHODS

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
        *PAPER_METHODS,
    )
}


def method_named(name: object) -> Method:
    if isinstance(name, str) and name in METHODS:
        return METHODS[name]
    from prazo.solving.front_methods import FRONT_METHODS

    if isinstance(name, str) and name in FRONT_METHODS:
        raise InputError(
            Text("the method {name} finds a front; use it with 'prazo front' or prazo.pareto", name=quote(name))
        )
    fault = Text("unknown method {name}; {hint}", name=quote(name), hint=suggest(name, METHODS))
    raise InputError(Text("{fault} ('prazo methods' lists them all)", fault=fault))
