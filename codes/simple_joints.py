"""The static strength of a brace on the chord of a simple tubular joint.

After ISO 19902:2007 and 2020 (14.3), NORSOK N-004 rev. 3 (6.4.3) and API RP 2A-WSD, 22nd edition (7.3). The last
three share their basic strengths, so one file holds all four.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from ..common.errors import InputError, one_of
from ..common.samples import Value, assign, number
from ..elements import Tube
from .tubes import plastic_modulus, yield_strength

RESISTANCE_FACTORS = {"iso19902_2007": 1.05, "iso19902_2020": 1.0, "norsok_n004": 1.15, "api_wsd": 1.6}
API_STORM_FACTOR = 1.2
ACTIONS = ("k", "y_tension", "y_compression", "x_tension", "x_compression", "in_plane", "out_of_plane")
MEAN_BIAS = dict(zip(ACTIONS, (1.14, 2.56, 1.18, 2.40, 1.17, 1.32, 1.20), strict=True))
"""Mean strength over API's equations: the least that its tables B.7.1 to B.7.3 give for each action.

The two for tension are at rupture. The equations themselves stand for the first crack.
"""
BETA, GAMMA, LEAST_ANGLE, LEAST_GAP, MOST_YIELD = (0.2, 1.0), (10.0, 50.0), 30.0, -0.6, 500e6
"""The range of the equations. The gap is over the chord's diameter."""
_ROUNDING = 1e-6


class ChordTerms(NamedTuple):
    """Qf = 1 + axial·N − in_plane·Mi − axial_squared·N² − moment_squared·(Mi² + Mo²), for forces in N and N·m."""

    axial: Value
    in_plane: Value
    axial_squared: Value
    moment_squared: Value


def chord_factor(terms: Any, axial: Any, in_plane: Any, moment_squared: Any) -> Any:
    """Qf, not below zero. This serves arrays and, compiled, the kernels' lanes."""
    return np.maximum(
        1.0 + (terms[0] - terms[2] * axial) * axial - terms[1] * in_plane - terms[3] * moment_squared, 0.0
    )


@dataclass(frozen=True, eq=False)
class JointStrength:
    """The strength of a `brace` at `angle` degrees to its `chord`, with no resistance factor.

    It is the characteristic strength after `code`. With `mean` it is that of tests instead, for a pushover, and is
    the same for every code. Outside the equations' range it is the lower of those with the actual and the limiting
    parameters. A can has its effective `can_length` (m), in a chord of `nominal_thickness` (m).

    Chord forces are (N, Mi, Mo), averaged over the two sides of the joint. N is positive in tension, and Mi where it
    compresses the chord under the brace.
    """

    chord: Tube
    brace: Tube
    _: KW_ONLY
    angle: Value
    code: str = "iso19902_2020"
    mean: bool = False
    can_length: Value | None = None
    nominal_thickness: Value | None = None

    def __post_init__(self) -> None:
        one_of("code", self.code, RESISTANCE_FACTORS)
        if not isinstance(self.chord, Tube) or not isinstance(self.brace, Tube):
            raise InputError("a joint's chord and brace must be tubes")
        if (self.can_length is None) != (self.nominal_thickness is None):
            raise InputError("a can takes both can_length and nominal_thickness")
        assign(self, angle=number("the brace's angle", self.angle, above=0, at_most=90))
        yield_strength(self.chord)

    @property
    def beta(self) -> Value:
        """The brace's diameter over the chord's."""
        return self.brace.diameter / self.chord.diameter

    @property
    def gamma(self) -> Value:
        """The chord's radius over its wall."""
        return self.chord.diameter / (2 * self.chord.thickness)

    @property
    def tau(self) -> Value:
        """The brace's wall over the chord's."""
        return self.brace.thickness / self.chord.thickness

    @property
    def _rules(self) -> str:
        return "api_wsd" if self.mean else self.code

    @property
    def _yield(self) -> Value:
        tensile, strength = self.chord.material.tensile_strength, yield_strength(self.chord)
        capped = tensile is not None and self.code != "norsok_n004" and not self.mean
        return np.minimum(strength, 0.8 * tensile) if tensile is not None and capped else strength

    def basic(self, action: str, gap: Value = np.inf) -> Value:
        """The strength in N or N·m under one of `ACTIONS`, on an unloaded chord. K takes the `gap` in m."""
        beta, gamma = np.minimum(self.beta, 1.0), self.gamma
        factor = self._strength_factor(one_of("action", action, ACTIONS), beta, gamma, gap)
        if np.any((beta < BETA[0]) | (gamma < GAMMA[0]) | (gamma > GAMMA[1])):
            factor = np.minimum(
                factor, self._strength_factor(action, np.clip(beta, *BETA), np.clip(gamma, *GAMMA), gap)
            )
        sine = np.sin(np.radians(np.maximum(self.angle, LEAST_ANGLE)))
        strength = np.minimum(self._yield, MOST_YIELD) * self.chord.thickness**2 / sine * factor
        if action in ("in_plane", "out_of_plane"):
            strength = strength * np.minimum(self.brace.diameter, self.chord.diameter)
        elif action != "k" and self.can_length is not None and self.nominal_thickness is not None:
            reach = np.where(beta > 0.9, (4 * beta - 3) / 1.5, 1 / 2.5) * self.can_length / self.chord.diameter
            share, thinner = np.minimum(reach, 1), np.minimum(self.nominal_thickness / self.chord.thickness, 1)
            strength = strength * (share + (1 - share) * thinner**2)
        return strength * (MEAN_BIAS[action] if self.mean else 1.0)

    def _strength_factor(self, action: str, beta: Any, gamma: Any, gap: Value) -> Any:
        """Qu."""
        old, wide = self._rules == "iso19902_2007", np.maximum(beta, 0.6)
        geometric = np.where(beta > 0.6, 0.3 / (wide * (1 - 0.833 * wide)), 1.0)
        match action:
            case "k":
                plain = (1.9 + 19 * beta) * geometric**0.5 if old else np.minimum(16 + 1.2 * gamma, 40) * beta**1.2
                return plain * self._gap_factor(gamma, gap)
            case "y_tension":
                return 30 * beta
            case "y_compression":
                return (1.9 + 19 * beta) * geometric**0.5 if old else 2.8 + np.minimum(20 + 0.8 * gamma, 36) * beta**1.6
            case "x_tension" if old or self._rules == "api_wsd":
                return np.where(beta > 0.9, np.maximum(20.7 + (beta - 0.9) * (17 * gamma - 220), 0), 23 * beta)
            case "x_tension":
                return 6.4 * gamma ** (0.6 * beta**2)
            case "x_compression":
                return (2.8 + (12 + 0.1 * gamma) * beta) * geometric
            case "in_plane":
                return 4.5 * beta * gamma**0.5 if old else (5 + 0.7 * gamma) * beta**1.2
        return 3.2 * gamma ** (0.5 * beta**2) if old else 2.5 + (4.5 + 0.2 * gamma) * beta**2.6

    def _gap_factor(self, gamma: Any, gap: Value) -> Any:
        """Qg: linear between its values at a small gap and at a small overlap."""
        diameter, wall = self.chord.diameter, self.chord.thickness
        if self._rules == "iso19902_2007":
            edge = 2 * wall
            apart = 1.9 - 0.7 * np.sqrt(np.maximum(gap, edge) / (gamma * wall))
        else:
            edge = 0.05 * diameter
            apart = 1 + 0.2 * (1 - 2.8 * np.clip(gap, edge, diameter) / diameter) ** 3
        strengths = 1.0 if self.brace.material.yield_strength is None else yield_strength(self.brace) / self._yield
        overlapped = 0.13 + 0.65 * self.tau * strengths * np.sqrt(gamma)
        return overlapped + (np.maximum(apart, 1) - overlapped) * (np.clip(gap / edge, -1, 1) + 1) / 2

    def chord_terms(self, action: str) -> ChordTerms:
        """How the chord's forces lower the strength under one of `ACTIONS`."""
        chord, rules, kind = self.chord, self._rules, one_of("action", action, ACTIONS).split("_")[0]
        force, moment = chord.area * self._yield, plastic_modulus(chord) * self._yield
        if rules == "iso19902_2007":
            weight = 1.05**2 * {"in": 0.045, "out": 0.021}.get(kind, 0.030)
            on_force, on_moment = {"y": (25, 11), "x": (20, 22), "k": (14, 43)}.get(kind, (25, 43))
            return ChordTerms(0.0, 0.0, weight * on_force / force**2, weight * on_moment / moment**2)
        first, second, third = {"k": (0.2, 0.2, 0.3), "y": (0.3, 0.0, 0.8)}.get(kind, (0.2, 0.0, 0.4))
        c1: Any = first
        c3: Any = third
        if kind == "x":
            narrow, equal = (0.2, 0.5), (-0.2, 0.2)
            if action == "x_tension" and rules != "api_wsd":
                narrow, equal = (0.0, 0.4) if rules == "norsok_n004" else narrow, (0.2, 0.2)
            share = np.clip((self.beta - 0.9) / 0.1, 0, 1)
            c1, c3 = (low + (high - low) * share for low, high in zip(narrow, equal, strict=True))
        plastic = 1.0
        if rules == "norsok_n004":
            moment, plastic = 2 * chord.inertia_y / chord.diameter * self._yield, 1.62
        return ChordTerms(c1 / force, second / (plastic * moment), c3 / force**2, c3 / (plastic * moment**2))

    def _loaded(self, action: str, chord_forces: Sequence[Value], gap: Value = np.inf) -> Any:
        axial, in_plane, out_of_plane = chord_forces
        factor = chord_factor(self.chord_terms(action), axial, in_plane, in_plane**2 + out_of_plane**2)
        return self.basic(action, gap) * factor

    def capacities(
        self,
        axial: Value,
        *,
        k: Sequence[tuple[Value, Value]] = (),
        x: Value = 0.0,
        chord_forces: Sequence[Value] = (0.0, 0.0, 0.0),
    ) -> tuple[Value, Value, Value]:
        """The strengths in axial force (N), in-plane and out-of-plane bending (N·m). Only the sign of `axial` counts.

        `k` holds a (share, gap) for each brace that balances this one, and `x` is the X share. The rest is Y.
        """
        total = sum(share * self._loaded("k", chord_forces, gap) for share, gap in k)
        for kind, share in (("x", x), ("y", 1 - x - sum(share for share, _ in k))):
            pulled, pushed = (self._loaded(f"{kind}_{sense}", chord_forces) for sense in ("tension", "compression"))
            total = total + share * np.where(np.greater(axial, 0), pulled, pushed)
        return total, self._loaded("in_plane", chord_forces), self._loaded("out_of_plane", chord_forces)

    def factors(self, storm: bool = False) -> tuple[float, float]:
        """The code's resistance factor, and its factor on the chord's forces. `storm` is API's one-third increase."""
        if self.mean:
            return 1.0, 1.0
        factor = API_STORM_FACTOR if storm and self.code == "api_wsd" else RESISTANCE_FACTORS[self.code]
        return factor, factor if self.code == "api_wsd" else 1.0

    def utilisation(
        self,
        forces: Sequence[Value],
        *,
        k: Sequence[tuple[Value, Value]] = (),
        x: Value = 0.0,
        chord_forces: Sequence[Value] = (0.0, 0.0, 0.0),
        storm: bool = False,
    ) -> Value:
        """The unity check under the brace's (N, Mi, Mo), with the code's resistance factor.

        It is infinite where the chord's own forces leave the joint no strength.
        """
        resistance, on_chord = self.factors(storm)
        strengths = self.capacities(forces[0], k=k, x=x, chord_forces=[on_chord * force for force in chord_forces])
        with np.errstate(divide="ignore", invalid="ignore"):
            axial, in_plane, out = (resistance * np.abs(f) / s for f, s in zip(forces, strengths, strict=True))
        spent = (strengths[0] <= 0) | (strengths[1] <= 0) | (strengths[2] <= 0)
        return np.where(spent, np.inf, axial + in_plane**2 + out)[()]

    def outside(self, gap: Value = np.inf) -> dict[str, Any]:
        """The limits of the equations that the joint is beyond, each with whether each sample is."""
        low, high = 1 - _ROUNDING, 1 + _ROUNDING
        limits = {
            f"β is outside {BETA[0]:g} to {BETA[1]:g}": (self.beta < BETA[0] * low) | (self.beta > BETA[1] * high),
            f"γ is outside {GAMMA[0]:g} to {GAMMA[1]:g}": (self.gamma < GAMMA[0] * low)
            | (self.gamma > GAMMA[1] * high),
            f"the angle is below {LEAST_ANGLE:g}°": self.angle < LEAST_ANGLE * low,
            f"the overlap is above {-LEAST_GAP:g} D": gap < LEAST_GAP * self.chord.diameter,
            f"the chord's yield strength is above {MOST_YIELD / 1e6:g} MPa": yield_strength(self.chord) > MOST_YIELD,
            "τ is above 1": (self.tau > high) & self.code.startswith("iso"),
        }
        return {limit: beyond for limit, beyond in limits.items() if np.any(beyond)}
