"""The stress ranges of one year, from a history, from spectra or from a long-term distribution.

All three are mixtures of Weibull distributions: Rayleigh's has shape 2, the exponential shape 1, and a counted range an
infinite shape. Fatigue needs only their partial moments, which are incomplete gamma functions (JCSS Probabilistic
Model Code, part 3, "Fatigue models for metallic structures", annex B).
"""

import dataclasses
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ...common.errors import InputError, one_of
from ...common.samples import TABLE, Array, Value, number, sample_count
from .unit_slips import check_size

YEAR = 365.25 * 86400.0
"""s."""

_FEWEST_PARTS, _NUMBERS = 64, 2**18
"""Parts are summed in blocks of so many at least, and of about so many numbers over all samples."""


@dataclass(frozen=True, eq=False, repr=False)
class StressRanges:
    """The stress ranges of a year at one point. Make it with `weibull_ranges`, `spectral_ranges` or `counted_ranges`.

    Each array has shape (parts,) or (samples, parts). A part has `cycles` a year, whose ranges follow Weibull's
    distribution with `scale` (Pa) times `factor`, and `shape`.
    """

    cycles: Array = field(metadata=TABLE)
    scale: Array = field(metadata=TABLE)
    shape: Array = field(metadata=TABLE)
    factor: Value = 1.0

    def scaled(self, factor: Value) -> "StressRanges":
        """These ranges times a concentration factor, or times the uncertainty of the stress analysis."""
        factor = number("the factor on stress", factor, at_least=0)
        sample_count(factor, self.factor, *(part[:, 0] for part in self._parts() if part.ndim == 2))
        return dataclasses.replace(self, factor=self.factor * factor)

    def moment(self, exponent: Value, *, above: Value | None = None, below: Value | None = None) -> Any:
        """The sum over a year's cycles of range ** exponent, in Pa ** exponent, between optional bounds in Pa."""
        from scipy.special import gamma, gammainc, gammaincc

        power = np.asarray(exponent, dtype=float)[..., None]
        factor = np.asarray(self.factor)[..., None]
        total: Any = 0.0
        parts = self._parts()
        block = max(_FEWEST_PARTS, _NUMBERS // max(power.size, factor.size, *(part[..., 0].size for part in parts)))
        for start in range(0, parts[0].shape[-1], block):
            cycles, scale, shape = (part[..., start : start + block] for part in parts)
            order = 1 + power / shape
            share: Any = 1.0
            with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
                if above is not None:
                    share = gammaincc(order, _reduced(above, scale * factor, shape))
                if below is not None:
                    share = share - 1 + gammainc(order, _reduced(below, scale * factor, shape))
            total = total + np.sum(cycles * scale**power * gamma(order) * share, axis=-1)
        return (total * np.asarray(self.factor) ** exponent)[()]

    def equivalent(self, exponent: Value = 3.0) -> Any:
        """The constant range, Pa, that does the same damage in as many cycles on a curve of one slope."""
        return (self.moment(exponent) / np.maximum(self.moment(0.0), 1e-300)) ** (1 / exponent)

    def _parts(self) -> tuple[Array, ...]:
        return self.cycles, self.scale, self.shape

    def __repr__(self) -> str:
        cycles, stress = np.nanmean(self.moment(0.0)), np.nanmean(self.equivalent())
        return f"StressRanges({cycles:.3g} cycles a year, equivalent to {stress / 1e6:.3g} MPa on a slope of 3)"


def _reduced(bound: Value, scale: Array, shape: Array) -> Array:
    """(bound / scale) ** shape. A counted range that equals the bound is above it."""
    ratio = np.asarray(bound)[..., None] / scale
    return np.where(np.isinf(shape) & (ratio == 1), 0.0, ratio**shape)


def weibull_ranges(
    *, shape: Value, cycles: Value, scale: Value | None = None, largest: Value | None = None, years: Value = 1.0
) -> StressRanges:
    """A long-term Weibull distribution, with `cycles` a year.

    Give its `scale` (Pa), or the `largest` range (Pa): the one that is exceeded once in `years`, on average.
    """
    shape = number("shape", shape, at_least=0.1)
    cycles = number("cycles", cycles, above=1)
    if (scale is None) == (largest is None):
        raise InputError("give Weibull stress ranges either a scale or their largest range")
    sample_count(shape, cycles, scale, largest, years)
    name, given = ("largest", largest) if scale is None else ("scale", scale)
    if scale is None:
        total = number("cycles times years", cycles * number("years", years, above=0), above=1)
        scale = number("largest", largest, at_least=0) / np.log(total) ** (1 / shape)
    scale = number("scale", scale, at_least=0)
    check_size(name, given)
    return StressRanges(np.asarray(cycles)[..., None], np.asarray(scale)[..., None], np.asarray(shape)[..., None])


def spectral_ranges(
    frequencies: ArrayLike, spectrum: ArrayLike, *, probability: ArrayLike | None = None, method: str = "dirlik"
) -> StressRanges:
    """The ranges of a Gaussian stress, from its one-sided `spectrum` (Pa²/Hz) at rising `frequencies` (Hz).

    `spectrum` has shape (frequencies,), or (sea states, frequencies) with the `probability` of each state as a share
    of the year. Either may have a leading sample axis. `method` is "narrow_band" (Rayleigh ranges at the rate of zero
    crossings) or "dirlik". Dirlik's thesis (1985) was not opened; the formula was checked against the FLife library.
    """
    hertz, density = np.asarray(frequencies, dtype=float), np.asarray(spectrum, dtype=float)
    if hertz.ndim != 1 or hertz.size < 2 or not (hertz[0] >= 0 and (np.diff(hertz) > 0).all()):
        raise InputError("frequencies must be a rising list of at least two numbers, none of them negative")
    share = np.atleast_1d(np.asarray(1.0 if probability is None else probability, dtype=float))
    if probability is None and density.ndim:
        density = density[..., None, :]
    if density.ndim not in (2, 3) or density.shape[-2:] != (share.size, hertz.size):
        raise InputError(
            f"a spectrum of shape {np.shape(spectrum)} does not fit {hertz.size} frequencies and {share.size} states"
        )
    if (density < 0).any():
        raise InputError(f"a spectrum cannot be negative, but it reaches {np.nanmin(density):g}")
    if not ((share >= 0).all() and share.sum() <= 1 + 1e-6):
        raise InputError(f"probabilities must not be negative or add up to more than 1; their sum is {share.sum():g}")

    moments = [np.trapezoid(density * hertz**order, hertz) for order in (0, 1, 2, 4)]
    check_size("the spectrum's standard deviation", np.sqrt(moments[0].max(axis=-1)))
    return _gaussian(moments, share, method)


class Moments(Protocol):
    """A stress in some states, as `seaframe.fem.stress_spectra(...).moments(weld)` gives it."""

    @property
    def moments(self) -> Array:
        """Of orders 0, 1, 2 and 4 in Hz, (..., states, 4)."""

    @property
    def probability(self) -> Array:
        """(states,)."""

    @property
    def cubes(self) -> Array:
        """The mean cubed range over a Gaussian stress's, (..., states)."""

    @property
    def stretch(self) -> Array:
        """The ranges spread as a Rayleigh variable to this power, (..., states)."""


def moment_ranges(moments: Moments, *, method: str = "dirlik") -> StressRanges:
    """The ranges of a stress in sea states, from its spectral `moments` and with the higher peaks that drag gives it.

    `method` is that of `spectral_ranges`. A leading axis, such as that of the hot spots, becomes the sample axis.
    """
    from scipy.special import gamma

    if not all(hasattr(moments, name) for name in ("moments", "probability", "cubes", "stretch")):
        raise InputError(f"give the result of stress_spectra(...).moments(weld), not {moments!r:.60}")
    gaussian = _gaussian(list(np.moveaxis(moments.moments, -1, 0)), moments.probability, method)
    parts = gaussian.shape.size // moments.probability.size
    stretch = np.where(gaussian.shape == 2, np.tile(moments.stretch, parts), 1.0)
    cubes = np.tile(moments.cubes, parts) * gamma(1 + 3 / gaussian.shape) / gamma(1 + 3 * stretch / gaussian.shape)
    return StressRanges(gaussian.cycles, gaussian.scale * np.cbrt(cubes), gaussian.shape / stretch)


def _gaussian(moments: list[Array], share: Array, method: str) -> StressRanges:
    one_of("spectral method", method, ("dirlik", "narrow_band"))
    m0, m1, m2, m4 = moments
    still = m0 * m2 * m4 == 0
    m0, m1, m2, m4 = (np.where(still, 1.0, moment) for moment in (m0, m1, m2, m4))
    seconds = np.where(still, 0.0, share * YEAR)
    rayleigh = 2 * np.sqrt(2 * m0)
    if method == "narrow_band":
        return StressRanges(seconds * np.sqrt(m2 / m0), rayleigh, np.full(share.size, 2.0))

    # On a neutral axis the moments are rounding noise. Hölder's bounds hold for any spectrum, and keep the weights ≥ 0.
    m4 = np.maximum(m4, m2 * (m2 / m0))
    m1 = np.clip(m1, m2 * np.sqrt(m2 / m4), np.sqrt(m0 * m2))
    peak_rate = np.sqrt(m4 / m2)
    regularity = m2 / np.sqrt(m0 * m4)
    broad = regularity < 1 - 1e-7  # At 1 the formula is 0/0, and tends to Rayleigh's distribution.
    d1 = np.maximum(2 * (m1 / m0 / peak_rate - regularity**2) / (1 + regularity**2), 0.0) * broad
    rest = np.where(broad, 1 - regularity - d1 + d1**2, 1.0)
    r = (regularity - m1 / m0 / peak_rate - d1**2) / rest
    d2 = broad * rest / (1 - r)
    weights = [d1, d2, np.maximum(1 - d1 - d2, 0.0)]
    scales = [2.5 * d1 * np.sqrt(m0), np.abs(r) * rayleigh, rayleigh]  # Dirlik's Q reduces to 1.25 D1.
    return StressRanges(
        np.concatenate([weight * seconds * peak_rate for weight in weights], axis=-1),
        np.concatenate(scales, axis=-1),
        np.repeat([1.0, 2.0, 2.0], share.size),
    )


class Cycles(NamedTuple):
    """Counted cycles, in the order in which they close. A count is 1, or 0.5 for a half cycle."""

    ranges: Array
    means: Array
    counts: Array


def rainflow(history: ArrayLike) -> Cycles:
    """Count the cycles of one history by the three-point rainflow rule of ASTM E1049. The residue gives half cycles."""
    values = np.asarray(history, dtype=float)
    if values.ndim != 1 or values.size < 2:
        raise InputError(f"a history must be a list of at least two numbers, not an array of shape {values.shape}")
    if not np.isfinite(values).all():
        raise InputError(f"a history must be finite, but entry {np.argmin(np.isfinite(values)) + 1} is not")
    values = values[np.append(True, np.diff(values) != 0)]
    turning = np.ones(values.size, dtype=bool)
    turning[1:-1] = np.diff(np.sign(np.diff(values))) != 0

    found: list[tuple[float, float, float]] = []
    open_points: list[float] = []
    for point in values[turning].tolist():
        while len(open_points) >= 2 and abs(point - open_points[-1]) >= abs(open_points[-1] - open_points[-2]):
            if len(open_points) == 2:
                found.append((open_points.pop(0), open_points[0], 0.5))
            else:
                found.append((open_points.pop(), open_points.pop(), 1.0))
        open_points.append(point)
    found += [(start, end, 0.5) for start, end in pairwise(open_points)]
    first, second, counts = np.array(found).reshape(-1, 3).T
    return Cycles(np.abs(second - first), (first + second) / 2, counts)


def counted_ranges(history: ArrayLike, *, duration: Value, probability: Value = 1.0) -> StressRanges:
    """The rainflow ranges of a stress `history` (Pa) that lasts `duration` (s) and stands for a share of the year.

    `history` has shape (times,) or (samples, times). A sample whose history is not finite has no answer.
    """
    repeats = YEAR * number("probability", probability, at_least=0, at_most=1) / number("duration", duration, above=0)
    values = np.asarray(history, dtype=float)
    single = values.ndim != 2
    unusable = Cycles(*np.full((3, 1), np.nan))
    counted = (
        [rainflow(values)] if single else [rainflow(row) if np.isfinite(row).all() else unusable for row in values]
    )
    counts, ranges = np.zeros((2, len(counted), max(1, *(cycles.counts.size for cycles in counted))))
    for row, cycles in enumerate(counted):
        counts[row, : cycles.counts.size], ranges[row, : cycles.counts.size] = cycles.counts, cycles.ranges
    if single:
        counts, ranges = counts[0], ranges[0]
    check_size("the history's largest range", ranges.max(axis=-1))
    return StressRanges(counts * np.asarray(repeats)[..., None], ranges, np.full(ranges.shape[-1], np.inf))
