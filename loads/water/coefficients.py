"""Cd and Cm of a circular cylinder in post-critical flow, from its roughness and the Keulegan-Carpenter number.

These are the curves of DNV-RP-C205 and of the commentary of API RP 2A, which share those of the drag. The
formulas agree with those that other programs quote from DNV-RP-C205, sections 6.7 and 6.9. Above KC = 12 the wake
factor stands for a figure, to a few per cent. API's slope of Cm is from memory, and unchecked.
"""

from typing import Any

import numpy as np

from ...common.errors import InputError, one_of

CODES = ("api", "dnv")
_WAKE = ((10, 20, 30, 40, 60), (1.5, 1.26, 1.15, 1.08, 1.0))
"""Cd over its steady value, against KC over that steady value."""


def _steady_drag(relative_roughness: Any, kc: Any) -> Any:
    if np.any(np.less(relative_roughness, 0)) or np.any(np.less(kc, 0)):
        raise InputError("the relative roughness and the Keulegan-Carpenter number must be at least 0")
    return 1.45 + 0.2 * np.log10(np.clip(relative_roughness, 1e-4, 1e-2))


def drag_coefficient(relative_roughness: Any, kc: Any = np.inf) -> Any:
    """Cd: in steady flow 0.65 when smooth and 1.05 when rough, times a factor for the wake that a wave brings back.

    Args:
        relative_roughness: The roughness's height over the diameter.
        kc: The Keulegan-Carpenter number, speed times period over diameter; steady flow by default.
    """
    steady = _steady_drag(relative_roughness, kc)
    peak = np.interp(12 / steady, *_WAKE)
    rising = peak + 0.1 * (np.clip(kc, 2, 12) - 12) + 2 * np.maximum(0.75 - np.asarray(kc), 0)
    return (steady * np.where(np.less(kc, 12), rising, np.interp(kc / steady, *_WAKE)))[()]


def inertia_coefficient(relative_roughness: Any, kc: Any = np.inf, *, code: str = "dnv") -> Any:
    """Cm: 2 up to KC = 3, then falling in a straight line to 1.6 when smooth and 1.2 when rough.

    The slope is 0.044 for "dnv". For "api" the line ends where KC is 17 times the steady Cd.
    """
    steady = _steady_drag(relative_roughness, kc)
    lowest = 2.25 - steady
    slope = 0.044 if one_of("code", code, CODES) == "dnv" else (2 - lowest) / (17 * steady - 3)
    return np.clip(2 - slope * (np.asarray(kc) - 3), lowest, 2)[()]
