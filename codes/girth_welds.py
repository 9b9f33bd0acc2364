"""The SCF of a butt weld around a tube, after DNV-RP-C203, April 2016, 3.3.7, which was not opened."""

import numpy as np

from ..common.samples import Value, number, require

_TAPER = 4.0
"""The usual length of a taper over its step."""


def girth_weld_factors(
    *,
    diameter: Value,
    thickness: Value,
    other_thickness: Value | None = None,
    misalignment: Value = 0.0,
    built_in: Value = 0.0,
    length: Value | None = None,
) -> tuple[Value, Value]:
    """The SCFs on the nominal stress of the thinner wall: on the side that has the taper, and on the other.

    All lengths are in m. `built_in` is the part of the `misalignment` that the S-N curve already holds. `length` is
    that of the taper, or the weld's width between equal walls; by default it is four times the step.
    """
    one = number("thickness", thickness, above=0)
    other = one if other_thickness is None else number("other_thickness", other_thickness, above=0)
    thin, thick = np.minimum(one, other), np.maximum(one, other)
    diameter = number("diameter", diameter, above=0)
    diameter = require(np.logical_not(diameter <= 2 * thick), diameter, "diameter must be above twice each wall")
    offset = number("misalignment", misalignment, at_least=0) - number("built_in", built_in, at_least=0)
    length = _TAPER * (thick - thin) if length is None else number("length", length, at_least=0)
    slender = np.log10(diameter / thin)
    share = 1 / (1 + (thick / thin) ** (1.5 - 1 / slender + 3 / slender**2))
    bending = 6 * share * np.exp(-1.82 * length * share / np.sqrt(diameter * thin)) / thin
    return 1 + bending * ((thick - thin) / 2 + offset), 1 - bending * ((thick - thin) / 2 - offset)
