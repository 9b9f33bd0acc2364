import numpy as np
import pytest
from scipy.integrate import quad

from seaframe.common import InputError, SeaframeWarning
from seaframe.common.samples import take
from seaframe.loads import CylinderDrag, EurocodeWind, LogWind, PowerWind, Rnv99Wind, Turbulence, WindArea
from seaframe.loads.spans import Spans
from seaframe.loads.wind.forces import wind_moments

# Tables 2.7 and 2.8 of Sellam and Haddad (2017), which follow from 40.07 m/s.
HEIGHTS = np.arange(1.5, 30, 3)
CE = [1.277, 1.868, 2.173, 2.383, 2.546, 2.679, 2.793, 2.891, 2.979, 3.057]
PRESSURE = [1230.29, 1799.61, 2092.92, 2296.03, 2452.87, 2581.26, 2690.28, 2785.21, 2869.41, 2945.15]


def test_rnv99_matches_the_printed_table_from_its_second_row():
    wind = Rnv99Wind(speed=40.07, terrain="II")
    assert wind.exposure(HEIGHTS[1:]) == pytest.approx(CE[1:], abs=5.1e-4)
    assert wind.pressure(HEIGHTS[1:]) == pytest.approx(PRESSURE[1:], rel=1e-4)
    assert wind.roughness_coefficient(1.5) == pytest.approx(0.833, abs=5e-4)  # the first row ignores the least height


def test_rnv99_gives_the_printed_force_on_a_strip():
    wind = Rnv99Wind(speed=40.07, terrain="II")
    strip = WindArea("tank", area=37.8, coefficient=0.95 * 0.63, friction_area=37.8, friction="very_rough")
    assert strip.force(wind, np.array([25.5]))[:, 0] == pytest.approx([69254.16, 0, 0], rel=1e-4)


def test_rnv99_zones_sites_and_terrains():
    wind = Rnv99Wind(zone="I", terrain="IV", topography="mountains", dynamic_factor=0.95)
    mean = 1.5 * 0.24 * np.log(16)
    assert wind.pressure(9.0) == pytest.approx(0.95 * 375 * mean**2 * (1 + 7 * 0.24 / mean))


def test_vortex_shedding_of_the_water_tower():
    frequency = Rnv99Wind.chimney_frequency(height=30, diameter=12.6, material="concrete")
    check = Rnv99Wind(zone="II", terrain="II").vortex_shedding(height=30, diameter=12.6, frequency=frequency)
    assert (frequency, check.critical_speed) == pytest.approx((9.8, 617.4))
    assert check.margin == pytest.approx(617.4 - 1.25 * 28 * 0.19 * np.log(25 / 0.05))


def test_the_cylinder_coefficient_follows_the_printed_readings_of_the_figure():
    tank = CylinderDrag(roughness=0.01587 * 12.6, slenderness=2.271)
    speeds = Rnv99Wind(speed=40.07, terrain="II").mean_speed(HEIGHTS[1:])
    assert tank.end_effect == pytest.approx(0.63, abs=0.01)
    printed = [0.69, 0.70, 0.71, 0.72, 0.72, 0.72, 0.73, 0.73, 0.73]
    assert tank.coefficient(speed=speeds, diameter=12.6) == pytest.approx(printed, abs=0.03)
    assert CylinderDrag(roughness="glass").coefficient(speed=np.array([0, 1, 7]), diameter=1) == pytest.approx(
        [1.2, 1.2, 0.4]
    )


@pytest.mark.parametrize(
    ("speed", "terrain", "diameter", "length", "pressure"), [(45, "II", 0.7, 22, 2452), (40, "0", 0.5, 15, 2173)]
)
def test_a_galvanised_mast_against_worked_eurocode_examples(spans_of, speed, terrain, diameter, length, pressure):
    """The effective pressure at the top, as eurocodeapplied.com's calculation sheets print it."""
    slenderness = length / diameter * np.interp(length, [15, 50], [1, 0.7])
    drag = CylinderDrag(roughness="galvanised_steel", slenderness=slenderness)
    across = spans_of(((0, 0, length), (0, 1, length), diameter))
    force = wind_moments(EurocodeWind(speed=speed, terrain=terrain, drag=drag), across)[0, 0, 0, 0]
    assert force / diameter == pytest.approx(pressure, rel=2e-3)


@pytest.mark.parametrize(("terrain", "length", "z"), [("0", 0.003, 10), ("II", 0.05, 10), ("IV", 1.0, 60)])
def test_the_eurocode_peak_pressure(terrain, length, z):
    mean = 26 * 1.1 * 0.19 * (length / 0.05) ** 0.07 * np.log(z / length)
    intensity = 1 / (1.1 * np.log(z / length))
    wind = EurocodeWind(speed=26, terrain=terrain, topography=1.1)
    assert wind.pressure(z) == pytest.approx((1 + 7 * intensity) * 0.625 * mean**2)


@pytest.mark.parametrize(
    "wind",
    [
        LogWind(speed=20, roughness=1e-4, drag=0.7, heading=30),
        LogWind(speed=20, height=50, roughness=0.7, drag=0.7, heading=30),
        PowerWind(speed=20, exponent=0.14, drag=1.1, heading=30),
        Rnv99Wind(zone="III", terrain="III", drag=CylinderDrag(roughness="rust"), heading=30),
    ],
)
def test_drag_on_a_tapered_raked_member_against_quadrature(spans_of, wind):
    run, direction = np.array([20.0, -10, 90]), np.array([np.cos(np.pi / 6), 0.5, 0])
    normal = direction - run * (run @ direction) / (run @ run)

    def size(t, k):
        z, diameter = -9 + 90 * t, 5 - 3 * t
        drag = (
            wind.drag
            if isinstance(wind.drag, float)
            else wind.drag.coefficient(speed=wind.mean_speed(z), diameter=diameter)
        )
        return wind.pressure(z) * drag * diameter * np.polynomial.Legendre.basis(k)(2 * t - 1)

    sizes = [quad(size, 0.1, 1, args=(k,), points=[(9 + wind.floor) / 90], limit=200)[0] for k in range(4)]
    expected = np.outer(sizes, normal) * np.linalg.norm(normal) * np.linalg.norm(run)
    spans = spans_of(((0, 0, -9), (20, -10, 81), (5, 2)), ((0, 0, -9), (0, 0, -1), 1))
    moments = wind_moments(wind, spans)[..., 0]
    assert moments[0] == pytest.approx(expected, abs=2e-5 * np.abs(expected).max())
    assert not moments[1].any()


def test_a_level_member_and_no_member_in_the_wind(spans_of):
    wind = PowerWind(speed=10, exponent=0, drag=1, density=1.2)
    assert wind_moments(wind, spans_of(((0, 0, 16), (0, 5, 16), 2)))[0, 0, :, 0] == pytest.approx([600, 0, 0])
    assert wind_moments(wind, spans_of(((0, 0, -6), (0, 5, -6), 2))).tolist() == np.zeros((1, 4, 3, 1)).tolist()


def test_a_batch_equals_its_samples(frame):
    draw = np.random.default_rng(1).uniform
    wind = LogWind(speed=draw(5, 40, 5), roughness=draw(0.001, 2, 5), heading=draw(0, 360, 5), drag=draw(0.5, 1, 5))
    spans = Spans(frame.start + draw(0, 30, (7, 3, 5)), frame.end, frame.diameter)
    batch = wind_moments(wind, spans)
    for n in range(5):
        assert wind_moments(take(wind, n), spans.part(slice(n, n + 1)))[..., 0] == pytest.approx(batch[..., n])


def gusty(**options):
    return PowerWind(
        speed=options.pop("speed", 20), exponent=0.1, turbulence=Turbulence(intensity=0.12, duration=600, **options)
    )


def test_turbulence_gives_back_its_variance_and_spectrum():
    record = gusty(seed=5, length_scale=100).speed_factor(0.05, 11_999)[:, 0]
    assert (record.mean(), record.std()) == pytest.approx((1, 0.12), rel=1e-8)
    f = np.arange(1, 3000) / 600
    density = 2 * 600 * np.abs(np.fft.rfft(record)[1:3000] / len(record)) ** 2
    kaimal = 4 * 0.12**2 * 5 / (1 + 6 * f * 5) ** (5 / 3)
    assert density == pytest.approx(kaimal / (kaimal.sum() / 600) * 0.12**2, rel=1e-3)
    assert density == pytest.approx(kaimal, rel=0.06)  # 5 % of Kaimal's variance lies outside the record's band


def test_turbulence_depends_on_its_seed_and_not_on_the_step():
    wind = gusty(seed=np.array([1, 1, 2]), speed=np.array([20.0, 20, 20]))
    fine, coarse = wind.pressure_factor(0.01, 700), wind.pressure_factor(0.07, 100)
    assert coarse == pytest.approx(fine[::7])
    assert fine == pytest.approx(wind.speed_factor(0.01, 700) ** 2)
    assert fine[:, 0] == pytest.approx(fine[:, 1]) and np.abs(fine[:, 0] - fine[:, 2]).max() > 0.05
    assert PowerWind(speed=20, exponent=0.1).pressure_factor(0.1, 10) is None


def test_warnings(spans_of):
    with pytest.warns(SeaframeWarning, match="200 m"):
        wind_moments(Rnv99Wind(zone="I", terrain="I", drag=1), spans_of(((0, 0, 0), (0, 0, 250), 5)))
    with pytest.warns(SeaframeWarning, match="'deck' is below"):
        WindArea("deck", area=1, coefficient=1).force(gusty(seed=1), np.array([-2.0]))
    with pytest.warns(SeaframeWarning, match="repeats"):
        gusty(seed=1).pressure_factor(1.0, 700)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Rnv99Wind(terrain="II"), "speed or a zone"),
        (lambda: Rnv99Wind(speed=28, terrain="V"), "unknown terrain"),
        (lambda: Rnv99Wind(speed=28, terrain="I", topography="hill"), "Did you mean 'hills'"),
        (lambda: EurocodeWind(speed=28, terrain="I", turbulence=Turbulence(intensity=0.1, seed=1)), "peak"),
        (lambda: LogWind(speed=10, roughness=20), "above its roughness"),
        (lambda: LogWind(speed=-1, roughness=0.1), "speed"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()
