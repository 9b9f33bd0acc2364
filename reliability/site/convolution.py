"""How often a single wave or crest is passed: Forristall's distributions, summed over storms.

As Tromans and Vanderschuren do, it treats a storm as one event, since its sea states are far from independent. The
highest observed storms are scaled to every peak Hs, at their own steepness, and the fitted tail weighs those peaks.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import RectBivariateSpline

from ...common.samples import Array
from .forristall import HEIGHT_POWER, HEIGHT_SCALE, crest_parameters, mean_period_ratio, zero_crossing_ratio
from .record import SeaRecord
from .storm_peaks import StormPeaks, Tail

_SHAPES = 40
"""The number of the highest storms that stand for all."""
_LEAST_SHARE = 0.5
"""States below this share of a storm's peak never hold its highest wave."""
_PEAKS, _LEVELS, _NODES = 1200, 420, 14
_RANGE = (0.02, 60.0)
"""Of the peaks that are summed over, in thresholds. Higher ones count as the last."""
_RATIOS = np.linspace(0.2, 5.0, 97)
"""Of a wave or a crest to its storm's peak Hs."""
_TINY = 1e-300


@dataclass(frozen=True)
class Crests:
    """Where crests are meant, and not heights."""

    depth: float
    long_crested: bool


def _weibull(height: Array, crossing: Array, gamma: float, crests: Crests | None) -> tuple[Array, Array | float]:
    """The scale and the power of single waves in sea states of this Hs and Tz."""
    if crests is None:
        return HEIGHT_SCALE * height, HEIGHT_POWER
    period = crossing * mean_period_ratio(gamma) / zero_crossing_ratio(gamma)
    scale, power = crest_parameters(height, period, crests.depth, crests.long_crested)
    return scale * height, power


def _passing(levels: Array, scale: Array, power: Array | float) -> Array:
    return np.exp(-((levels[:, None] / scale) ** power))


def storm_numbers(storms: StormPeaks) -> Array:
    """The storm of each state, or -1. A storm takes half the gap on each side of its time over the threshold."""
    hours, half = storms._hours, storms.storm_gap_hours / 2
    number = np.searchsorted(hours[storms._firsts] - half, hours, side="right") - 1
    return np.where((number >= 0) & (hours <= hours[storms._lasts][number] + half), number, -1)


class Convolution:
    """`chance` (levels, peaks) is that of a storm with that peak Hs having a wave above that level."""

    def __init__(self, storms: StormPeaks, crests: Crests | None = None) -> None:
        self.record, self.crests = storms.record, crests
        self.edges = storms.threshold * np.geomspace(*_RANGE, _PEAKS + 1)
        self.peaks = np.sqrt(self.edges[1:] * self.edges[:-1])
        self.levels = storms.threshold * np.geomspace(2 * _RANGE[0], _RANGE[1] / 2, _LEVELS) * (1 if crests else 2)
        self.chance = self._chances(storms)

    def _chances(self, storms: StormPeaks) -> Array:
        record, number = self.record, storm_numbers(storms)
        highest = np.argsort(storms.peaks)[-_SHAPES:]
        rows = np.flatnonzero(np.isin(number, highest) & (record.height > _LEAST_SHARE * storms.peaks[number]))
        peak, firsts = storms.peaks[number[rows]], np.flatnonzero(np.diff(number[rows], prepend=-1))
        nodes, table = np.geomspace(self.peaks[0], self.peaks[-1], _NODES * (3 if self.crests else 1)), []
        for node in nodes:
            crossing = record.zero_crossing_period[rows] * np.sqrt(node / peak)
            single = _weibull(record.height[rows] * node / peak, crossing, record.gamma, self.crests)
            waves = _passing(_RATIOS * node, *single) * (3600 * record.hours[rows] / crossing)
            table.append(np.log(_TINY - np.expm1(-np.add.reduceat(waves, firsts, axis=1)).mean(axis=1)))
        spline = RectBivariateSpline(np.log(nodes), _RATIOS, np.array(table), kx=1)
        ratios = self.levels[:, None] / self.peaks
        near = (ratios > _RATIOS[0]) & (ratios < _RATIOS[-1])
        chance = (ratios <= _RATIOS[0]).astype(float)
        logs = np.broadcast_to(np.log(self.peaks), ratios.shape)
        chance[near] = np.exp(np.minimum(spline.ev(logs[near], ratios[near]), 0))
        return np.minimum.accumulate(chance, axis=0)

    def masses(self, tail: Tail) -> Array:
        """Storms a year in each class of peaks: (peaks, draws or 1)."""
        law, edges = tail.peaks, self.edges[:, None]
        # The exponential tail has a thousand draws in each sector, and its closed form is far quicker.
        above = law.sf(edges) if np.any(law.shape) else np.exp(np.minimum(law.location - edges, 0) / law.scale)
        above[-1] = 0
        return -np.diff(above, axis=0) * tail.rate

    def rates(self, tail: Tail) -> Array:
        """Storms a year that pass each level: (levels, draws or 1)."""
        return self.chance @ self.masses(tail)

    def calm_rates(self, rows: Array, years: float) -> Array:
        """Days a year on which the states of `rows`, which belong to no storm, pass each level."""
        record: SeaRecord = self.record
        if not rows.size:
            return np.zeros(len(self.levels))
        days = record.times[rows].astype("datetime64[D]")
        firsts = np.flatnonzero(np.diff(days.astype(int), prepend=-(10**9)))
        tops = np.maximum.reduceat(record.height[rows], firsts)
        # Only the highest days can hold a year's highest wave. Each counts as one event, like a small storm.
        kept = np.repeat(tops >= np.sort(tops)[-int(20 * years + 20) :][0], np.diff(firsts, append=len(rows)))
        rows, firsts = rows[kept], np.flatnonzero(np.diff(days[kept].astype(int), prepend=-(10**9)))
        crossing, reached = record.zero_crossing_period[rows], self.levels < _RATIOS[-1] * tops.max()
        single = _weibull(record.height[rows], crossing, record.gamma, self.crests)
        rates = np.zeros(len(self.levels))
        for part in np.array_split(np.flatnonzero(reached), 8):
            waves = _passing(self.levels[part], *single) * (3600 * record.hours[rows] / crossing)
            rates[part] = -np.expm1(-np.add.reduceat(waves, firsts, axis=1)).sum(axis=1) / years
        return rates


def level_at(levels: Array, rates: Array, rate: Array | float) -> Array:
    """The level that is passed at `rate` a year, from the falling `rates` of all levels."""
    falling = np.maximum.accumulate(-np.log(np.maximum(rates, _TINY)))
    return np.exp(np.interp(-np.log(rate), falling, np.log(levels)))
