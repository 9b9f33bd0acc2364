"""Hot-spot stresses that vary: under regular waves, in the sea states of a scatter diagram, and in time."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.constants import COMPONENTS
from ...common.errors import ConvergenceError, InputError, collect_warnings, located, warn
from ...common.samples import Array, assign, number
from ...loads import Airy, Irregular
from ...loads.waves.dispersion import linear_wave_number
from ..dynamics.modal import modes
from ..dynamics.transients import transient
from ..model.model import Model
from ..model.responses import Response
from ..statics.analysis import static
from .welds import Weld

_PHASES = 24
_LOWEST, _HIGHEST, _SOLVED = 0.03, 0.7, 48
"""The band of a stress spectrum in Hz, and the number of frequencies in it at which the structure is solved."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ScatterDiagram:
    """Long-crested JONSWAP sea states, by lists of `significant_height` (m), `peak_period` (s) and `probability`.

    Every state comes from each of `headings` (degrees), for `heading_shares` of its time, which are equal by default.
    Probabilities and shares may be counts or percentages: each list is scaled to add up to 1.
    """

    significant_height: Any
    peak_period: Any
    probability: Any
    headings: Any = (0.0,)
    heading_shares: Any = None
    gamma: float = 3.3

    def __post_init__(self) -> None:
        headings = _listed("headings", self.headings, signed=True)
        shares = np.ones(headings.size) if self.heading_shares is None else self.heading_shares
        height = _listed("significant_height", self.significant_height)
        period = _listed("peak_period", self.peak_period, height.size)
        if not (period.min() >= 2 and period.max() <= 25):
            raise InputError(f"peak periods must be from 2 to 25 s, not from {period.min():g} to {period.max():g}")
        probability = _listed("probability", self.probability, height.size)
        shares = _listed("heading_shares", shares, headings.size)
        assign(self, significant_height=height, peak_period=period, probability=probability / probability.sum())
        assign(self, headings=headings, heading_shares=shares / shares.sum())
        assign(self, gamma=number("gamma", self.gamma, at_least=1))

    def density(self, frequency: Array) -> Array:
        """The wave spectra in m²/Hz at each `frequency` (Hz), of shape (sea states, frequencies)."""
        height, period = self.significant_height, self.peak_period
        states = Irregular(
            significant_height=height, peak_period=period, gamma=self.gamma, seed=0, cutoff=10, duration=100 * period
        )
        return np.atleast_2d(states.density(frequency))


def _listed(name: str, values: ArrayLike, size: int | None = None, signed: bool = False) -> Array:
    listed = np.atleast_1d(np.array(values, dtype=float))
    if listed.ndim != 1 or not listed.size or listed.size != (size or listed.size) or not np.isfinite(listed).all():
        raise InputError(f"{name} must be a list of {size or 'some'} finite numbers, not {values!r:.80}")
    if not signed and (listed.min() < 0 or listed.max() == 0):
        raise InputError(f"{name} must not be negative, nor all zero, but it is {values!r:.80}")
    return listed


def _units(model: Model, welds: Mapping[str, Weld]) -> dict[str, Array]:
    units = {}
    for name, weld in welds.items():
        with located(f"weld {name!r}"):
            units[name] = weld._stress_per_force(model)
    return units


def wave_stress_ranges(
    model: Model, welds: Mapping[str, Weld], *, height: ArrayLike, period: ArrayLike, heading: ArrayLike = 0.0
) -> dict[str, Array]:
    """The static stress range (Pa) at each hot spot as a linear wave passes, of shape (..., hot spots, waves).

    `height` (m), `period` (s) and `heading` are numbers, or lists with an entry for each wave. The model's sea gives
    the depth, the coefficients and the growth. Its own wave and its current are left out.
    """
    if model.sea is None:
        raise InputError("stress ranges under waves need the model to have a sea, for its depth and its coefficients")
    if model.samples:
        each = [
            wave_stress_ranges(model.sample(index), welds, height=height, period=period, heading=heading)
            for index in range(model.samples)
        ]
        return {name: np.stack([ranges[name] for ranges in each]) for name in welds}
    units = _units(model, welds)
    heights = _listed("height", height)
    waves = [heights, _listed("period", period), _listed("heading", heading, signed=True)]
    if len({part.size for part in waves} - {1}) > 1:
        raise InputError("height, period and heading must be numbers, or lists of one length")
    heights, periods, headings = (np.repeat(part, _PHASES) for part in np.broadcast_arrays(*waves))
    phases = np.arange(heights.size) % _PHASES * (360 / _PHASES)
    passing = model.copy()
    with collect_warnings() as log:
        wave = Airy(height=heights, period=periods, heading=headings, phase=phases)
        passing.sea = dataclasses.replace(model.sea, wave=wave, current=None)
        result = static(passing)
    if not np.all(result.usable):
        raise ConvergenceError(" ".join(["the structure has no answer under some fatigue waves.", *log.counts]))
    for message in log.counts:
        warn(f"Under the fatigue waves: {message}")
    stresses = {name: units[name] @ weld.forces(result).T for name, weld in welds.items()}
    return {name: np.ptp(stress.reshape(len(stress), -1, _PHASES), axis=-1) for name, stress in stresses.items()}


@dataclass(frozen=True, eq=False, repr=False)
class StressSpectra:
    """`spectra[weld]` is the stress spectrum in Pa²/Hz, of shape (..., hot spots, states, frequencies).

    A state is a sea state from one heading, and has a `probability`. `transfer[weld]` is the stress amplitude in Pa
    for each metre of wave amplitude, of shape (..., hot spots, headings, frequencies).
    """

    frequencies: Array
    probability: Array
    transfer: dict[str, Array]
    _waves: Array

    def __getitem__(self, weld: str) -> Array:
        spectra = self.transfer[weld][..., None, :] ** 2 * self._waves
        return spectra.reshape(*spectra.shape[:-3], -1, self.frequencies.size)

    def __repr__(self) -> str:
        return f"<StressSpectra of {len(self.transfer)} welds in {self.probability.size} states>"


def stress_spectra(
    model: Model,
    welds: Mapping[str, Weld],
    scatter: ScatterDiagram,
    *,
    steepness: float = 0.05,
    damping: float = 0.02,
    dynamic: bool = True,
) -> StressSpectra:
    """The spectra of hot-spot stress from 0.03 to 0.7 Hz, by transfer functions.

    Drag is made linear by solving each frequency with a wave of this `steepness` (height over length), but no higher
    than the diagram's highest sea state. If `dynamic`, the static stress is amplified as in an oscillator that has
    the structure's lowest natural frequency and this `damping` ratio.
    """
    if model.sea is None:
        raise InputError("stress spectra need the model to have a sea, for its depth and its coefficients")
    if np.ndim(steepness) or np.ndim(damping):
        raise InputError("steepness and damping must each be one number")
    steepness = number("steepness", steepness, above=0, at_most=0.14)
    damping = number("damping", damping, at_least=0.001, below=1)
    solved, depth = np.geomspace(_LOWEST, _HIGHEST, _SOLVED), np.nanmin(model.sea.water_depth)
    lengths = 2 * np.pi / linear_wave_number(2 * np.pi * solved, depth)
    linear = 39 * depth**3 / lengths**2  # Keeps long waves within the Ursell number at which linear theory holds.
    heights = np.minimum(np.minimum(steepness * lengths, linear), scatter.significant_height.max())
    count = scatter.headings.size
    ranges = wave_stress_ranges(
        model,
        welds,
        height=np.tile(heights, count),
        period=np.tile(1 / solved, count),
        heading=np.repeat(scatter.headings, _SOLVED),
    )

    frequencies = np.geomspace(_LOWEST, _HIGHEST, round(max(300, 6 / damping * dynamic)))
    between = np.array([np.interp(frequencies, solved, row) for row in np.diag(1 / heights)])
    gain: Any = 1.0
    if dynamic:
        ratio = frequencies / np.asarray(modes(model, 1).frequency(1))[..., None, None, None]
        gain = 1 / np.hypot(1 - ratio**2, 2 * damping * ratio)
    transfer = {name: part.reshape(*part.shape[:-1], count, -1) @ between * gain for name, part in ranges.items()}
    probability = np.outer(scatter.heading_shares, scatter.probability).ravel()
    return StressSpectra(frequencies, probability, transfer, scatter.density(frequencies))


def stress_histories(model: Model, welds: Mapping[str, Weld], **options: Any) -> dict[str, Array]:
    """The stress (Pa) at each hot spot in time, of shape (..., hot spots, steps + 1). `options` go to `transient`."""
    return histories_from(functools.partial(transient, model, **options), model, welds)


def histories_from(run: Callable[..., Any], model: Model, welds: Mapping[str, Weld]) -> dict[str, Array]:
    """As `stress_histories`, where `run(responses)` does the model's transient analysis."""
    units = _units(model, welds)
    responses = {
        f"{name}, {part}": Response(
            "member_force", member=weld.member, node=weld.node, component=part, over_time="history"
        )
        for name, weld in welds.items()
        for part in COMPONENTS
    }
    result = run(responses)
    return {name: units[name] @ np.stack([result[f"{name}, {part}"] for part in COMPONENTS], axis=-2) for name in welds}
