"""Functions that only kernels call.

Numba would optimise each one and turn it into machine code, and then do both again inside every caller. Here they
stay as LLVM's intermediate code until a kernel links them in, which makes the first run several times shorter.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

Function = TypeVar("Function", bound=Callable[..., Any])

_bodies: dict[tuple[Callable[..., Any], type], Callable[..., Any]] = {}


class _Intermediate(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@cache
def _translate(function: Callable[..., Any], arguments: tuple[Any, ...], inlined: bool) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.no_rewrites = True
    flags.nrt, flags.forceinline, flags.error_model = False, inlined, "numpy"
    context = cpu_target.target_context
    library = _Intermediate(context.codegen(), function.__name__)
    return compiler.compile_extra(cpu_target.typing_context, context, function, arguments, None, flags, {}, library)


def _register(function: Function, inlined: bool) -> Function:
    def translated(arguments: Any) -> Any:
        body = _bodies.get((function, getattr(arguments[0], "instance_class", type(None))), function)
        return _translate(body, tuple(map(types.unliteral, arguments)), inlined)

    class Typing(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return translated(arguments).signature

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        callee = translated(signature.args)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, signature, values)

    infer_global(function, types.Function(Typing))
    lower_builtin(function, types.VarArg(types.Any))(lower)
    return function


def inner(function: Function) -> Function:
    """Let kernels call a function."""
    return _register(function, inlined=False)


def inline(function: Function) -> Function:
    """Like `inner`, for a function that is always copied into its callers."""
    return _register(function, inlined=True)


def serves(generic: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    """Make a function the body of `generic` where the first argument is a `kind`. The choice costs nothing to run."""

    def register(function: Function) -> Function:
        _bodies[generic, kind] = function
        return function

    return register
