from dataclasses import replace

import numpy as np
import pytest
from scipy.special import jvp, yvp

from seaframe.common import GRAVITY, InputError, SeaframeWarning
from seaframe.common.samples import take
from seaframe.loads import Airy, Current, MarineGrowth, NewWave, Sea, Stokes, StreamFunction, WaveComponents
from seaframe.loads.morison.static import sea_moments, sea_phase
from seaframe.loads.spans import Spans

BANDS = (
    MarineGrowth(top=2, bottom=-15, thickness=0.1, density=1300, drag=1.2),
    MarineGrowth(top=-15, bottom=-33, thickness=0.04, density=1300, inertia=1.3),
)


def total(sea, spans, phase=0.0):
    return sea_moments(sea, spans, phase)[:, 0].sum(axis=0).squeeze()


@pytest.mark.parametrize(("stretching", "force"), [("none", 54.46e3), ("wheeler", 61.72e3), ("vertical", 71.21e3)])
def test_stretching(spans_of, stretching, force):
    period = 10 * np.sqrt(9.81 / GRAVITY)  # the figures are for g = 9.81, and scale with it at equal wavelength
    sea = Sea(depth=30, drag=1, inertia=2, wave=Airy(height=8, period=period, stretching=stretching))
    assert total(sea, spans_of(((0, 0, -30), (0, 0, 10), 1)))[0] * 9.81 / GRAVITY == pytest.approx(force, abs=6)
    assert not sea_moments(sea, spans_of(((0, 0, -3.99), (0, 0, 10), 1)), 180.0).any()


def test_drag_is_not_squared_by_component(spans_of):
    sea = Sea(depth=10, drag=1, inertia=2, current=Current(speed=2, heading=45))
    assert total(sea, spans_of(((0, 0, -10), (0, 0, 0), 1))) == pytest.approx(20500 * np.array([1, 1, 0]) / 2**0.5)


@pytest.mark.parametrize("theory", [Airy, Stokes])
def test_deep_water_does_not_overflow(spans_of, theory):
    sea = Sea(depth=2000, drag=0, inertia=2, wave=theory(height=0.001, period=3))
    expected = 2 * 1025 * np.pi / 4 * GRAVITY * 0.0005
    assert total(sea, spans_of(((0, 0, -2000), (0, 0, 5), 1)), -90.0)[0] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    "options",
    [
        {"wave": Airy(height=12, period=11, heading=25)},
        {"wave": Airy(height=3, period=4, heading=-10, stretching="vertical")},
        {"wave": Airy(height=9, period=9, stretching="none"), "tide": 2.5},
        {"wave": Stokes(height=17, period=12, heading=200), "kinematics_factor": 0.9},
        {"wave": StreamFunction(height=20, period=15, heading=10)},
        {"wave": NewWave(crest=8, peak_period=11, duration=150, spreading=4)},
        {"wave": WaveComponents(amplitudes=[3, 1], periods=[12, 5], headings=[0, 70], phases=[10, 50])},
        {"wave": Airy(height=9, period=9), "current": Current(speed=2, heading=40, exponent=1 / 7, blockage=0.8)},
        {"wave": Airy(height=9, period=9), "current": Current(speed=2, profile=[(0, 1), (-10, 0.4), (-30, 0.3)])},
    ],
)
def test_moments_against_a_dense_sum(frame, dense_moments, options):
    options = {"current": Current(speed=0.7, heading=10)} | options
    sea = Sea(depth=40, drag=0.8, inertia=1.7, axial_drag=0.05, axial_inertia=0.1, marine_growth=BANDS, **options)
    phases = [-50.0, 20.0, 160.0]
    expected = np.stack([dense_moments(sea, frame, phase) for phase in phases], axis=-1)
    assert sea_moments(sea, frame, phases) == pytest.approx(expected, abs=3e-4 * np.abs(expected).max())


@pytest.mark.parametrize("z", [-2.9999, -1.0, 0.0, 2.0, 2.999])
def test_a_level_member_is_wet_under_every_crest(spans_of, z):
    wave = Airy(height=6, period=8)
    sea = Sea(depth=40, drag=0, inertia=0, axial_drag=1, wave=wave, current=Current(speed=1), kinematics_factor=0)
    length = 5 * sea.wavelength
    wet = total(sea, spans_of(((7, 0, z), (7 + length, 0, z), 1)), 33.0)[0] / (1025 / 2)
    assert wet == pytest.approx(length * np.arccos(z / 3) / np.pi, rel=1e-5)


def test_loads_do_not_depend_on_how_a_member_is_cut(spans_of):
    sea = Sea(depth=40, drag=1, inertia=2, wave=Stokes(height=14, period=11), marine_growth=BANDS)
    ends = np.linspace((30, 5, 12, 1.0), (0, 0, -44, 2.0), 38)
    cut = spans_of(*[(a[:3], b[:3], (a[3], b[3])) for a, b in zip(ends, ends[1:], strict=False)])
    whole = spans_of((ends[-1, :3], ends[0, :3], (2.0, 1.0)))
    expected = total(sea, cut, -15.0)
    assert total(sea, whole, -15.0) == pytest.approx(expected, abs=2e-4 * np.linalg.norm(expected))  # as documented


@pytest.mark.parametrize("batter", [0.0, 0.01, 1.0, 8.0])
def test_the_force_does_not_jump_as_the_surface_passes_a_node(spans_of, batter):
    sea = Sea(
        depth=50, drag=1, inertia=0, wave=Airy(height=18, period=13), current=Current(speed=1), kinematics_factor=0
    )
    top = np.degrees(sea.wave_number * batter - np.arccos(8 / 9))  # the phase at which the upper end goes under
    phases = top + np.linspace(-3, 1, 400)
    force = total(sea, spans_of(((0, 0, -8), (batter, 0, 8), 1)), phases)[0]
    assert np.abs(np.diff(force)).max() < 1.5 * np.abs(force[1] - force[0])


@pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
@pytest.mark.parametrize("theory", [Airy, Stokes])
def test_a_batch_equals_its_samples(frame, theory):
    draw = np.random.default_rng(3).uniform
    n = 11
    wave = theory(height=draw(1, 9, n), period=draw(6, 14, n), heading=draw(0, 360, n))
    band = MarineGrowth(top=draw(-5, 5, n), bottom=draw(-60, -10, n), thickness=draw(0, 0.1, n), density=1300)
    current = Current(speed=draw(0, 1, n), exponent=draw(0, 0.3, n), doppler=True)
    sea = Sea(
        depth=draw(30, 300, n),
        coefficients="dnv",
        wave=wave,
        current=current,
        marine_growth=[band],
        tide=draw(-1, 1, n),
    )
    spans = Spans(frame.start + draw(-2, 2, (7, 3, n)), frame.end, frame.diameter * draw(0.5, 2, n))
    phase = sea_phase(sea, spans)
    moments = sea_moments(sea, spans, phase)
    for i in range(n):
        one = take(sea, i), spans.part(slice(i, i + 1))
        assert sea_phase(*one) == pytest.approx(phase[i], abs=1e-5)
        assert sea_moments(*one, phase[i])[..., 0] == pytest.approx(moments[..., i], rel=1e-11, abs=1e-6)


@pytest.mark.parametrize("name", ["height", "period", "drag", "depth", "thickness", "top", "speed"])
def test_an_impossible_sample_has_no_load_rather_than_zero(frame, name):
    v = {"height": 5, "period": 9, "drag": 1, "depth": 40, "thickness": 0.1, "top": 0, "speed": 1}
    v[name] = np.array([v[name], np.nan, v[name]])
    with pytest.warns(SeaframeWarning, match="In 1 sample"):
        sea = Sea(
            depth=v["depth"],
            drag=v["drag"],
            inertia=2,
            wave=Stokes(height=v["height"], period=v["period"]),
            current=Current(speed=v["speed"]),
            marine_growth=[MarineGrowth(top=v["top"], bottom=-9, thickness=v["thickness"], density=1)],
        )
    for phase in (0.0, sea_phase(sea, frame)):
        assert np.isnan(total(sea, frame, phase)[0]).tolist() == [False, True, False]


def test_tide_is_deeper_water(spans_of):
    wave = Stokes(height=8, period=10)
    raised = Sea(depth=30, drag=1, inertia=2, wave=wave, tide=2, surge=1, current=Current(speed=1, exponent=0.2))
    deeper = replace(raised, depth=33, tide=0, surge=0)
    expected = sea_moments(deeper, spans_of(((0, 0, -33), (4, 0, 12), 1)), -20.0)
    assert sea_moments(raised, spans_of(((0, 0, -30), (4, 0, 15), 1)), -20.0) == pytest.approx(expected, abs=1e-6)


def test_current_profiles(spans_of):
    pile, dynamic = spans_of(((0, 0, -30), (0, 0, 9), 1)), 1025 / 2 * 4
    sea = Sea(depth=30, drag=1, inertia=0, current=Current(speed=2, exponent=1 / 7, blockage=0.9))
    assert total(sea, pile)[0] == pytest.approx(dynamic * 0.81 * 30 * 7 / 9, rel=2e-5)
    under_crest = replace(sea, wave=Airy(height=8, period=10), kinematics_factor=0)
    for stretching, length in [("wheeler", 34 / 3), ("vertical", 30 / 3 + 4)]:
        current = Current(speed=2, profile=[(-30, 0), (0, 1)], stretching=stretching)
        assert total(replace(under_crest, current=current), pile)[0] == pytest.approx(dynamic * length)


@pytest.mark.parametrize("diameter", [0.05, 8.0, 30.0])
def test_diffraction_gives_maccamy_and_fuchs(spans_of, wave_number, diameter):
    sea = Sea(depth=20, drag=0, inertia=2, wave=Airy(height=1e-5, period=6), diffraction=True)
    k, phases = wave_number(6, 20), np.array([-90.0, -30, 0, 45])
    j, y = jvp(1, k * diameter / 2), yvp(1, k * diameter / 2)
    size = 4 * 1025 * GRAVITY * 0.5e-5 * np.tanh(20 * k) / k**2 / np.hypot(j, y)
    expected = size * np.cos(np.radians(phases + 90) - np.arctan2(j, y))
    assert total(sea, spans_of(((0, 0, -20), (0, 0, 5), diameter)), phases)[0] == pytest.approx(
        expected, abs=1e-4 * size
    )


def test_code_coefficients_follow_roughness_and_kc(spans_of):
    band = MarineGrowth(top=0, bottom=-20, thickness=0.05, density=1300, roughness=0.05)
    by_code = Sea(depth=40, coefficients="api", wave=Airy(height=18, period=14), marine_growth=[band])
    given = replace(
        by_code,
        coefficients=None,
        drag=0.65,
        inertia=1.6,
        marine_growth=[replace(band, roughness=None, drag=1.05, inertia=1.2)],
    )
    slender = spans_of(((0, 0, -40), (0, 0, 12), 0.5))
    assert total(by_code, slender, -20.0) == pytest.approx(total(given, slender, -20.0))
    swell, wide = Airy(height=2, period=8), spans_of(((0, 0, -40), (0, 0, 12), 7.0))
    small_kc = Sea(depth=40, drag=0, inertia=2, wave=swell)
    assert total(replace(small_kc, inertia=None, coefficients="dnv"), wide, -90.0) == pytest.approx(
        total(small_kc, wide, -90.0)
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"depth": 0}, "depth"),
        ({"drag": None}, "needs `drag`"),
        ({"drag": -1}, "drag"),
        ({"tide": -31}, "leave some water"),
        ({"wave": "airy"}, "must be a Wave"),
        ({"roughness": 0.01}, "coefficients"),
        ({"marine_growth": [BANDS[0], replace(BANDS[1], top=-14)]}, "bands 1 and 2"),
        ({"drag": np.ones(2), "inertia": np.ones(3)}, "one length"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        Sea(**{"depth": 30, "drag": 1, "inertia": 2} | options)
