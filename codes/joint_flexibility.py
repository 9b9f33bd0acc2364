"""The local flexibility of a chord's wall under a single brace, after Fessler, Mockford and Webster (1986)."""

import numpy as np

from ..common.samples import Value
from ..elements import Tube

_RANGES = {"γ": (10.0, 20.0), "β": (0.3, 0.8), "the angle": (30.0, 90.0)}
_ROUNDING = 1e-6


def _ratios(chord: Tube, brace: Tube) -> tuple[Value, Value]:
    return chord.diameter / (2 * chord.thickness), brace.diameter / chord.diameter


def fessler_flexibility(chord: Tube, brace: Tube, angle: Value) -> tuple[Value, Value, Value]:
    """Along the brace (m/N), and in bending in and out of the joint's plane (rad/(N·m)). `angle` is in degrees."""
    gamma, beta = _ratios(chord, brace)
    beta, sine = np.minimum(beta, 1.0), np.sin(np.radians(angle))
    force = chord.material.young * chord.diameter
    moment = force * chord.diameter**2
    return (
        1.95 * gamma**2.15 * (1 - beta) ** 1.3 * sine**2.19 / force,
        134 * gamma**1.73 * np.exp(-4.52 * beta) * sine**1.22 / moment,
        85.5 * gamma**2.20 * np.exp(-3.85 * beta) * sine**2.16 / moment,
    )


def outside_fessler(chord: Tube, brace: Tube, angle: Value) -> list[str]:
    """The limits of the fit that a joint passes in any sample."""
    return [
        f"{name} from {low:g} to {high:g}"
        for value, (name, (low, high)) in zip((*_ratios(chord, brace), angle), _RANGES.items(), strict=True)
        if np.any((value < low * (1 - _ROUNDING)) | (value > high * (1 + _ROUNDING)))
    ]
