"""What plots draw, against closed forms."""

from types import SimpleNamespace

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from seaframe import views
from seaframe.common import InputError
from seaframe.elements import LinearSoil, Soil, Tube
from seaframe.fem import Model, static
from seaframe.loads import NodalLoad
from seaframe.reliability import Normal, failure_probability, sweep
from seaframe.reliability.analyses.inspection import Costs, Inspection, roc_curve
from seaframe.reliability.fitting.fits import fit_law
from seaframe.reliability.life.results import Campaign
from seaframe.reliability.methods.results import SobolIndex, Statistics
from seaframe.views.style import amount, probability

FAMILIES = {"R": Normal(mean=7, std=0.8), "S": Normal(mean=5, std=0.6)}


def line(axes, label=None):
    found = next(item for item in axes.lines if label is None or item.get_label() == label)
    return np.asarray(found.get_xdata(), dtype=float), np.asarray(found.get_ydata(), dtype=float)


def band(axes):
    return axes.collections[0].get_paths()[0].vertices


@pytest.mark.parametrize(
    "value, unit, text",
    [
        (0.0412, "m", "41.2 mm"),
        (-2.35e8, "Pa", "−235 MPa"),
        (2.1e11, "Pa", "210,000 MPa"),
        (1.5e6, "N m", "1.5 MN·m"),
        (3.5e5, "kg", "350 t"),
        (0.25, "Hz", "0.25 Hz"),
        (2e-9, "", "2 × 10⁻⁹"),
        (0.0, "m", "0 m"),
    ],
)
def test_units_suit_the_value(value, unit, text):
    assert amount(value, unit) == text


def test_a_probability_is_not_rounded_to_certainty():
    assert [probability(value) for value in (0.0, 9.97e-5, 0.25, 0.9996)] == ["0", "1.0 × 10⁻⁴", "0.25", "0.9996"]


def test_a_history_has_its_band_in_the_unit_of_its_label():
    time, scatter = np.linspace(0, 1, 5), stats.norm.ppf((np.arange(4000) + 0.5) / 4000)
    samples = np.vstack([np.outer(0.05 + 0.01 * scatter, time), np.full(5, np.nan)])
    (axes,) = views.plot_history(time, samples, label="sway", unit="m").axes
    assert axes.get_ylabel() == "sway (mm)" and line(axes, "mean")[1] == pytest.approx(50 * time)
    assert band(axes)[:, 1].max() == pytest.approx(50 + 19.6, rel=1e-3)
    (axes,) = views.plot_history(time, Statistics(0.05 * time, 0.01 * time), nominal=0.04 * time, unit="m").axes
    assert band(axes)[:, 1].max() == pytest.approx(70)
    with pytest.raises(InputError, match="each of the 5 times"):
        views.plot_history(time, samples[:, :4])


def test_a_long_history_keeps_its_peaks():
    values = np.zeros(1_000_000)
    values[[123_457, 765_433]] = 3, -5
    (axes,) = views.plot_history(np.arange(len(values)) * 0.01, values).axes
    drawn = line(axes)[1]
    assert len(drawn) <= 4000 and (drawn.min(), drawn.max()) == (-5, 3)
    assert axes.get_title("right") == "peak −5 at 7654 s"


def test_force_diagrams_leave_out_what_is_zero(column):
    shear, moment = views.plot_forces(static(column(force=2e4)), "shaft").axes
    assert (shear.get_ylabel(), moment.get_ylabel()) == ("shear Vz\n(kN)", "moment My\n(kN·m)")
    distance, values = line(moment)
    assert line(shear)[1] == pytest.approx(20) and values == pytest.approx(-20 * (20 - distance))
    batch = views.plot_forces(static(column(force=np.linspace(1e4, 3e4, 201))), "shaft")
    assert line(batch.axes[0])[1] == pytest.approx(20) and band(batch.axes[0])[:, 1].max() == pytest.approx(29.5)


@pytest.mark.parametrize("ends", [("tip", "middle"), ("middle", "tip")])
def test_a_long_pile_has_hetenyis_profiles_however_its_members_run(column, ends):
    model, tube = Model(), Tube(diameter=1.0, thickness=0.02, material=column.steel)
    for name, z in (("head", 0), ("middle", -6), ("tip", -60)):
        model.add_node(name, (0, 0, z))
    model.add_member("lower", *ends, tube, divisions=54, theory="euler")
    model.add_member("upper", "head", "middle", tube, divisions=12, theory="euler")
    model.fix("tip", ["z", "rz"])
    model.soil = Soil(surface=0, layers=[LinearSoil(top=0, bottom=60, modulus=2e7)])
    model.add_load(NodalLoad("head", force=(-6e4, 8e4, 0)))
    figure = views.plot_pile(static(model))
    rate, depth = (2e7 / (4 * column.rigidity)) ** 0.25, -line(figure.axes[0])[1]
    cos, sin = np.exp(-rate * depth) * [np.cos(rate * depth), np.sin(rate * depth)]
    expected = [1e3 * 2e5 * rate / 2e7 * cos, 100 / rate * sin, 100 * (cos - sin), -200 * rate * cos]
    assert np.all(np.diff(depth) <= 1e-9) and figure.get_suptitle().endswith("127°")
    for axes, profile in zip(figure.axes, expected, strict=True):
        assert line(axes)[0] == pytest.approx(profile, abs=1e-3 * np.abs(profile).max())


def test_py_curves_by_layer_and_over_samples():
    layers = [LinearSoil(top=0, bottom=4, modulus=1e6), LinearSoil(top=4, bottom=8, modulus=5e6)]
    (axes,) = views.plot_py_curves(Soil(surface=-20, layers=layers), diameter=2).axes
    y, p = line(axes, "5 m deep, linear")
    assert len(axes.lines) == 4 and y[-1] == pytest.approx(200) and axes.get_ylabel() == "resistance p (MN/m)"
    assert p == pytest.approx(5e-3 * y)
    soil = Soil(surface=0, layers=[LinearSoil(top=0, bottom=4, modulus=np.array([1e6, 3e6]))])
    assert line(views.plot_py_curves(soil, diameter=2, depths=[1]).axes[0])[1][-1] == pytest.approx(400)


def test_a_margins_histogram_parts_failure_from_safety_at_zero():
    margins = np.concatenate([np.linspace(-1, 9, 1001), [np.nan, 1e9]])
    (axes,) = views.plot_histogram(margins, margin=True).axes
    safe, failed = (patch.get_data().values.sum() for patch in axes.patches)
    assert (safe, failed) == (900, 101)
    said = ["101 of 1,003 samples fail", "1 with no finite answer, not drawn", "1 far out, not drawn"]
    assert axes.get_title("right").splitlines() == said


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("values", [[3.0], [0.0, 0.0], [2e11] * 9, [1e-13, 2e-13], [1.0, 1.0 + 1e-15]])
def test_a_histogram_of_little_or_no_spread(values, words):
    figure = views.plot_histogram(values)
    assert figure.axes[0].patches[0].get_data().values.sum() == len(values) and f"samples, of {len(values)}" in words(
        figure
    )


def test_convergence_ends_at_the_answer():
    found = failure_probability(lambda R, S: R - S, FAMILIES, method="monte_carlo", samples=20_000, seed=1)
    calls, pf = line(views.plot_convergence(found).axes[0])
    assert calls[-1] == 20_000 and pf[-1] == pytest.approx(stats.norm.cdf(-2), abs=4 * (0.023 / 20_000) ** 0.5)
    with pytest.raises(InputError, match="no record"):
        views.plot_convergence(failure_probability(lambda R, S: R - S, FAMILIES, method="form"))


def test_importance_comes_largest_first(words):
    (axes,) = views.plot_importance(failure_probability(lambda R, S: R - S, FAMILIES, method="form")).axes
    assert [bar.get_width() for bar in axes.patches] == pytest.approx([64, 36], abs=0.01)
    indices = Statistics(0.0, 1.0, {"a": SobolIndex(0.4, 0.45), "b": SobolIndex(0.1, 0.6)})
    texts = words(views.plot_importance(indices))
    assert texts.index("b") < texts.index("a") and {"60.0 %", "share of the variance (%)"} <= set(texts)


def test_a_fit_is_drawn_against_the_return_period():
    fit = fit_law(stats.gumbel_r.ppf((np.arange(240) + 0.5) / 240, 10, 2), "gumbel")
    tail = views.plot_fit(fit, per_year=12).axes[1]
    years, values = line(tail)
    assert years.max() == pytest.approx(40) and values == pytest.approx(stats.gumbel_r.isf(1 / (12 * years), 10, 2))
    years, values = tail.lines[1].get_data()
    assert np.interp(np.log(100), np.log(years), values) == pytest.approx(10 + 2 * np.log(1200), rel=0.01)


def test_a_sweep_has_a_curve_for_each_other_setting():
    found = sweep(
        lambda R, S, extra, k: R - S + extra * k, FAMILIES, {"extra": [2, 0, 1], "k": [0.5, 1.0]}, method="form"
    )
    extra, pf = line(views.plot_sweep(found).axes[0], "k = 0.5")
    assert list(extra) == [0, 1, 2] and pf == pytest.approx(stats.norm.cdf(-2 - extra / 2), rel=1e-4)
    assert len(line(views.plot_sweep(found, along="k").axes[0], "extra = 2")[0]) == 2


@pytest.mark.filterwarnings("ignore:.*No failure")
def test_a_sweep_marks_the_bound_where_nothing_failed(words):
    def model(R, S, kind):
        return {"g": R - S + 20 * (kind == "$safe$"), "load": 1e6 * S}

    options = {"limit_states": ["g"], "method": "monte_carlo", "samples": 1000, "seed": 1}
    found = sweep(model, FAMILIES, {"kind": ["weak", "$safe$"]}, **options)
    figure = views.plot_sweep(found)
    assert np.isnan(line(figure.axes[0])[1][1]) and "$safe$" in words(figure)
    assert figure.axes[0].lines[1].get_ydata() == pytest.approx([1 - 0.025 ** (1 / 1000)])
    assert line(views.plot_sweep(found, "load", unit="N").axes[0])[1] == pytest.approx(5, abs=0.08)


def test_risk_contours_lie_on_their_formula():
    contours = Inspection(pod=0.8, pfa=0.0, prior=0.5).risk_contours(0.3)
    (axes,) = views.plot_risk_contours(contours, costs=Costs(inspection=1, repair=4, failure=100)).axes
    lines = axes.collections[1]
    inspection, repair = lines.get_paths()[list(lines.levels).index(2.0)].vertices.T
    assert inspection + 0.3 * (0.1 / 0.6) / repair == pytest.approx(2, rel=0.02)
    assert np.ravel(line(axes, "the costs given")) == pytest.approx([0.25, 0.04])


def test_the_roc_curve_says_its_area(words):
    figure = views.plot_roc(roc_curve(Normal(mean=2, std=1), Normal(mean=0, std=1)))
    assert f"area {stats.norm.cdf(2**0.5):.3f}" in words(figure)


def test_the_sawtooth_rises_at_the_inspection(words):
    pf = stats.norm.sf([np.inf, 4.0, 3.5, 4.2, 3.9])
    life = SimpleNamespace(years=np.arange(1, 6), annual_pf=pf, annual_interval=np.outer(pf, [0.5, 2]), age=0)
    life.uninspected_pf, life.plan = stats.norm.sf([5, 4.0, 3.5, 3.2, 3.0]), (Campaign(3, ("a",)), Campaign(5, ("a",)))
    life.target_pf = stats.norm.sf(3.3)
    figure = views.plot_life(life)
    years, beta = line(figure.axes[0], "with the plan")
    assert list(years) == [1, 2, 3, 3, 4, 5] and beta[1:] == pytest.approx([4.0, 3.5, 4.2, 4.2, 3.9])
    assert {"target, β = 3.30", "at the top edge, no failure was seen", "10⁻⁴"} <= set(words(figure))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["$\\frac{$", "a$b$", "\\$x\\$", "_hidden", "<b>&amp;", "塔 50%"])
def test_names_stay_text_whatever_the_users_settings(name, words):
    history = {"objective": np.array([3.0, 2.0]), "values": {name: np.array([2.0, 4.0])}}
    with matplotlib.rc_context({"text.usetex": True, "text.parse_math": False}):
        assert f"{name} → 4" in words(views.plot_design(SimpleNamespace(history=history)))
        assert name in words(views.plot_importance({name: 1.0}))


def test_plots_go_into_the_users_figure_and_leave_the_settings_alone(tmp_path):
    before, page = dict(matplotlib.rcParams.copy().items()), Figure()
    left, right = page.subfigures(1, 2)
    views.plot_histogram([1, 2, 3], figure=left)
    views.plot_history([0, 1], [[0, 1], [0, 2]], figure=right)
    views.save(page, tmp_path / "deep" / "page.svg")
    assert len(page.axes) == 2 and (tmp_path / "deep" / "page.svg").stat().st_size > 1000
    assert dict(matplotlib.rcParams.copy().items()) == before


def test_a_result_of_several_limit_states_stands_for_its_only_one():
    found = failure_probability(lambda x: 2 - x, {"x": Normal(mean=0, std=1)}, method="monte_carlo", seed=1)
    (axes,) = views.plot_importance(SimpleNamespace(limit_states={"g": found})).axes
    assert [bar.get_width() for bar in axes.patches] == pytest.approx([100])
    with pytest.raises(InputError, match=r"result.limit_states\['g'\]"):
        views.plot_convergence(SimpleNamespace(limit_states={"g": found, "h": found}))
    with pytest.raises(InputError, match="fit_law"):
        views.plot_fit(Normal(mean=0, std=1))
