"""Plots of a turbine's support: its frequency window, and its fatigue from toe to top."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ... import fem
from ...common.errors import InputError
from ..style import BLUE, GREEN, INK, ORANGE, RED, axis_label, legend, log_ticks, panels, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ...reliability.life import SectionFatigue

_LONGEST = 1e3
"""Lives are shown up to this many times the shortest."""


@styled
def plot_frequency_window(window: "fem.FrequencyWindow", *, figure: Any = None) -> "Figure":
    """The rotor's bands, the window between them, and the first frequencies, or the histogram of their samples."""
    if not isinstance(window, fem.FrequencyWindow):
        raise InputError(f"plot_frequency_window takes the result of frequency_window, not {window!r:.80}")
    figure, (axes,) = panels(figure, (7.0, 2.8))
    found = np.array(window.frequencies).ravel()
    if not (found := found[np.isfinite(found)]).size:
        raise InputError("there is nothing to plot: no sample has an answer")
    slow, fast, (low, high) = (
        [np.nanmean(end) for end in band] for band in (window.one_p, window.blade_passing, window.window)
    )
    right = 1.15 * max(fast[1], found.max(), low)
    axes.axvspan(low, min(high, right), color=GREEN, alpha=0.15, lw=0, label="allowed, after the margins")
    for band, name, colour in ((slow, "1P", ORANGE), (fast, f"{window.blades}P", RED)):
        axes.axvspan(*band, color=colour, alpha=0.3, lw=0, label=f"{name}: {band[0]:.3g} to {band[1]:.3g} Hz")
    if np.ndim(window.frequencies[0]):
        axes.hist(found, bins=30, color=BLUE, label="first frequencies")
        title = f"{100 * np.mean(~(window.margin >= 0)):.3g} % of the samples are outside the window"
    else:
        axes.vlines(found, 0, 1, color=BLUE, label=f"first frequencies: {found[0]:.4g} and {found[1]:.4g} Hz")
        axes.set_ylim(0, 1)
        margin = float(np.nanmean(window.margin))
        title = f"{abs(margin):.3g} Hz {'inside' if margin >= 0 else 'outside'} the window"
    axes.set(xlim=(0, right), xlabel="frequency (Hz)", yticks=[], title=title)
    legend(axes)
    return figure


@styled
def plot_section_fatigue(fatigue: "SectionFatigue", *, figure: Any = None) -> "Figure":
    """The life and the damage-equivalent moment of every section against its height. Of samples, their medians."""
    if not hasattr(fatigue, "equivalent_moment"):
        raise InputError(f"plot_section_fatigue takes the result of section_fatigue, not {fatigue!r:.80}")
    if not (usable := ~np.isnan(np.atleast_2d(fatigue.life)).any(axis=1)).any():
        raise InputError("there is nothing to plot: no sample has an answer")
    z, life, moment = (
        np.median(np.atleast_2d(x)[usable], axis=0) for x in (fatigue.z, fatigue.life, fatigue.equivalent_moment)
    )
    figure, (left, right) = panels(figure, (7.0, 4.6), 1, 2, sharey=True)
    divisor, label = axis_label(f"DEL at 1 Hz, slope {fatigue.slope:g}", moment, "N·m")
    worst, members = life.argmin(), np.array(fatigue.member)
    for own in (members == name for name in dict.fromkeys(fatigue.member)):
        left.plot(np.minimum(life[own], 1e30), z[own], color=BLUE)
        right.plot(moment[own] / divisor, z[own], color=BLUE)
    left.plot(life[worst], z[worst], "o", color=INK)
    shortest = min(life[worst], 1e20)
    left.set(xscale="log", xlim=(shortest / 2, shortest * _LONGEST), xlabel="life (years)", ylabel="z (m)")
    left.set_title(f"shortest: {life[worst]:,.3g} years at z = {z[worst]:z.4g} m".replace("-", "−"))
    log_ticks(left.xaxis)
    right.set(xlabel=label, xlim=(0, None))
    return figure
