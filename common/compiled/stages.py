"""A long computation as stages that are compiled and cached apart, and call one another by name.

numba copies a callee into each caller and optimises it again, so a kernel five calls deep is compiled five times. A
`stage` is compiled once. Named tuples of arrays reach it by reference, where numba would pass hundreds of numbers.

A kernel that calls stages passes its tuples through `refer`. Python calls `link` before it calls that kernel.
"""

import inspect
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from llvmlite import binding
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import intrinsic, lower_builtin, lower_getattr_generic, models, register_model

from ..samples import Array
from .kernels import kernel

F = TypeVar("F", bound=Callable[..., Any])

_kinds: dict[Any, Any] = {float: types.float64, int: types.int64, bool: types.boolean, Array: types.float64[:, ::1]}
_unlinked: list[tuple[Callable[..., Any], Any]] = []
_signatures: dict[Callable[..., Any], Any] = {}
_lock = threading.Lock()


class _Reference(types.Type):
    """The address of a named tuple, which has the tuple's attributes."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.target.instance_class.__name__, ()

    def field(self, name: str) -> Any:
        kind = self.target[self.target.fields.index(name)]
        return _Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(_Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, cgutils.voidptr_t)


@infer_getattr
class _Attributes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.field(name) if name in kind.target.fields else None


@lower_getattr_generic(_Reference)
def _attribute(context: Any, builder: Any, kind: _Reference, value: Any, name: str) -> Any:
    whole = builder.bitcast(value, context.get_value_type(kind.target).as_pointer())
    address = cgutils.gep_inbounds(builder, whole, 0, kind.target.fields.index(name))
    if isinstance(kind.field(name), _Reference):
        return builder.bitcast(address, cgutils.voidptr_t)
    return builder.load(address)


@intrinsic
def refer(context: Any, item: Any) -> Any:
    """A reference to a named tuple, which lasts until the calling kernel returns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)

    return _Reference(item)(item), generate


def for_any_constant(compiled: F) -> F:
    """Compile a function once for all constant arguments, where numba would compile it for each."""
    dispatcher: Any = compiled
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: template(tuple(map(types.unliteral, kinds)), named)
    return compiled


def piece(function: F) -> F:
    """A function that only compiled code calls, with a cache of its own. Its callers take a copy."""
    compiled = kernel(function)
    compiled.targetoptions["no_cpython_wrapper"] = True
    return for_any_constant(compiled)


def _symbol(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__name__}"


def stage(function: F) -> F:
    """A `piece` that is called by name. Its annotations are its types, and an `Array` has two axes of floats."""

    class Typing(AbstractTemplate):
        key = function

        def generic(self, kinds: Any, keywords: Any) -> Any:
            return _signatures[function]

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention, result = context.call_conv, signature.return_type
        kind = convention.get_function_type(result, signature.args)
        callee = cgutils.get_or_insert_function(builder.module, kind, _symbol(function))
        status, value = convention.call_function(builder, callee, result, signature.args, arguments)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return value

    infer_global(function, types.Function(Typing))
    lower_builtin(function, types.VarArg(types.Any))(call)
    _unlinked.append((function, piece(function)))
    return function


def link(*tuples: Any) -> None:
    """Compile or load the stages defined so far, for named tuples of the same types as these."""
    with _lock:
        if _unlinked:
            _kinds.update({type(item): _Reference(numba.typeof(item)) for item in tuples})
        while _unlinked:
            function, compiled = _unlinked[0]
            kinds = tuple(_kinds[item.annotation] for item in inspect.signature(function).parameters.values())
            compiled.compile(kinds)
            result = compiled.overloads[kinds]
            binding.add_symbol(_symbol(function), result.library.get_pointer_to_function(result.fndesc.llvm_func_name))
            _signatures[function] = result.signature
            _unlinked.pop(0)
