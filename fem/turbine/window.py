"""The first natural frequencies against a rotor's 1P and blade-passing bands."""

from dataclasses import dataclass

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Value, Vector, number, sample_count, whole
from ...loads.wind.operating import Rotor, checked_rpm
from ..dynamics.modal import modes
from ..model.model import Model

DESIGNS = ("soft_stiff", "soft_soft", "stiff_stiff")
_PAIRED = 1.5
"""A second mode within this factor of the first is the other of the fore-aft and side-to-side pair."""


@dataclass(frozen=True, eq=False)
class FrequencyWindow:
    """All in Hz. Each is an array if it has samples.

    Attributes:
        frequencies: The lower and the higher of the first fore-aft and side-to-side modes.
        one_p: The band of the rotor's speed.
        blade_passing: That band times the number of blades: 3P.
        window: What the design allows between them, after the margins.
    """

    frequencies: tuple[Value, Value]
    one_p: tuple[Value, Value]
    blade_passing: tuple[Value, Value]
    window: tuple[Value, Value]
    blades: int

    @property
    def lower_margin(self) -> Value:
        """How far the lower frequency is above the window's lower end."""
        return self.frequencies[0] - self.window[0]

    @property
    def upper_margin(self) -> Value:
        """How far the higher frequency is below its upper end."""
        return self.window[1] - self.frequencies[1]

    @property
    def margin(self) -> Value:
        """The lesser of the two. It is negative outside the window, so it serves as a limit state."""
        return np.minimum(self.lower_margin, self.upper_margin)[()]


def frequency_window(
    model: Model,
    *,
    rpm: Vector | None = None,
    blades: int | None = None,
    margin: Value = 0.1,
    design: str = "soft_stiff",
    lumped: bool = False,
    preload: bool = False,
) -> FrequencyWindow:
    """Where the first two modes lie between the bands of a rotor. `lumped` and `preload` are those of `modes`.

    Args:
        rpm: The lowest and the highest rotor speed; by default those of the model's `Rotor`.
        blades: By default the rotor's, or 3.
        margin: The share of each band's edge that is kept clear of it.
        design: "soft_stiff" lies between the bands, "soft_soft" below 1P, and "stiff_stiff" above blade passing.
    """
    rotors = [load for load in getattr(model, "loads", ()) if isinstance(load, Rotor)]
    if rpm is None and len(rotors) != 1:
        raise InputError("the frequency window needs `rpm`, the lowest and highest rotor speed, or one rotor")
    slow, fast = (speed / 60 for speed in checked_rpm(rotors[0].rpm if rpm is None else rpm))
    blades = whole("blades", (rotors[0].blades if rotors else 3) if blades is None else blades)
    margin = number("margin (0.1 for 10 %)", margin, at_least=0, below=1)
    sample_count(model, slow, fast, margin)
    window = {
        "soft_stiff": (fast * (1 + margin), blades * slow * (1 - margin)),
        "soft_soft": (0.0, slow * (1 - margin)),
        "stiff_stiff": (blades * fast * (1 + margin), np.inf),
    }[one_of("design", design, DESIGNS)]
    found = modes(model, 2, lumped=lumped, preload=preload).frequencies
    first, second = found[..., 0][()], found[..., -1]
    pair = first, np.where(second < _PAIRED * first, second, first)[()]
    return FrequencyWindow(pair, (slow, fast), (blades * slow, blades * fast), window, blades)
