import tracemalloc

import numpy as np
import pytest

from seaframe.common import SeaframeWarning
from seaframe.common.samples import take
from seaframe.loads import Airy, Current, Irregular, MarineGrowth, NewWave, Sea, Stokes, WaveComponents
from seaframe.loads.morison.history import SeaHistory
from seaframe.loads.morison.static import sea_moments
from seaframe.loads.spans import Spans


def sea_of(wave, **options):
    band = MarineGrowth(top=1, bottom=-25, thickness=0.08, density=1300, drag=1.1)
    common = {"depth": 40, "drag": 0.7, "inertia": 1.8, "axial_drag": 0.03, "axial_inertia": 0.1, "ramp": 0}
    return Sea(wave=wave, current=Current(speed=0.6, heading=15), marine_growth=[band], **common | options)


def resultants(history, spans, block):
    """The force on the structure at rest, and its moment about the origin: (times, 6, samples)."""
    run = (spans.end - spans.start)[history.span]
    axis = run / np.linalg.norm(run, axis=1, keepdims=True)
    along = (block.velocity * axis).sum(axis=2, keepdims=True) * axis
    force = block.inertia.copy()
    for drag, velocity in [(block.drag, block.velocity - along), (block.axial_drag, along)]:
        force += drag[:, :, None] * np.linalg.norm(velocity, axis=2, keepdims=True) * velocity
    points = spans.start[history.span] + history.position[:, None] * run
    return np.concatenate([force, np.cross(points[None], force, axis=2)], axis=2).sum(axis=1)


def static_resultants(sea, spans, phases):
    moments = sea_moments(sea, spans, phases)
    middle, half = (spans.start + spans.end) / 2, (spans.end - spans.start) / 2
    turning = np.cross(middle, moments[:, 0], axis=1) + np.cross(half, moments[:, 1], axis=1)
    return np.concatenate([moments[:, 0], turning], axis=1).sum(axis=0).T


def run(sea, spans, step, steps, size=100):
    history = SeaHistory(sea, spans, step, steps)
    return np.concatenate([resultants(history, spans, block) for block in history.blocks(size)])


RANDOM = {"significant_height": 6, "peak_period": 10, "seed": 2}


@pytest.mark.parametrize(
    ("wave", "options"),
    [
        (Airy(height=12, period=11, heading=25, phase=40), {}),
        (Airy(height=9, period=9, stretching="none"), {"tide": 1.5}),
        (Airy(height=5, period=7, mean_wave_number=0.075), {}),
        (Stokes(height=16, period=12, heading=-30), {}),
        (Irregular(**RANDOM, duration=1800, phase=100), {"diffraction": True}),
        (Irregular(**RANDOM, duration=1800, spreading=2, directions=3, heading=40), {}),
        (Irregular(**RANDOM, duration=800, spreading=2, stretching="vertical"), {}),
        (NewWave(crest=9, peak_period=11, focus_time=700, duration=1000), {}),
        (WaveComponents(amplitudes=np.full(90, 0.1), periods=np.geomspace(5, 16, 90), phases=np.arange(90.0) ** 3), {}),
    ],
)
def test_every_instant_is_the_static_load(frame, wave, options):
    away = np.array([[500], [-200], [0]]) * isinstance(wave, Irregular | Stokes)
    spans = Spans(frame.start + away, frame.end + away, frame.diameter)
    sea, steps = sea_of(wave, **options), np.array([0, 1, 150, 1000, 2047, 2048, 2098, 2100])
    found = run(sea, spans, 1 / 3, 2100, size=700)[steps, :, 0]
    expected = static_resultants(sea, spans, wave.start_phase + 360 * steps / 3 / wave.cycle)
    for part in (slice(3), slice(3, 6)):
        assert found[:, part] == pytest.approx(expected[:, part], abs=3e-3 * np.abs(expected[:, part]).max())


def test_the_wave_rises_from_the_current_alone(frame):
    wave = Airy(height=8, period=10)
    sea = sea_of(wave, ramp=None)
    history = SeaHistory(sea, frame, 0.5, 30)
    calm = resultants(history, frame, history.calm())[0, :, 0]
    assert calm == pytest.approx(static_resultants(sea_of(None), frame, 0.0)[0], rel=1e-9)
    rising, full = run(sea, frame, 0.5, 30), run(sea_of(wave), frame, 0.5, 30)
    assert rising[0, :, 0] == pytest.approx(calm)
    assert rising[10, 0] == pytest.approx(run(sea_of(Airy(height=4, period=10)), frame, 0.5, 30)[10, 0], rel=5e-3)
    assert rising[20:] == pytest.approx(full[20:])


@pytest.mark.parametrize(
    "wave",
    [
        Stokes(height=np.array([2.0, 14, 7]), period=np.array([5.0, 13, 9])),
        Irregular(significant_height=4, peak_period=np.array([8.0, 13, 9]), seed=np.arange(3), duration=600),
    ],
)
def test_samples_and_block_sizes_change_nothing(frame, wave):
    sea = sea_of(wave)
    batch = run(sea, frame, 0.2, 300, size=301)
    for sample in range(3):
        assert run(take(sea, sample), frame, 0.2, 300, size=37)[..., 0] == pytest.approx(batch[..., sample], abs=1e-3)


def test_a_long_record_takes_no_more_memory_than_a_short_one(spans_of):
    sea, pile, peaks = sea_of(Irregular(**RANDOM)), spans_of(((0, 0, -40), (0, 0, 15), 4)), []
    for steps in (10, 4500, 43_200):
        tracemalloc.start()
        count = sum(len(block.drag) for block in SeaHistory(sea, pile, 0.25, steps).blocks(256))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert count == steps + 1
    assert peaks[2] < 1.1 * peaks[1] < 50e6


def test_a_dry_structure_has_no_points(spans_of):
    history = SeaHistory(sea_of(Irregular(**RANDOM)), spans_of(((0, 0, 20), (0, 0, 30), 1)), 0.1, 5)
    assert [block.velocity.shape for block in history.blocks(4)] == [(4, 0, 3, 1), (2, 0, 3, 1)]


def test_warnings(frame):
    with pytest.warns(SeaframeWarning, match="repeats"):
        SeaHistory(sea_of(Irregular(**RANDOM, duration=200)), frame, 1.0, 300)
    with pytest.warns(SeaframeWarning, match="focus_time"):
        SeaHistory(sea_of(NewWave(crest=5, peak_period=10), ramp=None), frame, 1.0, 60)
