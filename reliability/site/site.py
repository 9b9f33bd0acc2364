"""All that a record says of a site, behind one front."""

import calendar
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...common.errors import InputError, warn
from ...common.samples import Array, Value, number, whole
from ..distributions.base import Law
from ..distributions.variables import Conditional
from .annual_waves import DesignWave, Directions, HighestWaves, Sectors, annual_law
from .convolution import Crests
from .forristall import MOST_URSELL, mean_period_ratio, ursell_number
from .joint import Contour, JointModel
from .record import HOURS_A_YEAR, SeaRecord
from .storm_peaks import ReturnValue, StormPeaks

_SHORTEST, _FEWEST_MONTHS = 0.6, 10
"""The years that a record must cover, and the months of the calendar that it must have seen."""
_REACH = 4
"""A return period of more than so many times the record is warned of."""
_SEASONAL_BIAS = 0.1
_BREAKING = 0.78


class Site:
    """The extremes of a site: its `joint` model of Hs and period, its `storms`, and its single waves.

    Args:
        model: As for `JointModel`.
        threshold, storm_gap_hours, tail: As for `StormPeaks`.
        depth: Of still water, m. Crests need it.
        sectors: The number of sectors of heading. The first is centred on +x.
        long_crested: Whether crests are those of a sea with no spread of directions.
    """

    def __init__(
        self,
        record: SeaRecord,
        *,
        model: str = "exponentiated_weibull",
        threshold: float | None = None,
        storm_gap_hours: float = 48.0,
        tail: str = "exponential",
        depth: float | None = None,
        sectors: int = 8,
        long_crested: bool = False,
    ) -> None:
        if not isinstance(record, SeaRecord):
            raise InputError(f"a site takes a SeaRecord, such as read_record(path), not {record!r:.80}")
        _check_length(record)
        self.record, self.sectors, self.long_crested = record, whole("sectors", sectors, 2, 36), long_crested
        self.depth = None if depth is None else float(number("the depth", depth, above=0))
        self.storms = StormPeaks(record, threshold=threshold, storm_gap_hours=storm_gap_hours, tail=tail)
        self.joint = JointModel(record, model)
        _check_seasons(record, self.storms)

    def __repr__(self) -> str:
        return f"<Site: {self.record.years:.3g} years, {self.storms.count} storms over {self.storms.threshold:g} m>"

    def _within_reach(self, return_period: float) -> float:
        years = number("the return period", return_period, above=0)
        if np.ndim(years):
            raise InputError("give one return period at a time")
        if years > _REACH * self.record.years:
            warn(
                f"The record covers {self.record.years:.3g} years, which is too short to fix "
                f"return periods above {_REACH * self.record.years:.2g} years. Read the intervals, and compare the "
                f"tails."
            )
        return float(years)

    def contour(self, return_period: float, method: str = "iform", *, state_hours: float | None = None) -> Contour:
        """As `JointModel.contour`, with a warning if the storms of the record speak against it."""
        found = self.joint.contour(self._within_reach(return_period), method, state_hours=state_hours)
        if self.storms.rate * return_period >= 1:
            least = self.storms.return_value(return_period).interval[0]
            if found.height < least:
                warn(
                    f"The {return_period:g}-year contour reaches an Hs of {found.height:.3g} m, but the storm peaks "
                    f"give {least:.3g} m at least, and {found.above:,} observed states are above it. Do not design "
                    f"to it."
                )
        return found

    def significant_height(self, return_period: float, *, tail: str | None = None) -> ReturnValue:
        """The Hs of a return period, from the storm peaks."""
        return self.storms.return_value(self._within_reach(return_period), tail=tail)

    @cached_property
    def _waves(self) -> HighestWaves:
        waves = HighestWaves(self.storms)
        if self.depth and waves.rates[np.searchsorted(waves.levels[:-1], _BREAKING * self.depth)] > 0.01:
            warn(
                f"The site's 100-year wave is above the depth limit of {_BREAKING * self.depth:.3g} m, which "
                "Forristall's heights ignore. Truncate the variable there."
            )
        return waves

    @cached_property
    def _crests(self) -> HighestWaves:
        if self.depth is None:
            raise InputError("crests need the site's `depth`")
        record, rows = self.record, self.storms._rows
        period = record.peak_period[rows] * mean_period_ratio(record.gamma)
        if ursell_number(record.height[rows], period, self.depth).max() > MOST_URSELL:
            warn("The site is too shallow for Forristall's crests: its storms have an Ursell number above 1.")
        return HighestWaves(self.storms, Crests(self.depth, self.long_crested))

    @cached_property
    def _directions(self) -> Directions:
        return Directions(self._waves, self.sectors)

    def crest(self, return_period: float) -> ReturnValue:
        """The crest of a return period above still water, m."""
        return self._crests.return_value(self._within_reach(return_period))

    def design_wave(self, return_period: float) -> DesignWave:
        """The single wave of a return period, over all directions."""
        return self._waves.design_wave(self._within_reach(return_period))

    def design_waves(self, return_period: float, headings: Sequence[float] | None = None) -> list[DesignWave]:
        """A wave for each sector that the record has waves in, or for each of `headings`.

        A record with no direction gives the wave of all directions for every heading. A heading on the edge of two
        sectors takes the higher, and one in a sector that has no waves takes the lowest of all.
        """
        years = self._within_reach(return_period)
        if self.record.heading is None:
            headings = [360 * at / self.sectors for at in range(self.sectors)] if headings is None else headings
            wave = self._waves.design_wave(years)
            return [replace(wave, heading=float(heading)) for heading in headings]
        waves = sorted(self._directions.design_waves(years), key=lambda wave: -wave.height)
        if headings is None:
            return sorted(waves, key=lambda wave: wave.heading or 0)

        def holds(wave: DesignWave, heading: float) -> bool:
            return abs((heading - (wave.heading or 0) + 180) % 360 - 180) <= 180 / self.sectors + 1e-9

        return [replace(next((w for w in waves if holds(w, at)), waves[-1]), heading=float(at)) for at in headings]

    def _annual(self, waves: HighestWaves, years: float, uncertain: bool) -> Law:
        years = float(number("reference_period", years, at_least=1, at_most=10_000))
        return annual_law(waves.levels, waves.rates, years, waves.drawn if uncertain else None)

    def annual_wave_height(self, *, reference_period: float = 1.0, fit_uncertainty: bool = False) -> Law:
        """The distribution of the highest single wave of a year, or of `reference_period` years, m.

        With `fit_uncertainty` it is the `Predictive` one, which includes the uncertainty of the storms' rate and tail.
        """
        return self._annual(self._waves, reference_period, fit_uncertainty)

    def annual_wave_crest(self, *, reference_period: float = 1.0, fit_uncertainty: bool = False) -> Law:
        """The same for the highest crest above still water, m."""
        return self._annual(self._crests, reference_period, fit_uncertainty)

    def annual_significant_height(self, *, reference_period: float = 1.0, fit_uncertainty: bool = False) -> Law:
        """The same for the highest Hs, m. A year with no storm over the threshold has the tail carried on below it."""
        storms, years = self.storms, float(number("reference_period", reference_period, at_least=1, at_most=10_000))
        levels = storms.threshold * np.geomspace(0.02, 60, 1200)

        def rates(tail: Any) -> Array:
            below = np.maximum(storms.threshold - levels[:, None], 0) / tail.peaks.scale
            return tail.rate * tail.peaks.sf(levels[:, None]) * np.exp(np.minimum(below, 100))

        tails, weights = storms._plausible(storms.tail)
        drawn = (rates(tails), weights) if fit_uncertainty else None
        return annual_law(levels, rates(storms._tails[storms.tail])[:, 0], years, drawn)

    def wave_period(self, height: Value) -> Law:
        """The distribution of the period of a highest wave of this height, s."""
        return self._waves.period(height)

    def wave_heading(self, height: Value) -> Law:
        """That of its heading, degrees from +x towards +y. It is uniform if the record has no direction."""
        if self.record.heading is None:
            warn("The record has no direction, so all headings of the highest wave are taken as equally likely.")
            return Sectors(0.0, np.full((self.sectors, 1), 1 / self.sectors))
        return self._directions.heading(height)

    def variables(
        self, height: str = "H", period: str | None = "T", heading: str | None = None, **options: Any
    ) -> dict[str, Any]:
        """The year's highest wave as variables under these names. `options` are those of `annual_wave_height`."""
        found: dict[str, Any] = {height: self.annual_wave_height(**options)}
        for name, law in ((period, self.wave_period), (heading, self.wave_heading)):
            if name is not None:
                found[name] = Conditional(lambda law=law, **given: law(given[height]), height)
        return found


def _check_length(record: SeaRecord) -> None:
    seen = np.count_nonzero(record.monthly_hours()[1] > 24)
    if record.years < _SHORTEST or (seen < _FEWEST_MONTHS and record.years < 1):
        raise InputError(
            f"the record is too short for extremes: it covers {record.years * HOURS_A_YEAR / 24:.0f} days, in "
            f"{seen} of the twelve months. They need a whole year at least, and ten years or more to be of use"
        )


def _check_seasons(record: SeaRecord, storms: StormPeaks) -> None:
    """A gap costs nothing unless it falls in one season more than in others, as when buoys are lifted for the ice."""
    months, hours = record.monthly_hours()
    if (empty := np.flatnonzero(hours < 0.05 * hours.max())).size:
        names = ", ".join(calendar.month_name[month + 1] for month in empty.tolist())
        warn(f"The record has gaps every {names}, so it says nothing of their storms. Extremes may be far too low.")
        return
    days = np.array([calendar.monthrange(1, month)[1] for month in range(1, 13)])
    even = np.bincount(months[storms._rows], minlength=12) / hours @ days * 24
    if abs(bias := storms.rate / even - 1) > _SEASONAL_BIAS:
        warn(
            f"The record's gaps are not even over the seasons, so its rate of storms is about {abs(bias):.0%} too "
            f"{'high' if bias > 0 else 'low'}. {calendar.month_name[int((hours / days).argmin()) + 1]} is covered "
            f"least."
        )
