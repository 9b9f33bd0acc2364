"""Plots of the flow: wind pressures round a cylinder, Re and KC with depth, and the distribution of Cd."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import InputError
from ..style import BLUE, GREY, INK, ORANGE, RED, amount, axis_label, legend, panels, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ...loads import CylinderPressures, DragLaw
    from ...loads.water.flow_regime import DepthSlice

_ARROW = 0.4
"""The length, in radii, that stands for a pressure coefficient of 1."""


@styled
def plot_cylinder_pressures(pressures: "CylinderPressures", *, figure: Any = None) -> "Figure":
    """The wind's pressures in plan, and against the angle from the windward point."""
    if np.ndim(pressures.pressure) != 1:
        raise InputError("these pressures are of many samples; plot those of one")
    figure, (plan, curve) = panels(figure, (7.6, 3.3), columns=2)
    order = np.argsort(pressures.angle)
    angle, coefficient, pressure = pressures.angle[order], pressures.coefficient[order], pressures.pressure[order]
    outward = -np.exp(-1j * np.radians(angle))
    for chosen, colour, label in ((coefficient >= 0, RED, "pressure"), (coefficient < 0, BLUE, "suction")):
        rays = np.outer([1, 1, np.nan], outward[chosen])
        rays[1] *= 1 + _ARROW * np.abs(coefficient[chosen])
        plan.plot(rays.T.real.ravel(), rays.T.imag.ravel(), color=colour, lw=1.1, label=label)
    wall = np.exp(1j * np.linspace(0, 2 * np.pi, 120))
    plan.plot(wall.real, wall.imag, color=INK)
    plan.annotate("wind", (-1.55, 0), (-2.6, 0), va="center", arrowprops={"arrowstyle": "->", "color": GREY})
    plan.set(aspect="equal", xlim=(-2.7, 1.6), ylim=(-2, 2))
    plan.set_axis_off()
    divisor, label = axis_label("pressure", pressure, "Pa")
    curve.axhline(0, color=GREY, lw=0.8)
    curve.plot(angle, pressure / divisor, color=INK)
    curve.set(xlabel="angle from the windward point (degrees)", ylabel=label)
    curve.locator_params(axis="x", steps=[1.5, 3, 4.5, 6, 9])
    least = f"{coefficient.min():.2f}".replace("-", "−")
    curve.set_title(f"greatest suction {amount(-pressure.min(), 'Pa')}, cpe = {least}", size=8.5, loc="right")
    legend(plan)
    return figure


@styled
def plot_flow_numbers(slices: "Sequence[DepthSlice]", *, figure: Any = None) -> "Figure":
    """The mean and the standard deviation of Re and KC in each slice of `FlowNumbers.by_slice`."""
    if not slices:
        raise InputError("there is nothing to plot: no point is in the water")
    figure, both = panels(figure, (7.6, 3.3), columns=2, sharey=True)
    z = [(part.top + part.bottom) / 2 for part in slices]
    for axes, key, name in zip(both, ("reynolds", "kc"), ("Reynolds number", "KC"), strict=True):
        mean, std = np.array([[getattr(part, key).mean, getattr(part, key).std] for part in slices]).T
        divisor, label = axis_label(name, mean + std)
        axes.errorbar(mean / divisor, z, xerr=std / divisor, fmt="o-", color=BLUE, capsize=3)
        axes.set(xlabel=f"{label}: mean ± std", xlim=(0, None))
    both[0].set(ylabel="z (m)")
    return figure


@styled
def plot_drag_distribution(distribution: "DragLaw", *, figure: Any = None) -> "Figure":
    """The distribution of Cd that `DragTests.law` gives, with the Gumbel distribution fitted to it."""
    figure, (axes,) = panels(figure, (4.6, 3.1))
    values, spread = distribution.values, distribution.std or 0.05
    drag = np.linspace(values[0] - 2 * spread, values[-1] + 3 * spread, 600)
    axes.plot(drag, distribution.cdf(drag), color=INK, label="test series")
    if len(values) > 1:
        axes.plot(drag, distribution.gumbel.cdf(drag), color=ORANGE, label="Gumbel fit")
    axes.set(xlabel="Cd", ylabel="probability of a lower Cd")
    legend(axes)
    return figure
