"""A distribution's own parameters, such as shape and scale, as the mean and deviation by which it is held."""

import functools
import inspect
import math
from collections.abc import Callable, Collection
from typing import Any, TypeVar

import numpy as np
from scipy import special

from ...common.errors import InputError
from ...common.samples import Value, number, sample_count
from .base import SHARED_KEYS

Kind = TypeVar("Kind", bound=type)
Moments = tuple[Value, Value]

_MOMENTS = ("mean", "std", "cov")
_SIGNED = ("location", "log_mean", "lower", "upper")


def _weibull(shape: Value, scale: Value, lower: Value = 0.0) -> Moments:
    first, second = special.gammaln(1 + 1 / shape), special.gammaln(1 + 2 / shape)
    mean = scale * np.exp(first)
    return lower + mean, mean * np.sqrt(np.expm1(second - 2 * first))


def _gamma(shape: Value, scale: Value, lower: Value = 0.0) -> Moments:
    return lower + shape * scale, np.sqrt(shape) * scale


def _lognormal(log_mean: Value, log_std: Value) -> Moments:
    mean = np.exp(log_mean + log_std * log_std / 2)
    return mean, mean * np.sqrt(np.expm1(log_std * log_std))


def _beta(shapes: tuple[Value, Value], lower: Value = 0.0, upper: Value = 1.0) -> Moments:
    (a, b), width = shapes, upper - lower
    return lower + width * a / (a + b), width / (a + b) * np.sqrt(a * b / (a + b + 1))


FORMS: dict[str, tuple[Callable[..., Moments], ...]] = {
    "normal": (lambda location, scale: (location, scale),),
    "lognormal": (_lognormal, lambda median, log_std: _lognormal(np.log(median), log_std)),
    "gumbel": (lambda location, scale: (location + np.euler_gamma * scale, scale * math.pi / math.sqrt(6)),),
    "weibull": (_weibull, lambda shape, scale, location: _weibull(shape, scale, location)),
    "gamma": (
        _gamma,
        lambda shape, rate, lower=0.0: _gamma(shape, 1 / rate, lower),
        lambda shape, scale, location: _gamma(shape, scale, location),
    ),
    "exponential": (
        lambda rate, lower=0.0: _gamma(1.0, 1 / rate, lower),
        lambda scale, lower=0.0: _gamma(1.0, scale, lower),
        lambda scale, location: _gamma(1.0, scale, location),
    ),
    "beta": (_beta,),
}
"""For each distribution, the functions whose arguments are a set of its parameters, and which give its mean and std."""


@functools.cache
def _arguments(form: Callable[..., Moments]) -> tuple[list[str], list[str]]:
    """The parameters that a form needs, and all that it takes."""
    parameters = inspect.signature(form).parameters
    return [name for name, item in parameters.items() if item.default is item.empty], list(parameters)


def native_names(distribution: str) -> list[str]:
    return list(dict.fromkeys(name for form in FORMS.get(distribution, ()) for name in _arguments(form)[1]))


def native_form(distribution: str, given: Collection[str]) -> Callable[..., Moments]:
    """The form that these parameters make up."""
    keys = set(given) - set(SHARED_KEYS)
    for form in FORMS[distribution]:
        needed, taken = _arguments(form)
        if set(needed) <= keys <= set(taken):
            return form
    choices = "; or ".join(" and ".join(_arguments(form)[0]) for form in FORMS[distribution])
    raise InputError(
        f"a {distribution} distribution takes mean with std or cov; or {choices}. It was given "
        f"{', '.join(sorted(keys)) or 'none of them'}"
    )


def _checked(name: str, value: Any) -> Any:
    if name != "shapes":
        return number(name, value) if name in _SIGNED else number(name, value, above=0)
    if not isinstance(value, tuple | list | np.ndarray) or len(value) != 2:
        raise InputError(f"shapes must be a pair (a, b), not {value!r:.80}")
    return tuple(number(name, entry, above=0) for entry in value)


def takes_native_parameters(kind: Kind) -> Kind:
    """Let a dataclass of `mean` and `std` be made from its own parameters too."""
    distribution, by_moments = kind.__name__.lower(), kind.__init__  # type: ignore[misc]
    signature = inspect.signature(by_moments)
    own = [name for name in native_names(distribution) if name not in signature.parameters]

    @functools.wraps(by_moments)
    def initialise(self: Any, **keys: Any) -> None:
        keys = {name: value for name, value in keys.items() if value is not None or name not in own}
        if "mean" in keys and keys.keys().isdisjoint(own):
            return by_moments(self, **keys)
        shared = {name: keys.pop(name, None) for name in SHARED_KEYS}
        keys = {name: value for name, value in keys.items() if value is not None or name not in _MOMENTS}
        form, values = native_form(distribution, keys), {name: _checked(name, value) for name, value in keys.items()}
        sample_count(values)
        with np.errstate(over="ignore", invalid="ignore"):
            mean, std = form(**values)
        ends = {"lower": values.get("lower", values.get("location")), "upper": values.get("upper")}
        ends = {name: end for name, end in ends.items() if end is not None and name in signature.parameters}
        by_moments(self, mean=mean, std=std, **shared, **ends)

    added = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in own]
    initialise.__signature__ = signature.replace(parameters=[*signature.parameters.values(), *added])  # type: ignore[attr-defined]
    kind.__init__ = initialise  # type: ignore[misc]
    return kind
