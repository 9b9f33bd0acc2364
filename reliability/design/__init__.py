"""Reliability-based design: the cheapest design that is safe enough, with an independent check.

It may use `analyses` and all before it.
"""

from .conditions import InfeasibleError
from .optimise import METHODS, optimise_design
from .problem import DesignVariable
from .result import Design

__all__ = ["METHODS", "Design", "DesignVariable", "InfeasibleError", "optimise_design"]
