"""Reading a saved surrogate. The file is JSON, and nothing in it is run."""

import json
from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np

from ...common.errors import InputError, SeaframeError, located, one_of
from ...common.text import read_text
from ..distributions.variables import Variables, as_variables
from .base import FORMAT, Surrogate
from .chaos import PolynomialChaos
from .columns import Runs
from .expansion import MAX_DEGREE, Expansion
from .germ import Germ
from .kriging import Kriging
from .quadratic import QuadraticSurface
from .stored_distributions import restore_variables


def load_surrogate(path: str | PathLike[str], *, variables: Variables | Mapping[str, Any] | None = None) -> Surrogate:
    """Read what `save` wrote. A chaos expansion over conditional variables, which are code, needs `variables` again."""
    text = read_text(path, encoding="utf-8")
    with located(str(path)):
        try:
            content = json.loads(text)
            kind = one_of("surrogate", content["surrogate"], ("quadratic", "kriging", "polynomial_chaos"))
            if content["format"] != FORMAT:
                raise InputError(f"its format is {content['format']!r:.20}; this seaframe reads format {FORMAT}")
            runs, fit = Runs.of(content["inputs"], content["outputs"]), content["fit"]
            if kind == "quadratic":
                return QuadraticSurface(runs)
            if kind == "kriging":
                return Kriging(runs, fit["kernel"], fit["trend"], fit["parameters"])
            return _chaos(runs, fit, variables)
        except SeaframeError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
            raise InputError(f"this is not a saved surrogate, or it is damaged ({error!r:.120})") from None


def _chaos(runs: Runs, fit: dict[str, Any], variables: Variables | Mapping[str, Any] | None) -> PolynomialChaos:
    if variables is None and fit["variables"] is None:
        raise InputError(
            "the distributions of this expansion could not be saved; pass them to load_surrogate as `variables`"
        )
    germ = Germ(restore_variables(fit["variables"]) if variables is None else as_variables(variables))
    first = dict(zip(runs.names, runs.points[:8].T, strict=True))
    if germ.variables.names != runs.names or not np.allclose(germ.of(first), fit["first_germs"], atol=1e-6):
        raise InputError("the variables are not those that the expansion was fitted with")
    expansions = {}
    for name in runs.outputs:
        stored = fit["expansions"][name]
        terms = np.array(stored["terms"], dtype=int).reshape(-1, len(runs.names))
        coefficients = np.array(stored["coefficients"], dtype=float).reshape(len(terms), runs.matrix(name).shape[1])
        if terms[0].any() or terms.min() < 0 or terms.max() > MAX_DEGREE or not np.isfinite(coefficients).all():
            raise ValueError(f"the terms of {name}")
        expansions[name] = Expansion(terms, coefficients, np.nan if stored["error"] is None else float(stored["error"]))
    return PolynomialChaos(runs, germ, expansions, fit["options"])
