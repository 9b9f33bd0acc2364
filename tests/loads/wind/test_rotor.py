import numpy as np
import pytest

from seaframe.common import InputError, SeaframeWarning, read_table
from seaframe.common.samples import take
from seaframe.loads import BladeLoad, Polar, PowerWind, RotorThrust, ThrustCurve

POLAR = Polar(angle=[-20, 0, 20], lift=[-2, 0, 2], drag=[0.3, 0.1, 0.3], moment=[0.1, 0, -0.1])
UPRIGHT = np.array([[0.0, 0, 1], [1, 0, 0], [0, 1, 0]])[..., None]  # the chord along +x, the suction side towards +y
WHOLE = np.array([[[0.0], [1.0]]])
HUB = np.array([90.0])


def uniform(speed=10.0, heading=0.0):
    return PowerWind(speed=speed, exponent=0, heading=heading, density=1.2)


def test_thrust_and_its_harmonics():
    thrust = RotorThrust("hub", 80, 0.5, frequency=0.25, one_p=0.1, three_p=0.04)
    assert thrust.force(uniform(heading=90), HUB)[:, 0] == pytest.approx([0, 60 * np.pi * 1600 * 0.5, 0], abs=1e-6)
    assert thrust.harmonics(np.array([0, 1 / 3, 1]))[:, 0] == pytest.approx([1, 1.09, 1.06])
    assert RotorThrust("hub", 80, 0.5).harmonics(np.zeros(3)) is None


def test_a_curve_is_read_at_the_hub_and_parks_beyond_its_ends():
    rows = {"speed": [4, 12, 24], "coefficient": [0.9, 0.7, 0.1]}
    wind = PowerWind(speed=np.array([1.0, 6, 10]), exponent=0.5, density=1.2)
    force = RotorThrust("hub", 2, ThrustCurve(**rows, parked=0.05)).force(wind, HUB)[0]
    assert force == pytest.approx(0.6 * np.pi * np.array([9 * 0.05, 324 * 0.4, 900 * 0.05]))
    with pytest.warns(SeaframeWarning, match="In 2 samples: The wind is outside"):
        RotorThrust("hub", 2, ThrustCurve(**rows)).force(wind, HUB)


def test_the_reference_turbine_gives_back_its_thrust(third_party):
    speed, thrust, ct = read_table(third_party("aero/NREL_Reference_5MW_126.csv")).complete(0, 3, 4)
    rotor = RotorThrust("hub", 126, ThrustCurve(speed=speed, coefficient=ct))
    assert rotor.force(PowerWind(speed=speed, exponent=0), HUB)[0] == pytest.approx(1e3 * thrust, rel=0.005)


@pytest.mark.parametrize(("heading", "twist"), [(10, 0), (0, -10), (25, 15)])
def test_lift_drag_and_moment_have_their_signs(spans_of, heading, twist):
    spans = spans_of(((0, 0, 10), (0, 0, 15), 1))
    found = BladeLoad("blade", POLAR, chord=2, twist=twist).moments(uniform(heading=heading), spans, UPRIGHT, WHOLE)
    cos, sin = np.cos(np.radians(heading)), np.sin(np.radians(heading))
    # At 10° of attack: lift 1 to the left of the wind, drag 0.2, and a nose-down moment, which turns about +z here.
    assert found[0, 0, :, 0] == pytest.approx(600 * np.array([0.2 * cos - sin, 0.2 * sin + cos, 0, 0.05 * 2]))


def test_a_tapered_twisted_blade_in_two_spans(spans_of):
    blade = BladeLoad("blade", POLAR, chord=3, end_chord=1, twist=-20, end_twist=0)
    spans = spans_of(((0, 0, 10), (0, 0, 13), 1), ((0, 0, 13), (0, 0, 22), 1))
    found = blade.moments(uniform(), spans, UPRIGHT, np.array([[[0], [0.25]], [[0.25], [1]]]))
    assert found[:, 0, 1, 0].sum() == pytest.approx(60 * 12 * 7 / 3)  # the integral of (3 − 2t)·2·(1 − t)


def test_only_the_wind_normal_to_a_blade_acts(spans_of):
    axes = np.array([[0.6, 0, 0.8], [0.8, 0, -0.6], [0, 1, 0]])[..., None]
    found = BladeLoad("blade", POLAR, chord=1).moments(uniform(), spans_of(((0, 0, 10), (3, 0, 14), 1)), axes, WHOLE)
    assert found[0, 0, :3, 0] == pytest.approx(60 * 0.64 * 5 * 0.1 * axes[1, :, 0])


def test_an_angle_outside_the_polar(spans_of):
    spans, wind = spans_of(((0, 0, 10), (0, 0, 25), 1)), uniform(heading=np.array([5.0, 90]))
    blade = BladeLoad("blade", POLAR, chord=2)
    with pytest.warns(SeaframeWarning, match="In 1 sample"):
        assert np.isnan(blade.moments(wind, spans, UPRIGHT, WHOLE)[0, 0, 0]).tolist() == [False, True]
    with pytest.raises(InputError, match="-20° to 20°, but it is 90"):
        blade.moments(take(wind, 1), spans, UPRIGHT, WHOLE)


def test_an_aerodyn_polar(third_party):
    polar = Polar.read(third_party("aero/Mod_S809_Outboard_AD15.dat"))
    assert len(polar.angle) == 63
    assert polar.at(np.array([[270.0]])) == pytest.approx((0, 1.308, 0.2936))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Polar(angle=[0, 0], lift=[1, 1], drag=[1, 1]), "row 2"),
        (lambda: Polar(angle=[0, 1], lift=[1], drag=[1, 1]), "one length"),
        (lambda: RotorThrust("hub", 80, 0.5, three_p=0.1), "frequency"),
        (lambda: BladeLoad("blade", "s809.dat", chord=1), "must be a Polar"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()
