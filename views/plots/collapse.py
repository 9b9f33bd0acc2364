"""The load-displacement curve of a pushover."""

from typing import TYPE_CHECKING, Any

from ...common.errors import InputError
from ...fem import CollapsePath, PushoverResult
from ..style import GREEN, GREY, INK, ORANGE, RED, SERIES, axis_label, legend, literal, panels, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MARKS = {"yields": ("o", ORANGE), "joint gives way": ("s", GREEN), "buckles": ("v", RED), "parts": ("X", INK)}


def _name(path: CollapsePath) -> str | None:
    return None if path.storm is None else f"{literal(path.storm)}, {path.heading:g}°"


@styled
def plot_pushover(
    result: PushoverResult,
    *,
    sample: int | None = None,
    node: str | None = None,
    component: str = "magnitude",
    figure: Any = None,
) -> "Figure":
    """The factor against the displacement for each heading, with the members' events on the weakest.

    The displacement is that of the node that has moved farthest, or a `component` of that of one `node`.
    """
    if not isinstance(result, PushoverResult):
        raise InputError(f"plot_pushover takes the result of `pushover`, not {result!r:.80}")
    weakest = result.path(sample=sample)
    paths = [result.path(sample=sample, heading=index) for index in range(len(result.headings))]

    def moved(path: CollapsePath) -> Any:
        return path.displacement if node is None else path.node_displacement(node, component)

    figure, (axes,) = panels(figure, (7.0, 3.6))
    name = "largest displacement of a node" if node is None else f"displacement of {node} ({component})"
    divisor, label = axis_label(name, moved(weakest), "rad" if node is not None and component[0] == "r" else "m")
    axes.plot(moved(weakest) / divisor, weakest.factor, color=SERIES[0], lw=1.8, label=_name(weakest), zorder=3)
    for index, path in enumerate(path for path in paths if path is not weakest):
        colour = SERIES[3 + index % (len(SERIES) - 3)]
        axes.plot(moved(path) / divisor, path.factor, color=colour, lw=0.9, label=_name(path))
    for kind, (marker, colour) in _MARKS.items():
        if events := [event for event in weakest.events if event.kind == kind]:
            places = [event.displacement if node is None else moved(weakest)[event.point] for event in events]
            factors = [event.factor if node is None else weakest.factor[event.point] for event in events]
            words = f"{kind}; the first is {'member ' * events[0].member.isdigit()}{literal(events[0].member, 20)}"
            axes.plot([place / divisor for place in places], factors, marker, color=colour, ms=4, label=words, zorder=4)
    axes.axhline(
        weakest.collapse_factor, color=GREY, lw=0.8, ls="--", label=f"collapse at {weakest.collapse_factor:.3g}"
    )
    axes.set(xlabel=label, ylabel="factor on the pushed loads")
    axes.set_ylim(bottom=min(0.0, *(path.factor.min() for path in paths)))
    legend(axes)
    return figure
