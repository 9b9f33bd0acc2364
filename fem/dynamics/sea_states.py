"""Sea states: the scatter diagram that users give, and the flat table that the frequency domain solves."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.errors import InputError
from ...common.samples import Array, assign, number
from ...loads import Irregular

_DIRECTIONS = 7
"""Gauss points in a spread of headings."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ScatterDiagram:
    """JONSWAP sea states, by lists of `significant_height` (m), `peak_period` (s) and `probability`.

    Every state comes from each of `headings` (degrees), for `heading_shares` of its time, which are equal by default.
    Probabilities and shares may be counts or percentages: each list is scaled to add up to 1. The seas are
    long-crested, unless `spreading` gives the power n of a cosⁿ spread about each heading.
    """

    significant_height: Any
    peak_period: Any
    probability: Any
    headings: Any = (0.0,)
    heading_shares: Any = None
    gamma: float = 3.3
    spreading: float | None = None

    def __post_init__(self) -> None:
        headings = listed("headings", self.headings, signed=True)
        shares = np.ones(headings.size) if self.heading_shares is None else self.heading_shares
        height = listed("significant_height", self.significant_height)
        period = listed("peak_period", self.peak_period, height.size)
        if not (period.min() >= 2 and period.max() <= 25):
            raise InputError(f"peak periods must be from 2 to 25 s, not from {period.min():g} to {period.max():g}")
        probability = listed("probability", self.probability, height.size)
        shares = listed("heading_shares", shares, headings.size)
        if np.ndim(self.gamma) or (self.spreading is not None and np.ndim(self.spreading)):
            raise InputError("gamma and spreading must each be one number")
        assign(self, significant_height=height, peak_period=period, probability=probability / probability.sum())
        assign(self, headings=headings, heading_shares=shares / shares.sum())
        assign(self, gamma=number("gamma", self.gamma, at_least=1))
        if self.spreading is not None:
            assign(self, spreading=number("spreading", self.spreading, at_least=0, at_most=1000))

    def density(self, frequency: Array) -> Array:
        """The wave spectra in m²/Hz at each `frequency` (Hz), of shape (sea states, frequencies)."""
        height, period = self.significant_height, self.peak_period
        states = Irregular(
            significant_height=height, peak_period=period, gamma=self.gamma, seed=0, cutoff=10, duration=100 * period
        )
        return np.atleast_2d(states.density(frequency))


def listed(name: str, values: ArrayLike, size: int | None = None, signed: bool = False) -> Array:
    """Check a list of numbers."""
    array = np.atleast_1d(np.array(values, dtype=float))
    if array.ndim != 1 or not array.size or array.size != (size or array.size) or not np.isfinite(array).all():
        raise InputError(f"{name} must be a list of {size or 'some'} finite numbers, not {values!r:.80}")
    if not signed and (array.min() < 0 or array.max() == 0):
        raise InputError(f"{name} must not be negative, nor all zero, but it is {values!r:.80}")
    return array


@dataclass(frozen=True, eq=False)
class States:
    """A row for each sea state from each heading. `density` is (states, frequencies), in m²/Hz."""

    significant_height: Array
    peak_period: Array
    heading: Array
    probability: Array
    density: Array

    @classmethod
    def of(cls, scatter: ScatterDiagram, frequencies: Array) -> "States":
        """The whole diagram for its first heading, then for the next."""
        if not isinstance(scatter, ScatterDiagram):
            raise InputError(f"the sea states must be a ScatterDiagram, not {scatter!r:.80}")
        count = scatter.headings.size
        return cls(
            np.tile(scatter.significant_height, count),
            np.tile(scatter.peak_period, count),
            np.repeat(scatter.headings, scatter.probability.size),
            np.outer(scatter.heading_shares, scatter.probability).ravel(),
            np.tile(scatter.density(frequencies), (count, 1)),
        )

    def __len__(self) -> int:
        return len(self.heading)

    def only(self, rows: Array) -> "States":
        return States(*(getattr(self, field.name)[rows] for field in fields(self)))

    def groups(self) -> list[Array]:
        """The rows that are solved together: those of one heading. States that never occur are kept apart."""
        keys = np.unique(np.column_stack([self.heading, self.probability > 0]), axis=0, return_inverse=True)[1].ravel()
        return [np.flatnonzero(keys == key) for key in range(keys.max() + 1)]


def directions(spreading: float | None) -> tuple[Array, Array]:
    """Angles from the mean heading in degrees, and their shares of the energy."""
    if spreading is None:
        return np.zeros(1), np.ones(1)
    from scipy.special import roots_jacobi

    sines, shares = roots_jacobi(_DIRECTIONS, (spreading - 1) / 2, (spreading - 1) / 2)
    return np.degrees(np.arcsin(sines)), shares / shares.sum()
