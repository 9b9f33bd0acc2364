"""Plots of uncertainty: histograms, convergence, importance and fitted distributions."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import number
from ...reliability import Analysis, FailureProbability
from ..style import BLUE, INK, RED, SERIES, amount, axis_label, legend, literal, log_ticks, panels, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SMALL = (3.7, 2.75)
_MOST_BARS = 15


@styled
def plot_histogram(
    values: Any, *, label: str = "response", unit: str = "", margin: bool = False, figure: Any = None
) -> "Figure":
    """The samples of a response, with their mean. Of a `margin`, those that fail are red, on a logarithmic scale."""
    values = np.ravel(np.asarray(values, dtype=float))
    finite = values[np.isfinite(values)]
    if not finite.size:
        raise InputError(f"there is nothing to plot: no sample of {label} has an answer")
    figure, (axes,) = panels(figure, _SMALL)
    divisor, text = axis_label(label, finite, unit)
    low, high = np.quantile(finite, [0.002, 0.998]) + np.array([-2, 2]) * np.ptp(np.quantile(finite, [0.002, 0.998]))
    shown = finite[(finite <= high) & (margin | (finite >= low))] / divisor
    count = int(np.clip(2 * len(shown) ** (1 / 3), 5, 60))
    width = max(np.ptp(shown) / count, 1e-9 * np.abs(shown).max()) or 1.0
    # Bins are closed on the right and one ends at zero, so that no bin mixes failure with safety.
    bins = np.ceil(shown / width).astype(np.int64)
    counts, edges = np.bincount(bins - bins.min()), width * np.arange(bins.min() - 1, bins.max() + 1)
    fails = margin & (edges[1:] <= 0)
    axes.stairs(counts * ~fails, edges, fill=True, color=BLUE, alpha=0.75, lw=0)
    if margin:
        axes.stairs(counts * fails, edges, fill=True, color=RED, lw=0)
        axes.axvline(0, color=RED, lw=1)
        axes.set(yscale="log", ylim=(0.6, 1.5 * counts.max() + 9))
        log_ticks(axes.yaxis)
        words = f"{np.count_nonzero(finite <= 0):,} of {len(values):,} samples fail"
    else:
        axes.axvline(finite.mean() / divisor, color=INK, lw=1)
        words = f"mean {amount(finite.mean(), unit)}, std {amount(finite.std(ddof=len(finite) > 1), unit)}"
    for left_out, why in ((len(values) - len(finite), "with no finite answer"), (len(finite) - len(shown), "far out")):
        words += f"\n{left_out:,} {why}, not drawn" * bool(left_out)
    axes.set_title("\n".join(literal(line, 80) for line in words.split("\n")), size=8.5, loc="right")
    axes.set(xlabel=text, ylabel=f"samples, of {len(values):,}")
    axes.locator_params(axis="x", nbins=4)
    return figure


def _one_limit_state(result: Any) -> FailureProbability:
    """A result of several limit states stands for its only one."""
    if not (states := getattr(result, "limit_states", None)):
        return result
    if len(states) > 1:
        raise InputError(f"choose one limit state, such as result.limit_states[{next(iter(states))!r}]")
    return next(iter(states.values()))


@styled
def plot_convergence(result: FailureProbability | Analysis, *, figure: Any = None) -> "Figure":
    """The estimate of pf and its 95 % interval as the samples came in, from a `FailureProbability`."""
    result = _one_limit_state(result)
    if getattr(result, "convergence", None) is None or not np.size(np.asarray(result.convergence)):
        raise InputError("this result has no record of convergence; it comes from methods that sample")
    calls, pf, low, high = np.asarray(result.convergence).T
    figure, (axes,) = panels(figure, _SMALL)
    ends = np.array([pf[-1], low[-1], high[-1], 1.0])
    top = min(3 * np.nanmax([high[-1], *pf, 1e-300]) if pf[-1] else np.nanmax(high), 1.05)
    axes.set(yscale="log", ylim=(ends[ends > 0].min() / 4, top))
    axes.fill_between(calls, np.maximum(low, 1e-300), high, color=BLUE, alpha=0.2, lw=0)
    axes.plot(calls, np.where(pf > 0, pf, np.nan), color=BLUE)
    axes.vlines(calls[-1], max(low[-1], 1e-300), high[-1], color=BLUE)
    axes.plot(calls[-1], pf[-1] or np.nan, "o", color=BLUE)
    axes.set(xlabel="model evaluations", ylabel="probability of failure")
    axes.set_title(
        "the estimate and its 95 % interval" if pf[-1] else "no failure: the 95 % bound", loc="right", size=8.5
    )
    log_ticks(axes.yaxis)
    if calls[-1] > 20 * calls[0]:
        axes.set_xscale("log")
        log_ticks(axes.xaxis)
    else:
        axes.locator_params(axis="x", nbins=5, integer=True)
    return figure


@styled
def plot_importance(result: Any, *, figure: Any = None) -> "Figure":
    """Each variable's share: of a result's `importance`, of a `Statistics`' Sobol indices, or of a dict of either."""
    result = _one_limit_state(result)
    shares = getattr(result, "importance", None) or getattr(result, "sobol", None) or result
    if not isinstance(shares, Mapping) or not shares:
        raise InputError("this result has no importance factors; FORM gives them, and so does sampling with failures")
    pairs: dict[str, Any] = {
        name: (getattr(item, "first", item), getattr(item, "total", None)) for name, item in shares.items()
    }
    if any(np.ndim(first) for first, _ in pairs.values()):
        raise InputError("these indices are histories; plot those of one instant")
    names = sorted(pairs, key=lambda name: -(pairs[name][1] or pairs[name][0]))[:_MOST_BARS]
    first, total = 100 * np.array([pairs[name] for name in names], dtype=float).T
    figure, (axes,) = panels(figure, (5.0, 1.0 + 0.27 * len(names)))
    places, both = np.arange(len(names)), not np.isnan(total).all()
    bars = axes.barh(places, first, 0.7, color=BLUE, label="alone" if both else None, zorder=3)
    if both:
        bars = axes.barh(places, total, 0.7, color="#a9c6e0", label="with its interactions")
    axes.bar_label(bars, fmt="{:z.1f} %", padding=3, size=8.5)
    axes.set_yticks(places, [literal(name, 28) for name in names])
    left_out = f", the {len(names)} largest of {len(pairs)}" * (len(pairs) > len(names))
    of_variance = any(hasattr(item, "first") for item in shares.values())
    axes.set(
        xlabel=f"{'share of the variance' if of_variance else 'importance'} (%){left_out}",
        ylim=(len(names) - 0.4, -0.6),
    )
    axes.margins(x=0.17)
    axes.grid(axis="y", visible=False)
    legend(axes)
    return figure


@styled
def plot_fit(fits: Any, *, label: str = "value", per_year: float | None = None, figure: Any = None) -> "Figure":
    """A `Fit` or a `Ranking` against its data: the densities, and the upper tail, where distributions differ most.

    With `per_year`, the number of values in a year, the tail is drawn against the return period.
    """
    fits = [fits] if hasattr(fits, "law") else list(fits) if isinstance(fits, Iterable) else []
    if not fits or not all(hasattr(fit, "law") for fit in fits):
        raise InputError("plot_fit takes the result of fit_law or rank_laws")
    data, count = fits[0].data, len(fits[0].data)
    weights = np.full(count, 1 / count) if fits[0].weights is None else fits[0].weights
    above = np.cumsum(weights[::-1])[::-1] - weights / 2
    rate = 1.0 if per_year is None else number("per_year", per_year, above=0)
    figure, (density, tail) = panels(figure, (7.4, 3.5), 1, 2)
    divisor, text = axis_label(label, data)
    bins = int(np.clip(2 * count ** (1 / 3), 4, 50))
    density.hist(data / divisor, bins, weights=weights, density=True, color="#c9d3dc", edgecolor="white", lw=0.5)
    top = density.get_ylim()[1]
    x = np.linspace(data[0] - 0.15 * np.ptp(data), data[-1] + 0.15 * np.ptp(data), 300)
    chance = np.geomspace(min(above[0], 0.99), min(above[-1] / 5, 1 if per_year is None else 0.01 / rate), 200)
    drawn = count - np.unique(np.geomspace(1, count, 600).round().astype(int)) if count > 600 else slice(None)
    tail.plot(1 / (rate * above[drawn]), data[drawn] / divisor, "o", ms=3, color=INK, alpha=0.7, mew=0, zorder=4)
    for place, fit in enumerate(fits):
        look = {"color": SERIES[place % len(SERIES)], "lw": 1 if place else 2.2, "zorder": 3 - bool(place)}
        score = f", AIC {fit.aic:.1f}" * (len(fits) > 1)
        density.plot(x / divisor, fit.law.pdf(x) * divisor, label=fit.distribution + score, **look)
        tail.plot(1 / (rate * chance), fit.law.ppf(1 - chance) / divisor, **look)
    density.set(xlabel=text, ylabel="probability density", ylim=(0, min(density.get_ylim()[1], 1.5 * top)))
    best = fits[0].law.ppf(1 - chance[-1])
    tail.set(xscale="log", ylabel=text, ylim=(x[0] / divisor, (max(best, data[-1]) + 0.3 * np.ptp(data)) / divisor))
    tail.set_xlabel("exceeded by one value in" if per_year is None else "return period (years)")
    log_ticks(tail.xaxis)
    legend(density)
    return figure
