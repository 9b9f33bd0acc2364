import numpy as np
import pytest

from seaframe.loads import Airy, Current, NewWave, Sea, Stokes, StreamFunction
from seaframe.loads.morison.static import sea_moments, sea_phase


def shear(sea, spans, phase):
    x, y, _ = sea_moments(sea, spans, phase)[:, 0].sum(axis=0)
    return np.hypot(x, y)


def test_a_pile_has_the_closed_form(spans_of, wave_number):
    height = np.linspace(9, 14, 9)
    sea = Sea(depth=30, drag=1, inertia=2, wave=Airy(height=height, period=11, stretching="none"))
    k, omega = wave_number(11, 30), 2 * np.pi / 11
    drag = (height / 2 * omega / np.sinh(30 * k)) ** 2 / 2 * (15 + np.sinh(60 * k) / (4 * k))
    inertia = 2 * np.pi / 4 * height / 2 * omega**2 / k
    expected = -np.degrees(np.arcsin(inertia / (2 * drag)))
    assert sea_phase(sea, spans_of(((0, 0, -30), (0, 0, 15), 1))) == pytest.approx(expected, abs=0.005)


@pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
@pytest.mark.parametrize("theory", [Airy, Stokes])
@pytest.mark.parametrize("seed", range(30))
def test_no_phase_is_worse(spans_of, theory, seed):
    draw = np.random.default_rng(seed).uniform
    period = draw(6, 14)
    wave = theory(height=draw(0.03, 0.12) * period**2, period=period, heading=draw(0, 360) * (seed % 2))
    sea = Sea(depth=45, drag=draw(0.5, 1.5), inertia=draw(0, 2), wave=wave, current=Current(speed=draw(-1.5, 1.5)))
    legs = [((x, y, -45), (0.8 * x, 0.8 * y, 20), draw(0.5, 2)) for x, y in draw(-60, 60, (3, 2))]
    x, z = draw(-30, 30), draw(-0.4, 0.5) * wave.height
    spans = spans_of(*legs, ((x, -15, z), (x, 15, z), 1.0))  # along the crests at heading 0: its load jumps
    swept = shear(sea, spans, np.arange(-180, 180, 0.25))
    assert shear(sea, spans, sea_phase(sea, spans))[0] >= swept.max() - 2e-4 * np.abs(swept).max()


@pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
@pytest.mark.parametrize(
    "wave",
    [
        Airy(height=11, period=12, heading=30),
        Stokes(height=11, period=12, heading=30),
        StreamFunction(height=14, period=12, heading=30),
        NewWave(crest=6, peak_period=11, heading=30, duration=200),
    ],
    ids=lambda wave: type(wave).__name__,
)
@pytest.mark.parametrize("x", [0, 35])
def test_a_current_from_any_side_is_met(spans_of, wave, x):
    spans = spans_of(((x, 0, -25), (x, 0, 15), 1.2))
    speeds, headings = (grid.ravel() for grid in np.meshgrid([0.3, 0.6, 0.9, 1.2, 2], [30, 75, 120, 165, 210, 280]))

    def sea(speed, heading):
        return Sea(depth=25, drag=1, inertia=1.7, wave=wave, current=Current(speed=speed, heading=heading))

    found = shear(sea(speeds, headings), spans, sea_phase(sea(speeds, headings), spans))
    swept = [shear(sea(*flow), spans, np.arange(-180, 181.0)).max() for flow in zip(speeds, headings, strict=True)]
    assert (found >= 0.9995 * np.array(swept)).all()


def test_of_two_equal_shears_that_along_the_heading_is_taken(spans_of):
    sea = Sea(
        depth=30, drag=0, inertia=2, wave=Airy(height=np.linspace(1, 6, 20), period=9, heading=200, stretching="none")
    )
    assert sea_phase(sea, spans_of(((0, 0, -30), (0, 0, -10), 6))) == pytest.approx(np.full(20, -90), abs=0.01)


def test_the_phase_is_smooth_enough_to_differentiate(frame):
    height = 12 + 1e-4 * np.arange(200)
    sea = Sea(depth=40, drag=1, inertia=2, wave=Stokes(height=height, period=11, heading=20))
    slopes = np.diff(sea_phase(sea, frame))
    assert np.ptp(slopes) < 0.02 * np.abs(slopes).mean()


def test_a_new_wave_is_sought_where_it_focuses(frame):
    early, late = (
        Sea(depth=40, drag=1, inertia=2, wave=NewWave(crest=8, peak_period=10, focus_time=time, duration=200))
        for time in (0, 50)
    )
    assert sea_phase(late, frame) == pytest.approx(sea_phase(early, frame) + 5 * 360, abs=1e-3)


def test_a_structure_out_of_the_water_takes_phase_zero(spans_of):
    sea = Sea(depth=40, drag=1, inertia=2, wave=Airy(height=2, period=8))
    assert sea_phase(sea, spans_of(((0, 0, 5), (0, 0, 9), 1))).tolist() == [0.0]


@pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
@pytest.mark.parametrize("theory", [Airy, Stokes])
@pytest.mark.parametrize("skew", [0, 0.5])
def test_a_level_member_that_only_the_crest_wets_is_not_stepped_over(spans_of, theory, skew):
    def sea(height):
        return Sea(depth=40, drag=1, inertia=2, tide=0.5, wave=theory(height=height, period=11))

    top = sea(12).elevation() - 0.1
    spans = spans_of(((0, 0, -40), (0, 0, 15), 2.0), ((-7 - skew, -8, top), (-7 + skew, 8, top), 0.8))
    heights = np.array([11, 11.9, 12, np.nan, 12.2, 13])
    together = sea_phase(sea(heights), spans)
    for height, phase in zip(heights, together, strict=True):
        if not np.isnan(height):
            largest = shear(sea(height), spans, np.arange(-180, 180, 0.05)).max()
            assert shear(sea(height), spans, phase)[0] >= largest * (1 - 1e-5)
            assert phase == pytest.approx(sea_phase(sea(height), spans)[0], abs=1e-6)
    assert np.isnan(together[3])


def test_a_level_member_is_worst_as_the_surface_reaches_it(spans_of):
    sea = Sea(depth=40, drag=0, inertia=2, wave=Airy(height=10, period=11))
    spans = spans_of(((0, -8, 4.99), (0, 8, 4.99), 1), ((0, 0, -40), (0, 0, -39.99), 0.01))
    assert sea_phase(sea, spans) == pytest.approx(-np.degrees(np.arccos(4.99 / 5)), abs=1e-4)
