import pytest
from pytest import approx
from scipy import constants as si

from seaframe.common import InputError, SeaframeWarning

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("heading", "factor"),
    {
        "Stress (MPa)": 1e6,
        "Stress [N/mm²]": 1e6,
        "stress_mpa": 1e6,
        "Stress in kPa": 1e3,
        "Stress/MPa": 1e6,
        "stress_N_mm2": 1e6,
        "s (ksi)": 1e3 * si.psi,
        "s (kg/cm2)": si.kgf * 1e4,
        "M (kN-m)": 1e3,
        "M (MN·m)": 1e6,
        "M (kNm)": 1e3,
        "M (kip*ft)": 1e3 * si.lbf * si.foot,
        "p (kN/m)": 1e3,
        "K (MPa√m)": 1e6,
        "Hs (ft)": si.foot,
        "level [cm NAVD88]": 0.01,
        "u (cm s-1)": 0.01,
        "u (km/h)": si.kmh,
        "u (knots)": si.knot,
        "wind (kn)": si.knot,
        "thrust_kn": 1e3,
        "force (t)": 1e3 * si.g,
        "mass (t)": 1e3,
        "time (ms)": 1e-3,
        "a (g)": si.g,
        "rotor (rpm)": 1 / 60,
        "share (%)": 0.01,
    }.items(),
)
def test_a_unit_is_converted_or_warned_of(read, heading, factor):
    text = f"n;{heading}\n7;2.0\n"
    assert read(text, convert_units=True).column(1) == approx([2 * factor], rel=1e-12)
    assert read(text).column(1) == read(text, convert_units=False).quantity(1) == [2]
    with pytest.warns(SeaframeWarning, match="convert_units"):
        assert read(text).quantity(1) == [2]


@pytest.mark.parametrize(
    "heading",
    [
        "Hs (m)",
        "speed_m_s",
        "wind_ms",
        "u (ms-1)",
        "M (N*m)",
        "Ct [-]",
        "dir (degT)",
        "T (°C)",
        "Hs_min",
        "F(t)",
        "F_g",
    ],
)
def test_what_needs_no_conversion(read, heading):
    text = f"n;{heading}\n7;2.0\n"
    assert read(text).quantity(1) == read(text, convert_units=True).quantity(1) == [2]


def test_an_angle_goes_to_degrees_only_where_they_are_asked_for(read):
    table = read("phase (rad)\n1.0\n", convert_units=True)
    assert (table.column()[0], table.quantity(0, "deg")[0]) == approx((1, 1 / si.degree))


@pytest.mark.parametrize(
    ("unit", "wanted", "cause"), [("furlong", None, "not known"), ("kn", None, "two meanings"), ("kN", "Pa", "to Pa")]
)
def test_a_unit_that_cannot_be_converted(read, unit, wanted, cause):
    with pytest.raises(InputError, match=cause):
        read(f"x ({unit})\n2.0\n", convert_units=True).quantity(0, wanted)
    with pytest.warns(SeaframeWarning, match=cause):
        read(f"x ({unit})\n2.0\n").quantity(0, wanted)
