"""Efthymiou's SCFs for X, K and KT joints (1988), as in DNV-RP-C203, April 2016, and API RP 2A-WSD, annex B.8.

Neither the paper nor the standards were opened: the equations were checked against three transcriptions of them. The
equations of T and Y joints, which these build on, are in `seaframe.elements`. Outside its range, each factor is the
larger of those with the actual and with the limiting parameters. Arrays of factors end with the axes (side, kind):
the chord's side and the brace's, and then crown, saddle, in-plane and out-of-plane.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..common.errors import InputError
from ..common.samples import Array, Value, number
from ..elements import Tube
from ..elements.hot_spots import (
    CROWN,
    IN_PLANE,
    SADDLE,
    JointFactors,
    Ratios,
    as_factors,
    outside,
    table_of,
    warn_outside,
)

_DEEP_OVERLAP = 0.3
"""Of the brace's footprint. Beyond it, in-plane bending loads the chord more."""


def x_table(ratios: Ratios, balanced: bool = True) -> Array:
    """An X joint, with loads that pass through the chord or on this brace alone."""

    def table(own: Ratios) -> Array:
        beta, gamma, tau, sine = own.beta, own.gamma, own.tau, own.sine
        factors = own.y_table()
        if not balanced:
            factors[..., SADDLE] *= np.asarray(1 - 0.26 * beta**3)[..., None]
            return factors
        chord_saddle = 3.87 * gamma * tau * beta * (1.10 - beta**1.8) * sine**1.7
        brace_saddle = 1 + 1.9 * gamma * tau**0.5 * beta**0.9 * (1.09 - beta**1.7) * sine**2.5
        out = gamma * tau * beta * (1.56 - 1.34 * beta**4) * sine**1.6 * own.short_bending
        chord = (own.crowns[0], chord_saddle * own.short_axial, factors[..., 0, IN_PLANE], out)
        brace = (own.crowns[1], brace_saddle * own.short_axial, factors[..., 1, IN_PLANE], out * own.brace_share)
        return table_of(chord, brace)

    return np.maximum(table(ratios), table(ratios.limited()))


class Row(NamedTuple):
    """Braces side by side in one plane, in order along the chord, and the `gaps` between them over its diameter."""

    braces: Sequence[Ratios]
    gaps: Sequence[Value]

    def gap_limits(self, index: int) -> tuple[Value, float]:
        one, other = (-0.6 * own.beta / own.sine for own in self.braces[index : index + 2])
        return np.maximum(one, other), 1.0

    def outside(self) -> list[tuple[int, str, float, str]]:
        """The gaps that are out of range, each after the place of the first of its two braces."""
        found = [
            outside("ζ, the gap over the chord's diameter,", gap, *self.gap_limits(n))
            for n, gap in enumerate(self.gaps)
        ]
        return [(place, *fault[:3]) for place, faults in enumerate(found) for fault in faults]

    def worst(self, factors: Callable[["Row"], Array]) -> Array:
        gaps = [np.clip(gap, *self.gap_limits(index)) for index, gap in enumerate(self.gaps)]
        return np.maximum(factors(self), factors(Row([own.limited() for own in self.braces], gaps)))

    def _between(self, one: int, other: int) -> Any:
        low, high = sorted((one, other))
        return sum(self.gaps[low:high]) + sum(own.beta for own in self.braces[low + 1 : high])

    def _extremes(self, name: str) -> tuple[Array, Array]:
        values = np.broadcast_arrays(*(getattr(own, name) for own in self.braces))
        return np.min(values, axis=0), np.max(values, axis=0)

    def _inner(self, index: int) -> bool:
        return 0 < index < len(self.braces) - 1

    def balanced(self, index: int) -> Array:
        """One brace's factors when the axial forces balance and all the braces bend the same way."""
        own, last = self.braces[index], len(self.braces) - 1
        beta, gamma, tau, sine = own.beta, own.gamma, own.tau, own.sine
        gap = np.maximum(self.gaps[index - 1], self.gaps[index]) if self._inner(index) else self._between(0, last)
        (least, most), (narrowest, widest) = self._extremes("angle"), self._extremes("beta")
        spread = (np.sin(np.radians(most)) / np.sin(np.radians(least)) * widest / narrowest) ** 0.3
        chord = tau**0.9 * np.sqrt(gamma) * (0.67 - beta**2 + 1.16 * beta) * sine * spread
        chord = chord * (1.64 + 0.29 * beta**-0.38 * np.arctan(8 * gap))
        brace = 1 + chord * (1.97 - 1.57 * beta**0.25) * tau**-0.14 * sine**0.7

        lapped: Any = 0.0  # 1 for the through brace, which is the stouter, and a half for the one that laps it
        deep: Any = False
        for other in {max(index - 1, 0), min(index + 1, last)} - {index}:
            overlap, rival = -self._between(index, other), self.braces[other]
            lapped = np.maximum(lapped, (overlap > 0) * np.where(beta * tau >= rival.beta * rival.tau, 1.0, 0.5))
            deep = deep | (overlap > _DEEP_OVERLAP * beta / sine)
        opening = np.abs(np.sin(np.radians(least + most))) ** 1.8 * (0.131 - 0.084 * np.arctan(14 * gap + 4.2 * beta))
        brace = brace + lapped * beta**1.5 * np.sqrt(gamma) * tau**-1.22 * opening
        bent, out = own.y_table()[..., IN_PLANE], self.out_of_plane(index).sum(axis=-1)
        return table_of(
            (chord, chord, bent[..., 0] * np.where(deep, 1.2, 1.0), out),
            (brace, brace, bent[..., 1] * np.where(lapped > 0, 0.9 + 0.4 * beta, 1.0), out * own.brace_share),
        )

    def alone(self, index: int) -> Array:
        """One brace's factors when no other is loaded."""
        own, balanced = self.braces[index], self.balanced(index)
        out, axial = self.out_of_plane(index)[..., index], own.y_table()
        sides = zip(np.moveaxis(axial, -2, 0), np.moveaxis(balanced, -2, 0), (out, out * own.brace_share), strict=True)
        return table_of(*((y[..., CROWN], y[..., SADDLE], k[..., IN_PLANE], swung) for y, k, swung in sides))

    def out_of_plane(self, index: int) -> Array:
        """The stress at the chord's saddle under one brace, for a unit nominal stress in each: (..., braces)."""
        own, terms = self.braces[index], {}
        first = own.out_of_plane
        for place, other in enumerate(self.braces):
            if place != index:
                apart = 1 + self._between(index, place) * own.sine / own.beta
                shielded = 0.08 * np.sqrt(own.gamma) * np.exp(-0.8 * apart)
                power = (other.beta / own.beta) ** 2 if self._inner(index) else 1.0
                first = first * np.maximum(1 - shielded * np.sqrt(other.beta), 0.0) ** power
                carried = 2.05 * np.sqrt(self._extremes("beta")[1]) * np.exp(-1.3 * apart)
                terms[place] = other.out_of_plane * (1 - shielded * np.sqrt(own.beta)) * carried
        short = 1 - (own.alpha < 12) * 1.07 * own.beta**1.88 * np.exp(-0.16 * own.gamma**-1.06 * own.alpha**2.4)
        rest = first * (short - own.short_bending) / len(terms)
        terms = {place: term * short + rest for place, term in terms.items()} | {index: first * own.short_bending}
        return np.stack(np.broadcast_arrays(*(terms[place] for place in range(len(terms)))), axis=-1)


def x_joint_factors(
    chord: Tube, brace: Tube, *, angle: Value, chord_length: Value, fixity: Value = 0.7, balanced: bool = True
) -> JointFactors:
    """The SCFs of an X joint, whose loads pass through the chord if `balanced`, and are otherwise on one brace alone.

    The other arguments are those of `seaframe.elements.efthymiou_factors`.
    """
    ratios = Ratios.of(chord, brace, angle, chord_length, fixity)
    warn_outside(ratios.outside())
    return as_factors(x_table(ratios, balanced))


def k_joint_factors(
    chord: Tube,
    braces: Sequence[Tube],
    *,
    angles: Sequence[Value],
    gaps: Sequence[Value],
    chord_length: Value,
    fixity: Value = 0.7,
    balanced: bool = True,
) -> tuple[JointFactors, ...]:
    """The SCFs of each of the two `braces` of a K joint or the three of a KT, in their order along the chord.

    `gaps` (m) are between neighbours, and negative for an overlap. If `balanced`, the axial forces balance and all the
    braces bend the same way out of plane. Otherwise each brace's factors are for loads on it alone.
    """
    if not len(braces) == len(angles) == len(gaps) + 1 or len(braces) not in (2, 3):
        raise InputError("give two braces with one gap, or three with two, and an angle for each brace")
    ratios = [Ratios.of(chord, tube, angle, chord_length, fixity) for tube, angle in zip(braces, angles, strict=True)]
    row = Row(ratios, [number("a gap", gap) / chord.diameter for gap in gaps])
    warn_outside([fault for own in ratios for fault in own.outside()] + [(*fault[1:], 0) for fault in row.outside()])
    factors = Row.balanced if balanced else Row.alone
    return tuple(as_factors(row.worst(functools.partial(factors, index=index))) for index in range(len(braces)))
