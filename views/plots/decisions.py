"""Plots behind a decision: sweeps, the course of a design, inspection, and reliability through life."""

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError, one_of
from ...common.samples import Array
from ...reliability import Costs, RiskContours, RocCurve, Sweep
from ..style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    SERIES,
    axis_label,
    legend,
    literal,
    log_ticks,
    panels,
    power_of_ten,
    styled,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ...reliability.design import Design
    from ...reliability.life import LifeResult

_COSTS = {
    "cost_if_undetected": "expected cost if nothing is detected",
    "overcost_if_detected": "needless cost after a detection",
    "expected_cost": "expected cost of inspecting",
}


def swept_outputs(sweep: Sweep) -> list[str]:
    """The limit states of a sweep, then its responses. With nothing random, each column is an output."""
    if not sweep.analyses:
        return [column for column in sweep.columns if column not in sweep.grid]
    ends = [column.rpartition(".") for column in sweep.columns if column not in sweep.grid]
    return [name for kind in ("pf", "mean") for name, _, end in ends if end == kind]


@styled
def plot_sweep(
    sweep: Sweep, output: str | None = None, *, along: str | None = None, unit: str = "", figure: Any = None
) -> "Figure":
    """A limit state's pf with its 95 % interval, or a response's mean ± std, over the grid of a `Sweep`.

    `output` is the first limit state by default. It is drawn `along` one parameter, by default the one with the most
    values, with a curve for each combination of the others. Where no sample failed, a triangle marks the bound.
    """
    outputs, grid = swept_outputs(sweep), sweep.grid
    output = one_of("output", outputs[0] if output is None and outputs else output, outputs)
    along = max(grid, key=lambda name: len(grid[name])) if along is None else one_of("parameter", along, grid)

    def curves(end: str) -> Array:
        column = output if end == "mean" and not sweep.analyses else f"{output}.{end}"
        values = sweep.column(column) if column in sweep.columns else np.full([*map(len, grid.values())], np.nan)
        return np.moveaxis(values, list(grid).index(along), -1).reshape(-1, len(grid[along]))

    numeric = all(isinstance(value, int | float) and not isinstance(value, bool) for value in grid[along])
    x = np.array(grid[along], dtype=float) if numeric else np.arange(len(grid[along]))
    figure, (axes,) = panels(figure, (3.7, 2.75) if len(grid) == 1 else (7.0, 3.8))
    if is_pf := f"{output}.pf" in sweep.columns:
        middle, low, high, text = curves("pf"), curves("low"), curves("high"), f"pf of {literal(output, 30)}"
        seen = np.concatenate([middle, low, high])
        seen = seen[seen > 0] if (seen > 0).any() else np.ones(1)
        axes.set(yscale="log", ylim=(seen.min() / 2, min(2 * seen.max(), 1.2)))
        log_ticks(axes.yaxis)
    else:
        divisor, text = axis_label(output, curves("mean"), unit)
        middle, spread = curves("mean") / divisor, curves("std") / divisor
        low, high = middle - spread, middle + spread
    others = [name for name in grid if name != along]
    settings, order = list(itertools.product(*(grid[name] for name in others))), np.argsort(x)
    chosen = np.unique(np.linspace(0, len(settings) - 1, len(SERIES)).round().astype(int))
    for colour, index in zip(SERIES, chosen, strict=False):
        label = ", ".join(f"{name} = {_setting(value)}" for name, value in zip(others, settings[index], strict=True))
        y, bottom, top = (values[index, order] for values in (middle, low, high))
        unseen = is_pf & (y == 0)
        look = {"marker": "o" * (len(x) <= 30), "ls": "-" if numeric else "", "label": literal(label, 60) or None}
        axes.plot(x[order], np.where(unseen, np.nan, y), color=colour, **look)
        axes.plot(x[order][unseen], top[unseen], "v", color=colour, mfc="white", ms=6)
        axes.vlines(x[order], np.where(unseen, np.nan, bottom), top, color=colour, lw=3, alpha=0.35)
    if not numeric:
        axes.set_xticks(x, [literal(value, 16) for value in grid[along]])
    words = ["mean ± std" if not is_pf else "bars: 95 % interval"] * bool(np.nanmax(np.nan_to_num(high - low)) > 0)
    words += ["▽ no failure: the bound"] * bool(is_pf and ((middle == 0) & (high > 0)).any())
    words += [f"{len(chosen)} of {len(settings)} curves"] * (len(chosen) < len(settings))
    axes.set_title("; ".join(words), loc="right", size=8.5)
    axes.set(xlabel=literal(along), ylabel=text)
    legend(axes)
    return figure


def _setting(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)


@styled
def plot_design(design: "Design", *, figure: Any = None) -> "Figure":
    """The objective and the design variables of a `Design`, from the start to the optimum."""
    history = design.history
    figure, (objective, variables) = panels(figure, (7.0, 3.2), 1, 2, sharex=True)
    steps = np.arange(len(history["objective"]))
    look: dict[str, Any] = {"marker": "o" * (len(steps) <= 40), "ms": 3.5}
    divisor, text = axis_label("objective", history["objective"])
    objective.plot(steps, history["objective"] / divisor, color=INK, **look)
    objective.set(xlabel="iteration", ylabel=text)
    for count, (name, values) in enumerate(history["values"].items()):
        size = abs(values[-1]) if abs(values[-1]) > 1e-3 * np.abs(values).max() else np.abs(values).max() or 1.0
        label = f"{literal(name, 24)} → {values[-1]:.4g}" if count < 3 * len(SERIES) else None
        dashes = ("-", "--", ":")[count // len(SERIES) % 3]
        variables.plot(steps, values / size, color=SERIES[count % len(SERIES)], ls=dashes, label=label, **look)
    variables.set(xlabel="iteration", ylabel="design variable over its optimum")
    variables.locator_params(axis="x", integer=True)
    legend(variables)
    return figure


@styled
def plot_risk_contours(
    contours: RiskContours, *, cost: str = "cost_if_undetected", costs: Costs | None = None, figure: Any = None
) -> "Figure":
    """One `cost` of `Inspection.risk_contours`, in repairs, over the two cost ratios. `costs` marks your own."""
    values = getattr(contours, one_of("cost", cost, _COSTS))
    if min(values.shape) < 2 or not np.isfinite(values).all() or not np.ptp(values):
        raise InputError(f"{cost} has no contours: it needs two or more of each ratio, and an outcome that can occur")
    from matplotlib.ticker import MaxNLocator

    figure, (axes,) = panels(figure, (5.6, 3.9))
    grid = (contours.inspection_ratio, contours.repair_ratio, values)
    low, high = values.min(), values.max()
    if high > 3 * np.median(values):
        steps = np.outer(10.0 ** np.arange(-12, 13), [1, 2, 5]).ravel()
        levels = [low, *steps[(steps > max(low, np.median(values) / 8)) & (steps < high)], high]
    else:
        levels = list(MaxNLocator(9).tick_values(low, high))
    shades = np.linspace([0.96, 0.98, 1.0], [0.42, 0.64, 0.83], len(levels) - 1)
    axes.contourf(*grid, levels, colors=list(shades))
    axes.clabel(axes.contour(*grid, levels[1:-1], colors=INK, linewidths=0.7), fmt="%.3g", fontsize=8)
    if costs is not None and costs.repair and costs.failure:
        own = (costs.inspection / costs.repair, costs.repair / costs.failure)
        axes.plot(*own, "o", color=RED, ms=7, mec="white", label="the costs given", clip_on=False, zorder=5)
    if grid[1].max() > 300 * grid[1].min() or np.ptp(np.diff(np.log(grid[1]))) < 1e-9:
        axes.set_yscale("log")
        log_ticks(axes.yaxis)
    axes.set(xlabel="cost of inspection / cost of repair", ylabel="cost of repair / cost of failure")
    axes.set_title(f"{_COSTS[cost].capitalize()}, in repairs")
    axes.grid(visible=False)
    legend(axes)
    return figure


@styled
def plot_roc(curve: RocCurve, *, figure: Any = None) -> "Figure":
    """The result of `roc_curve`, with its point nearest to a perfect inspection."""
    figure, (axes,) = panels(figure, (4.0, 4.2))
    axes.plot([0, 1], [0, 1], color=GREY, lw=0.8, ls="--", label="a guess")
    axes.plot(curve.pfa, curve.pod, color=BLUE, label=f"area {curve.area:.3f}", clip_on=False)
    best = curve.best
    axes.plot(curve.pfa[best], curve.pod[best], "o", color=ORANGE, label=f"threshold {curve.threshold[best]:.3g}")
    axes.set(xlabel="probability of a false alarm", ylabel="probability of detection", xlim=(0, 1), ylim=(0, 1))
    legend(axes)
    return figure


@styled
def plot_life(life: "LifeResult", *, figure: Any = None) -> "Figure":
    """The annual reliability index over the years, with and without the planned inspections, against the target."""
    from scipy.special import ndtri

    years = np.asarray(life.years)
    planned, never = -ndtri(life.annual_pf), -ndtri(life.uninspected_pf)
    target = [] if life.target_pf is None else [-ndtri(life.target_pf)]
    known = np.concatenate([planned, target])
    known = known[np.isfinite(known)] if np.isfinite(known).any() else np.array([3.0, 5.0])
    # The curve with no inspection may leave the plot, so that it does not flatten the teeth.
    known = np.append(known, np.clip(never.min(), known.min() - max(1.5 * np.ptp(known), 0.4), known.min()))
    pad = 0.08 * np.ptp(known) + 0.1
    low, high = known.min() - pad, known.max() + pad
    # Each year's value is drawn at its end. An inspection there lifts the line at once, which makes the tooth.
    after = [int(year) for year, _ in life.plan if year < years[-1]]
    x, index = np.insert(years, after, after), np.insert(np.arange(len(years)), after, after)
    figure, (axes,) = panels(figure, (7.0, 3.7))
    band = np.clip(-ndtri(life.annual_interval[index]), low, high)
    axes.fill_between(x, *band.T, color=BLUE, alpha=0.18, lw=0, label="95 % interval")
    words = "with the plan" if life.plan else "no inspection"
    axes.plot(x, np.clip(planned[index], low, high), color=BLUE, lw=2, label=words, marker="o" * (len(x) == 1))
    if life.plan:
        words = "no inspection" + f", down to {never.min():.2f}" * bool(np.isfinite(never.min()))
        axes.plot(years, np.clip(never, low - 9, high), color=GREY, ls="--", lw=1.3, label=words)
        at = np.array([year for year, _ in life.plan])
        axes.plot(at, np.clip(planned[at - 1], low, high), "^", color=GREEN, ms=7, label="inspection", zorder=4)
    if target:
        axes.axhline(target[0], color=RED, lw=1.1, label=f"target, β = {target[0]:.2f}")
    if life.age:
        axes.axvspan(0, life.age, color=GREY, alpha=0.1, lw=0, label="already served")
    if np.isposinf(planned).any():
        axes.set_title("at the top edge, no failure was seen", loc="right", size=8.5)
    axes.set(xlabel="year", ylabel="annual reliability index β", ylim=(low, high), xlim=(0, years[-1]))
    axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    marks = itertools.product(range(-40, 0), [1] if high - low > 1.2 else [1, 2, 5])
    ticks = {-ndtri(digit * 10.0**power): f"{digit}×" * (digit > 1) + power_of_ten(power) for power, digit in marks}
    shown = [beta for beta in ticks if low < beta < high]
    shown = shown[:: 1 + len(shown) // 10]
    right = axes.secondary_yaxis("right")
    right.set_ticks(shown, [ticks[beta] for beta in shown])
    right.set_ylabel("annual probability of failure")
    legend(axes)
    return figure
