"""Plots of a structure's response: histories, force diagrams, pile profiles and p-y curves. Values come in SI."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError
from ...common.samples import Array, number, sample_count
from ...elements import Soil
from ...fem import MemberResult, Model, StaticResult
from ..style import BLUE, GREY, INK, ORANGE, SERIES, SOILS, amount, axis_label, legend, literal, panels, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORCES = ("axial force N", "shear Vy", "shear Vz", "torque T", "moment My", "moment Mz")
_MOST_POINTS = 2000
_BAND = "95 % of the samples"


def _rows(values: Any) -> Array:
    """The samples that have an answer, as rows."""
    rows = np.atleast_2d(np.asarray(values, dtype=float))
    if not (usable := np.isfinite(rows).all(axis=1)).any():
        raise InputError("there is nothing to plot: no sample has an answer")
    return rows[usable]


def _thinned(time: Array, low: Array, high: Array) -> tuple[Array, Array, Array]:
    """A long band on fewer points, without losing a peak."""
    starts = np.arange(0, len(time), -(-len(time) // _MOST_POINTS))
    return time[starts], np.minimum.reduceat(low, starts), np.maximum.reduceat(high, starts)


def _curve(axes: Any, time: Array, values: Array, **look: Any) -> None:
    if len(time) > _MOST_POINTS:
        time, low, high = _thinned(time, values, values)
        time, values = np.repeat(time, 2), np.column_stack([low, high]).ravel()
    axes.plot(time, values, **look)


@styled
def plot_history(
    time: Any, values: Any, *, nominal: Any = None, label: str = "response", unit: str = "", figure: Any = None
) -> "Figure":
    """One history (steps,); or the mean and the 95 % band of many (samples, steps); or a `Statistics`' mean ± 2 std.

    `nominal` is a history to draw over them: the one with every variable at its mean.
    """
    time, band = np.asarray(time, dtype=float), None
    if hasattr(values, "mean") and not callable(values.mean):
        middle, band, words = values.mean, (values.mean - 2 * values.std, values.mean + 2 * values.std), "± 2 std"
    elif np.ndim(values) == 2:
        middle, band, words = (
            (rows := _rows(values)).mean(axis=0),
            tuple(np.quantile(rows, [0.025, 0.975], axis=0)),
            _BAND,
        )
    else:
        middle = np.asarray(values, dtype=float)
    if time.ndim != 1 or np.shape(middle) != time.shape or nominal is not None and np.shape(nominal) != time.shape:
        raise InputError(
            f"a history has one value for each of the {time.size:,} times, not the shape {np.shape(middle)}"
        )
    figure, (axes,) = panels(figure, (7.0, 2.7))
    divisor, text = axis_label(label, band or middle, unit)
    if band:
        axes.fill_between(
            *_thinned(time, band[0] / divisor, band[1] / divisor), color=BLUE, alpha=0.2, lw=0, label=words
        )
    _curve(axes, time, middle / divisor, color=BLUE, lw=1.2, label="mean" if band else None)
    if nominal is not None:
        _curve(axes, time, np.asarray(nominal) / divisor, color=ORANGE, lw=1, label="every variable at its mean")
    elif not band and np.isfinite(middle).any():
        peak = np.nanargmax(np.abs(middle))
        axes.plot(time[peak], middle[peak] / divisor, "o", color=INK, clip_on=False)
        axes.set_title(
            literal(f"peak {amount(middle[peak], unit, 4)} at {time[peak]:.4g} s", 80), loc="right", size=8.5
        )
    axes.set(xlabel="time (s)", ylabel=text)
    axes.margins(x=0)
    legend(axes)
    return figure


def _diagram(axes: Any, along: Array, rows: Array, name: str, unit: str, upright: bool = False) -> None:
    """A quantity along a member, with its extreme: of one sample, or the mean of several within their band."""
    divisor, text = axis_label(name, rows, unit)
    mean, fill = rows.mean(axis=0), axes.fill_betweenx if upright else axes.fill_between
    low, high = np.quantile(rows, [0.025, 0.975], axis=0) if len(rows) > 1 else (0 * mean, mean)
    fill(along, low / divisor, high / divisor, color=BLUE, alpha=0.2, lw=0, label=_BAND if len(rows) > 1 else None)
    peak = np.abs(mean).argmax()
    for part, look in ((slice(None), {"label": "mean" if len(rows) > 1 else None}), (peak, {"marker": "o"})):
        axes.plot(*(along[part], mean[part] / divisor)[:: -1 if upright else 1], color=BLUE, clip_on=False, **look)
    (axes.axvline if upright else axes.axhline)(0, color=GREY, lw=0.8)
    where = f"{'z = ' * upright}{along[peak]:z.4g} m".replace("-", "−")
    axes.set_title(f"{amount(mean[peak], unit)}{chr(10) if upright else ' '}at {where}", loc="right", size=8.5)
    axes.set(**{"xlabel" if upright else "ylabel": text.replace(" (", "\n(")})


def _chain(result: StaticResult, members: str | Sequence[str]) -> list[MemberResult]:
    if not isinstance(result, StaticResult):
        raise InputError(f"this plot takes the result of `static`, not {result!r:.80}")
    if not members:
        raise InputError("name at least one member")
    return [result.along(name) for name in ([members] if isinstance(members, str) else members)]


@styled
def plot_forces(result: StaticResult, members: str | Sequence[str], *, figure: Any = None) -> "Figure":
    """Diagrams of the section forces that are not zero, in local axes, along a member or several end to end."""
    alongs = _chain(result, members)
    distances = [_rows(along.distance).mean(axis=0) for along in alongs]
    starts = np.cumsum([0, *(distance[-1] for distance in distances)])
    distance = np.concatenate([start + own for start, own in zip(starts, distances, strict=False)])
    forces = [_rows(np.concatenate([along.forces[..., which] for along in alongs], axis=-1)) for which in range(6)]
    sizes = np.array([np.abs(rows).max() for rows in forces]) / np.repeat([1, starts[-1]], 3)
    shown = np.flatnonzero(sizes > 1e-7 * sizes.max()).tolist() or [0]
    figure, grid = panels(figure, (7.0, 0.7 + 1.35 * len(shown)), len(shown), sharex=True)
    for axes, which in zip(grid, shown, strict=True):
        _diagram(axes, distance, forces[which], _FORCES[which], "N" if which < 3 else "N·m")
        for joint in starts[1:-1]:
            axes.axvline(joint, color=GREY, lw=0.8, ls=":")
        axes.margins(x=0)
    names = members if isinstance(members, str) else ", ".join(members)
    grid[-1].set_xlabel(f"distance along {literal(names, 70)} (m)")
    figure.align_ylabels(grid)
    legend(grid[0])
    return figure


def buried_members(model: Model) -> list[str]:
    """The members of a model of floats that reach below the soil's surface."""
    if model.soil is None:
        return []
    surface = model.soil.surface - 1e-6
    return [name for name in model.members if any(point[2] < surface for point in model.end_points(name))]


def piles(model: Model) -> list[list[str]]:
    """The buried members of a model of floats, in sets that are joined below the soil's surface."""
    found: list[tuple[set[str], list[str]]] = []
    for name in buried_members(model):
        assert model.soil
        nodes = {node for node in model.members[name].nodes if model.nodes[node][2] < model.soil.surface - 1e-6}
        same = [pile for pile in found if pile[0] & nodes]
        found = [pile for pile in found if not pile[0] & nodes]
        found.append((nodes.union(*(pile[0] for pile in same)), [*(item for pile in same for item in pile[1]), name]))
    return [members for _, members in found]


@styled
def plot_pile(result: StaticResult, members: str | Sequence[str] | None = None, *, figure: Any = None) -> "Figure":
    """Deflection, bending moment, shear and soil reaction down a pile, in the vertical plane in which it moves most.

    By default the pile is the one that moves most. Deflection and reaction are positive in the direction of that
    motion, and so are the moment and the shear that a push above them in that direction gives.
    """
    model = getattr(result, "model", None)
    model = model.sample(int(np.argmax(result.usable))) if model and model.samples else model
    if members is None and model:
        if not (found := piles(model)):
            raise InputError("no member is in the soil; name the members of the pile")
        members = max(
            found, key=lambda pile: max(np.nanmax(np.abs(a.displacement[..., :2])) for a in _chain(result, pile))
        )
    alongs = _chain(result, members or [])
    names = [members] if isinstance(members, str) else list(members or [])
    assert model
    level = np.concatenate(
        [np.nanmean(np.reshape(a.displacement, (-1, *a.displacement.shape[-2:])), 0)[:, :2] for a in alongs]
    )
    largest = level[np.linalg.norm(level, axis=1).argmax()]
    heading = np.arctan2(largest[1], largest[0])
    along_x, across = np.array([np.cos(heading), np.sin(heading), 0]), np.array([-np.sin(heading), np.cos(heading), 0])
    pieces = []
    for name, along in zip(names, alongs, strict=True):
        axes = model.axes(name)
        up = -1 if axes[0, 2] < 0 else 1
        moment, shear = up * along.forces[..., 4:] @ axes[1:] @ across, up * along.forces[..., 1:3] @ axes[1:] @ along_x
        values = (along.coordinates[..., 2], along.displacement @ along_x, moment, shear, along.soil_reaction @ along_x)
        pieces.append([np.atleast_2d(value)[:, ::up] for value in (*values, along.soil_moment @ across)])
    pieces.sort(key=lambda piece: np.nanmean(piece[0]))
    z, *profiles = (_rows(np.concatenate(column, axis=1)) for column in zip(*pieces, strict=True))
    figure, grid = panels(figure, (7.0, 4.3), 1, 4 + bool(profiles[-1].any()), sharey=True)
    kinds: tuple[tuple[str, str], ...] = (
        ("deflection", "m"),
        ("bending moment", "N·m"),
        ("shear", "N"),
        ("soil reaction", "N/m"),
    )
    kinds += (("soil moment", "N·m/m"),)
    for axes, rows, (name, unit) in zip(grid, profiles, kinds, strict=False):
        _diagram(axes, z.mean(axis=0), rows, name, unit, upright=True)
    grid[0].set(ylabel="z (m)", ylim=(z.mean(axis=0).min(), z.mean(axis=0).max()))
    if model.soil:
        _layers(grid, model.soil)
    figure.suptitle(f"{literal(', '.join(names), 60)}, towards a heading of {np.degrees(heading):z.0f}°", size=10)
    legend(grid[0])
    return figure


def _layers(grid: Any, soil: Soil) -> None:
    low, high = grid[0].get_ylim()
    for count, layer in enumerate(soil.layers):
        top, bottom = min(soil.surface - max(layer.top, soil.scour), high), max(soil.surface - layer.bottom, low)
        if top > bottom:
            for axes in grid:
                axes.axhspan(bottom, top, color=SOILS[count % len(SOILS)], alpha=0.3, lw=0, zorder=0)
            if top - bottom > (high - low) / 8:
                place = {"transform": grid[-1].get_yaxis_transform(), "rotation": 90, "va": "center", "size": 8}
                grid[-1].text(1.04, (top + bottom) / 2, layer.label.replace(", ", "\n"), **place)


@styled
def plot_py_curves(
    soil: Soil,
    *,
    diameter: float,
    depths: Any = None,
    displacement: float | None = None,
    length: float | None = None,
    figure: Any = None,
) -> "Figure":
    """The lateral resistance on a pile of this `diameter` at `depths` below the surface, up to a `displacement` (m).

    By default there is a curve for the middle of each layer, or four in all for few layers, up to a tenth of the
    diameter. With samples, each is their mean within their band. PISA's sand needs the pile's embedded `length`.
    """
    if not isinstance(soil, Soil):
        raise InputError(f"plot_py_curves takes a Soil, not {soil!r:.80}")
    if depths is None:
        count = -(-4 // len(soil.layers))
        spans = [(np.nanmean(np.maximum(layer.top, soil.scour)), np.nanmean(layer.bottom)) for layer in soil.layers]
        spans = [(top, min(bottom, np.nanmean(soil.scour) + (length or np.inf))) for top, bottom in spans]
        depths = [
            top + (bottom - top) * (n + 0.5) / count for top, bottom in spans if bottom > top for n in range(count)
        ]
        depths = depths[:: -(-len(depths) // len(SERIES))]
    reach = np.mean(number("diameter", diameter, above=0)) / 10 if displacement is None else displacement
    y = number("displacement", reach, above=0) * np.linspace(0, 1, 121) ** 2
    depths, count = np.atleast_1d(number("depths", depths, at_least=0)), sample_count(soil, diameter) or 1
    curves = [
        _rows(
            np.broadcast_to(
                soil.resistance(y[:, None], depth=depth, diameter=diameter, length=length), (len(y), count)
            ).T
        )
        for depth in depths
    ]
    figure, (axes,) = panels(figure, (7.0, 3.6))
    across, up = axis_label("lateral displacement y", y, "m"), axis_label("resistance p", np.vstack(curves), "N/m")
    for place, (depth, rows) in enumerate(zip(depths, curves, strict=True)):
        colour, kind = SERIES[place % len(SERIES)], f", {soil.curve_at(depth) or 'no soil'}" if count == 1 else ""
        same = sum(np.array_equal(rows, other) for other in curves[:place])
        dashes = (0, (4 / same, 5 / same)) if same else "-"
        axes.plot(y / across[0], rows.mean(axis=0) / up[0], color=colour, ls=dashes, label=f"{depth:.3g} m deep{kind}")
        if count > 1:
            axes.fill_between(
                y / across[0], *np.quantile(rows / up[0], [0.025, 0.975], axis=0), color=colour, alpha=0.15, lw=0
            )
    axes.set(xlabel=across[1], ylabel=up[1], xlim=(0, y[-1] / across[0]), ylim=(0, None))
    legend(axes)
    return figure
