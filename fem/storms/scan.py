"""The whole degrees of phase at which a search over a wave begins."""

from dataclasses import dataclass

import numpy as np

from ...common.samples import Array
from ...loads import NewWave
from ...loads.morison.worst_phase import wetting_phases
from ..frame.deck_loads import wave_in_deck
from ..frame.frame import Frame
from ..frame.loading import spans_of

DEGREES = 360
FIRST_STEP, SECOND_STEP = 45, 15
_LEVEL = 0.1
"""The slope below which a span goes under almost at once."""
_WETTED = 0.25
"""The share of an inclined span that a crest must reach for its own load to be looked for."""
_NEAR_CREST = 0.6
"""Above this share of the crest's height, a span can be wet for less than a second step."""


@dataclass(frozen=True, eq=False)
class Scan:
    """Phases as masks of (samples, `DEGREES`), where entry i stands for i − 180 degrees from `centre` (samples,).

    All of the `first` are tried. The `second` are tried where the first leave room for a peak.
    """

    first: Array
    second: Array
    centre: Array


def _mark(mask: Array, phases: Array) -> None:
    """Add `phases` (any, samples or 1), of which some may be NaN."""
    phases = np.broadcast_to(phases, (len(phases), len(mask)))
    rows, samples = np.nonzero(np.isfinite(phases))
    mask[samples, (np.rint(phases[rows, samples]).astype(int) + DEGREES // 2) % DEGREES] = True


def scan(frame: Frame) -> Scan:
    """Even steps, the crest's passage over each span that it may only just reach, and each side of a sudden wetting."""
    sea = frame.sea
    assert sea and sea.wave
    first, second = np.zeros((2, frame.count, DEGREES), dtype=bool)
    second[:, ::SECOND_STEP] = True
    if isinstance(sea.wave, NewWave):
        return Scan(second, second, np.broadcast_to(360 * sea.wave.focus_time / sea.wave.cycle, frame.count))
    train, spans = sea.train(), spans_of(frame.groups, [group.steps for group in frame.groups])
    middle, run = (spans.start + spans.end) / 2, spans.end - spans.start
    along = middle[:, 0] * np.cos(train.heading[0]) + middle[:, 1] * np.sin(train.heading[0])
    crest = np.degrees(train.wave_number[0] * along)
    rise, lowest = np.abs(run[:, 2]), np.minimum(spans.start[:, 2], spans.end[:, 2]) - sea.level
    centre = SECOND_STEP * np.rint(np.median(crest, axis=0) / SECOND_STEP)
    _mark(first, centre + np.arange(0, DEGREES, FIRST_STEP)[:, None])
    level = rise < _LEVEL * np.hypot(run[:, 0], run[:, 1])
    reached = (lowest > 0) & (lowest + np.where(level, 0, _WETTED * rise) < train.reach)
    rounded = np.where(lowest > _NEAR_CREST * train.reach, crest, SECOND_STEP * np.rint(crest / SECOND_STEP))
    _mark(first, np.where(reached, rounded, np.nan))
    jumps = wetting_phases(train, spans, sea.level)
    _mark(second, np.concatenate([np.floor(jumps), np.ceil(jumps)]))
    if deck := wave_in_deck(frame):
        _mark(first, np.where(deck.reached, deck.crest_phases(), np.nan))
    return Scan(first, second, np.zeros(frame.count))
