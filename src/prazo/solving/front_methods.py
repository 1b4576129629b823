"""The table of methods for fronts. To add one, write a function of a `FrontRun` and its parameters, and a row."""

from prazo.language import Text
from prazo.model.errors import InputError, quote, suggest
from prazo.solving.front_auto import front_auto
from prazo.solving.leite_methods import LEITE_METHODS
from prazo.solving.method import Method

FRONT_METHODS = {
    method.name: method
    for method in (
        Method(
            "auto",
            front_auto,
            Text("Solves for each measure alone, and then searches all along the front, most in its widest gaps"),
            Text("every shop; two or three measures"),
        ),
        *LEITE_METHODS,
    )
}


def front_method_named(name: object) -> Method:
    if isinstance(name, str) and name in FRONT_METHODS:
        return FRONT_METHODS[name]
    from prazo.solving.methods import METHODS

    if isinstance(name, str) and name in METHODS:
        raise InputError(
            Text(
                "the method {name} finds one schedule, with 'prazo solve'; for a front, use one of {others}",
                name=quote(name),
                others=list(FRONT_METHODS),
            )
        )
    raise InputError(Text("unknown method {name}; {hint}", name=quote(name), hint=suggest(name, FRONT_METHODS)))
