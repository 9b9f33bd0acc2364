"""Cheap stand-ins for a costly model, and the designs of experiment that they are fitted on.

It may use `methods` and all before it.
"""

from .base import Errors, Surrogate
from .chaos import PolynomialChaos
from .experiments import box_behnken, central_composite, full_factorial, latin_hypercube, run_experiment
from .kriging import Kriging
from .quadratic import QuadraticSurface
from .stored import load_surrogate

__all__ = [
    "Errors",
    "Kriging",
    "PolynomialChaos",
    "QuadraticSurface",
    "Surrogate",
    "box_behnken",
    "central_composite",
    "full_factorial",
    "latin_hypercube",
    "load_surrogate",
    "run_experiment",
]
