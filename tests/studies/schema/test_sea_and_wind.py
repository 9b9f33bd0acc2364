"""The keys of `[sea]` and `[wind]` give what the Python objects give, and both act in time as they do in statics."""

import numpy as np
import pytest

from seaframe import loads
from seaframe.common import InputError
from seaframe.fem import Response, static, transient
from seaframe.studies import load_study

SEA = "[sea]\ndepth = 12\ndrag = 1\ninertia = 2\n"
LOG = '[wind]\nprofile = "log"\nspeed = 20\nroughness = 0.01\n'
GROWTH = "[[sea.marine_growth]]\ntop = 0\nbottom = -9\nthickness = 0.05\ndensity = 1300\n"
TESTS = "drag_tests = { bins = [5, 10, 30], series = [[2, 1.5], [1.8, 1.4]], kc = 12, quantile = 0.9 }"
THRUST = '[[loads]]\ntype = "rotor_thrust"\nnode = "top"\ndiameter = 30\n'
BLADE = '[[loads]]\ntype = "blade"\nmember = "shaft"\nchord = 2\nend_chord = 1\ntwist = 30\n'
POLAR = loads.Polar(angle=[-180, 180], lift=[-1, 2], drag=[0.1, 0.4], moment=[0, 0.1])
FILES = {
    "waves.csv": "a,T,phase\n1,8,10\n0.5,5,70\n",
    "ct.csv": "Speed,Power,Ct\n3,1,0.9\n40,2,0.1\n",
    "polar.csv": "alpha,cl,cd,cm\n-180,-1,0.1,0\n180,2,0.4,0.1\n",
}
COMPONENTS = loads.WaveComponents(amplitudes=[1, 0.5], periods=[8, 5], phases=[10, 70])


def sea_of(wave=None, **options):
    return loads.Sea(**{"depth": 12, "drag": 1, "inertia": 2, "wave": wave} | options)


@pytest.fixture
def model_of(study_file, cantilever):
    """A nearly rigid pile from 12 m below still water to 20 m above it, with more tables."""
    for name, text in FILES.items():
        study_file(text, name)
    pile = cantilever.replace("base = [0, 0, 0]", "base = [0, 0, -12]").replace('"euler"', '"euler", divisions = 6')
    pile = pile.replace("2.1e11", "2.1e17")
    return lambda text: load_study(study_file(pile + text)).model()


def assert_same_reactions(model, twin):
    assert np.abs(static(twin).reactions).max() > 100
    assert static(model).reactions == pytest.approx(static(twin).reactions)


@pytest.mark.filterwarnings("ignore:A static analysis sees one instant")
@pytest.mark.parametrize(
    ("text", "sea"),
    [
        (
            'wave = { theory = "irregular", significant_height = 2, peak_period = 7, seed = 3, '
            "spreading = 2, duration = 200 }",
            sea_of(loads.Irregular(significant_height=2, peak_period=7, seed=3, spreading=2, duration=200)),
        ),
        (
            'wave = { theory = "new_wave", crest = 2, peak_period = 7, spectrum = "pierson_moskowitz" }',
            sea_of(loads.NewWave(crest=2, peak_period=7, spectrum="pierson_moskowitz")),
        ),
        ('wave = { theory = "components", file = "waves.csv" }', sea_of(COMPONENTS)),
        (
            'wave = { theory = "components", amplitudes = [1, "1/2"], periods = [8, 5], phases = [10, 70] }',
            sea_of(COMPONENTS),
        ),
        (
            'wave = { theory = "stokes", order = 3, height = 3, period = 7, mean_wave_number = 0.1 }\ntide = 1',
            sea_of(loads.Stokes(order=3, height=3, period=7, mean_wave_number=0.1), tide=1),
        ),
        (
            'wave = { theory = "airy", height = 3, period = 7 }\ndiffraction = true\n'
            "current = { speed = 1, profile = [[0, 1], [-12, 0.2]], blockage = 0.9, doppler = true }",
            sea_of(
                loads.Airy(height=3, period=7),
                diffraction=True,
                current=loads.Current(speed=1, profile=[(0, 1), (-12, 0.2)], blockage=0.9, doppler=True),
            ),
        ),
        (
            "current = { speed = 1 }\n" + GROWTH + TESTS,
            sea_of(
                current=loads.Current(speed=1),
                marine_growth=[loads.MarineGrowth(top=0, bottom=-9, thickness=0.05, density=1300, drag=1.5)],
            ),
        ),
    ],
)
def test_sea_keys(model_of, text, sea):
    twin = model_of("")
    twin.sea = sea
    assert_same_reactions(model_of(SEA + text), twin)


@pytest.mark.parametrize(
    ("text", "wind", "load"),
    [
        (
            '[wind]\nprofile = "rnv99"\nzone = "II"\nterrain = "III"\ntopography = "hills"\n'
            'cylinder = { roughness = "rust" }',
            loads.Rnv99Wind(speed=28, terrain="III", topography=1.15, drag=loads.CylinderDrag(roughness=0.002)),
            None,
        ),
        (
            '[wind]\nprofile = "eurocode"\nspeed = 26\nterrain = 0\n[[loads]]\ntype = "wind_area"\nnode = "top"\n'
            'area = 3\ncoefficient = 1\nfriction_area = 50\nfriction = "rough"',
            loads.EurocodeWind(speed=26, terrain="0"),
            loads.WindArea("top", area=4, coefficient=1),
        ),
        (
            '[wind]\nprofile = "power"\nspeed = 21.5\nexponent = 0\n'
            + THRUST
            + 'curve = { file = "ct.csv", coefficient = "Ct" }',
            loads.PowerWind(speed=21.5, exponent=0),
            loads.RotorThrust("top", 30, 0.5),
        ),
        (
            LOG + BLADE + 'polar = { file = "polar.csv" }',
            loads.LogWind(speed=20, roughness=0.01),
            loads.BladeLoad("shaft", POLAR, chord=2, end_chord=1, twist=30),
        ),
    ],
)
def test_wind_keys(model_of, text, wind, load):
    twin = model_of("")
    twin.wind = wind
    if load:
        twin.add_load(load)
    assert_same_reactions(model_of(text), twin)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LOG + 'terrain = "II"', "does not take 'terrain'"),
        ('[wind]\nprofile = "log"\nspeed = 20', "needs the key 'roughness'"),
        (LOG + THRUST, "a coefficient or a curve"),
        (SEA + GROWTH + "drag = 1\n" + TESTS, "drag or drag_tests"),
        (SEA + 'wave = { theory = "stokes", height = 2, period = 7, stretching = "none" }', "stretching"),
    ],
)
def test_refusals(model_of, text, words):
    with pytest.raises(InputError, match=words):
        model_of(text)


def base_shear_in_time(model, duration, step):
    shear = {"shear": Response("reaction", component="x", over_time="history")}
    return transient(model, shear, duration=duration, step=step, alpha=-0.3)


def test_gusts_and_rotor_harmonics_scale_the_static_load(model_of):
    gusts = "turbulence = { intensity = 0.2, seed = 1, duration = 100 }\n"
    model = model_of(LOG + gusts + THRUST + "coefficient = 0.8\nfrequency = 0.2\nthree_p = 0.1")
    result = base_shear_in_time(model, 5, 0.01)
    factor = model.wind.pressure_factor(0.01, 500)[:, 0] * (1 + 0.1 * np.sin(2 * np.pi * 0.6 * result.time))
    assert result["shear"] == pytest.approx(static(model).reaction("x") * factor, rel=0.01)


def test_an_irregular_sea_in_time_gives_the_inertia_force_of_its_spectrum(model_of):
    wave = 'wave = { theory = "irregular", significant_height = 0.01, peak_period = 7, seed = 3, duration = 140 }'
    model = model_of(SEA.replace("drag = 1", "drag = 0\nramp = 0") + wave)
    frequency = np.arange(1, 140) / 140
    k = sea_of(loads.Airy(height=0, period=1 / frequency)).wave_number
    transfer = 2 * 1025 * np.pi / 4 * 9.80665 * np.tanh(12 * k)
    expected = np.sqrt((transfer**2 * model.sea.wave.density(frequency)).sum() / 140)
    assert base_shear_in_time(model, 140, 0.1)["shear"][1:].std() == pytest.approx(expected, rel=0.003)
