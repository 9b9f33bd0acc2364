"""Plots of a site: its contours, its return values, and the choice of threshold."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError, collect_warnings
from ..style import BLUE, GREY, INK, ORANGE, SERIES, log_ticks, panels, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ...reliability.site import Site

_CELLS = 300
"""States are thinned to one in each of so many cells each way."""
_KEY: dict[str, Any] = {"fontsize": 8, "frameon": False, "loc": "upper left"}


def _contours(axes: Any, site: "Site", periods: Sequence[float], state_hours: float | None) -> None:
    record = site.record
    states = np.array([record.period, record.height])[:, ~np.isnan(record.period)]
    cells = (_CELLS * states / states.max(axis=1, keepdims=True)).astype(int)
    shown = states[:, np.unique(cells[0] * (_CELLS + 1) + cells[1], return_index=True)[1]]
    axes.plot(*shown, ".", ms=1.5, color=GREY, alpha=0.5, mew=0, rasterized=True)
    for place, years in enumerate(periods):
        own = site.joint.contour(years, state_hours=state_hours)
        label = f"{years:g}-year: {own.outside:,} outside"
        axes.plot(own.periods, own.heights, color=SERIES[place % len(SERIES)], label=label)
    own = site.joint.contour(periods[-1], "isorm", state_hours=state_hours)
    axes.plot(own.periods, own.heights, "--", color=INK, lw=1, label=f"ISORM, {periods[-1]:g}-year")
    axes.set(
        xlabel=f"{record.period_name} (s)", ylabel="Hs (m)", ylim=(0, None), xlim=(0, None), title="IFORM contours"
    )
    axes.legend(**_KEY)


def _return_values(axes: Any, site: "Site", longest: float) -> None:
    storms = site.storms
    years = np.geomspace(1.001 / storms.rate, max(longest, 3 * site.record.years), 24)
    for tail, colour in (("exponential", BLUE), ("pareto", ORANGE)):
        found = [storms.return_value(own, tail=tail) for own in years]
        axes.plot(years, [own.value for own in found], color=colour, lw=1 + (tail == storms.tail), label=f"{tail} tail")
        axes.fill_between(years, *np.array([own.interval for own in found]).T, color=colour, alpha=0.15, lw=0)
    observed = (storms.count + 1) / np.arange(1, storms.count + 1) / storms.rate
    axes.plot(observed, np.sort(storms.peaks)[::-1], "o", ms=3, color=INK, mew=0, label="observed")
    top = min(axes.get_ylim()[1], 2.5 * storms.peaks.max())
    axes.set(xscale="log", xlabel="return period (years)", ylabel="Hs (m)", ylim=(0.8 * storms.threshold, top))
    axes.set_title("Storm peaks, with 95 % intervals")
    log_ticks(axes.xaxis)
    axes.legend(**_KEY)


@styled
def plot_site(
    site: "Site",
    return_periods: Sequence[float] = (1, 10, 100),
    *,
    state_hours: float | None = None,
    figure: Any = None,
) -> "Figure":
    """The contours over the observed states, the return values over the storms, and three plots against the threshold.

    Over a good threshold the mean excess is straight, and the shape and the return value are level.
    """
    if not hasattr(site, "storms") or not len(periods := sorted(return_periods)):
        raise InputError("plot_site takes a Site, and one return period at least")
    figure, (spare,) = panels(figure, (9.6, 6.8))
    spare.remove()
    axes = figure.subplot_mosaic("aaabbb;ccddee", height_ratios=[1.7, 1])
    longest = max(periods[-1], 2 / site.storms.rate)
    with collect_warnings():  # They come with the numbers.
        _contours(axes["a"], site, periods, state_hours)
        _return_values(axes["b"], site, longest)
        scan = site.storms.threshold_scan(longest)
    labels = {"mean_excess": "mean excess (m)", "shape": "Pareto shape", "return_value": f"{longest:g}-year Hs (m)"}
    for name, (key, label) in zip("cde", labels.items(), strict=True):
        value, low, high = scan[key].T
        axes[name].plot(scan["threshold"], value, color=BLUE)
        axes[name].fill_between(scan["threshold"], low, high, color=BLUE, alpha=0.15, lw=0)
        axes[name].axvline(site.storms.threshold, color=INK, lw=1, ls="--")
        axes[name].set(xlabel="threshold (m)", ylabel=label)
    axes["d"].axhline(0, color=GREY, lw=0.8)
    axes["e"].set_ylim(
        0.9 * scan["return_value"].min(), min(axes["e"].get_ylim()[1], 2 * scan["return_value"][:, 0].max())
    )
    return figure
