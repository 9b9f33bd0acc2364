"""Wave in deck as loads on nodes, and the warnings of a crest that comes too high."""

from typing import TYPE_CHECKING

import numpy as np

from ...common.errors import located, warn
from ...common.samples import Array, Value, stack
from ..model.model import Model
from .frame import Frame

if TYPE_CHECKING:
    from ...loads.morison.wave_in_deck import WaveInDeck

_STEEP_CREST = 0.65
"""The share of its height by which a steep wave stands above still water."""
_IN_LINE = 1e-4
"""Nodes whose second moment about an axis is below this share of the largest lie along it, and carry no couple."""


def _nodes(frame: Frame) -> list[int]:
    assert frame.sea and frame.sea.deck
    return [frame.layout.node_index[name] for name in frame.layout.model.nodes_of(frame.sea.deck.node)]


def deck_centre(frame: Frame) -> Array | None:
    """The middle in plan of a deck that has a wave under it, (2, samples or 1), or None."""
    if not (frame.sea and frame.sea.deck and frame.sea.wave):
        return None
    given = frame.sea.deck.centre
    return frame.coordinates[_nodes(frame), :2].mean(axis=0) if given is None else stack(given)


def wave_in_deck(frame: Frame) -> "WaveInDeck | None":
    """The wave on the frame's deck, or None if no crest reaches one."""
    if frame.sea is None or (centre := deck_centre(frame)) is None:
        return None
    from ...loads.morison.wave_in_deck import WaveInDeck

    found = WaveInDeck(frame.sea, centre)
    return found if found.reached.any() else None


def deck_loads(frame: Frame, phase: Array) -> list[tuple[list[int], Array]]:
    """Nodes and their loads (nodes, 6, samples). They share the force equally, and its moment as a bolt group does."""
    if (wave := wave_in_deck(frame)) is None:
        return []
    nodes, (push, height) = _nodes(frame), wave.force(phase)
    points = np.moveaxis(frame.coordinates[nodes], -1, 0)
    middle = points.mean(axis=1)
    arms = points - middle[:, None]
    force = stack([*push, 0.0]).T
    moment = np.cross(np.column_stack(np.broadcast_arrays(*wave.centre, height)) - middle, force)[:, :, None]
    second = np.einsum("sni,snj->sij", arms, arms)
    inertia = np.nan_to_num(np.trace(second, axis1=1, axis2=2)[:, None, None] * np.eye(3) - second)
    turn = np.linalg.pinv(inertia, _IN_LINE, hermitian=True) @ moment
    forces = force[:, None] / len(nodes) + np.cross(turn.swapaxes(1, 2), arms)
    moments = np.broadcast_to((moment - inertia @ turn).swapaxes(1, 2) / len(nodes), forces.shape)
    return [(nodes, np.moveaxis(np.concatenate([forces, moments], axis=2), 0, -1))]


def _caution(concerned: Value, message: str) -> None:
    if np.any(concerned):
        warn(message, int(np.count_nonzero(concerned)) if np.ndim(concerned) else 0)


def warn_of_deck_in_time(model: Model) -> None:
    if (sea := model.sea) and sea.deck and sea.wave:
        from ...loads.morison.wave_in_deck import crest_level

        message = "The crest reaches the deck, but a transient leaves wave in deck out. It acts in static analyses."
        _caution(crest_level(sea) > sea.deck.bottom, message)


def check_crest(model: Model) -> None:
    """Warn of a crest whose force is left out."""
    if not (sea := model.sea):
        return
    if sea.deck:
        with located("the sea's deck"):
            model.nodes_of(sea.deck.node)
    if not (sea.wave and model.members):
        return
    from ...loads import Airy
    from ...loads.morison.wave_in_deck import crest_level

    if sea.deck is None:
        heights = [position[2] for position in model.nodes.values()]
        fixed = max((z for z in heights if type(z) is float), default=-np.inf)
        top = stack([fixed, *(z for z in heights if type(z) is not float)]).max(axis=0).squeeze()
        _caution(
            (crest_level(sea) >= top) & (top > sea.level),
            "The crest reaches the top of the model, and no deck is given, so wave in deck is left out. It can be "
            "several times the load on the members: give the sea a `deck`.",
        )
        return
    if isinstance(sea.wave, Airy):
        _caution(
            sea.level + _STEEP_CREST * sea.wave.height > sea.deck.bottom,
            "An Airy wave's crest is too low for the air gap and wave in deck. Use a Stokes or stream function wave.",
        )
