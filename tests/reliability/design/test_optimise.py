import numpy as np
import pytest
from scipy import optimize, special

from seaframe.common import InputError, SeaframeWarning
from seaframe.reliability import Conditional, LogNormal, Normal, Variables
from seaframe.reliability.design import DesignVariable, InfeasibleError, optimise_design

EXACT = ["sora", "nested", "mhm"]
STANDARD = Normal(mean=0, std=1)
BAR = {"load": Normal(mean=100, std=15), "strength": Normal(mean=50, std=5)}
AREA = optimize.brentq(lambda area: (50 * area - 100) / np.hypot(5 * area, 15) - 3, 1, 10)


def between(lower, upper, start=None):
    return DesignVariable(lower=lower, upper=upper, start=start)


def size_bar(upper=10.0, **options):
    def bar(area, load, strength):
        return {"steel": area, "yield": strength - load / area}

    options = {"minimize": "steel", "target_beta": 3, "seed": 1} | options
    return optimise_design(bar, {"area": between(1, upper)}, BAR, **options)


def three_margins(d1, d2, x1, x2):
    return {
        "g1": x1**2 * x2 / 20 - 1,
        "g2": (x1 + x2 - 5) ** 2 / 30 + (x1 - x2 - 12) ** 2 / 120 - 1,
        "g3": 80 / (x1**2 + 8 * x2 + 5) - 1,
    }


@pytest.mark.parametrize("method", [*EXACT, "hm", "rhm"])
def test_a_bar_in_closed_form(method):
    found = size_bar(method=method)
    assert found.values["area"] == pytest.approx(AREA, rel=1e-4)
    assert found.limit_states["yield"].beta == pytest.approx(3, abs=0.06)
    assert found.meets_target and found.active == ("yield",)
    assert found.history["objective"][[0, -1]] == pytest.approx([5.5, AREA], rel=1e-4)
    share = 15 / np.hypot(5 * AREA, 15)
    assert found.safety_factors["yield"]["load"] == pytest.approx(1 + 3 * share * 0.15, rel=2e-3)


@pytest.mark.parametrize("start", [(5, 5), (0, 0), (10, 0.5), (1, 9)])
@pytest.mark.parametrize("method", EXACT)
def test_design_variables_as_means_from_any_start(method, start):
    """Youn and Choi's problem. The optimum is from a double loop in SciPy."""
    laws = {
        "x1": Conditional(lambda d1: Normal(mean=d1, std=0.3)),
        "x2": Conditional(lambda d2: Normal(mean=d2, std=0.3)),
    }
    design = {"d1": between(0, 10, start[0]), "d2": between(0, 10, start[1])}
    found = optimise_design(
        three_margins, design, laws, minimize=lambda d1, d2: d1 + d2, target_beta=3, method=method, seed=1
    )
    assert found.values == pytest.approx({"d1": 3.43908, "d2": 3.28658}, rel=1e-4)
    assert found.active == ("g1", "g2")
    assert found.limit_states["g3"].beta > 8


def test_own_targets_beside_a_constraint_with_correlated_laws_that_follow_the_design():
    def model(a, b, c, ra, rb, load):
        return {"cost": a + b + c, "first": ra - load, "second": rb - 1, "ratio": c - a / 2}

    def laws(a, b, c):
        given = {"ra": LogNormal(mean=a, cov=0.1), "rb": LogNormal(mean=b, cov=0.1), "load": LogNormal(mean=1, cov=0.1)}
        return Variables(given, {("ra", "load"): 0.5})

    design = dict.fromkeys("abc", between(0, 5))
    targets = {"first": 4, "second": 2}
    found = optimise_design(model, design, laws, minimize="cost", target_beta=targets, constraints=["ratio"], seed=1)
    variance = np.log(1.01)
    a = np.exp(4 * np.sqrt(2 * variance - 2 * np.log(1.005)))
    assert found.values == pytest.approx({"a": a, "b": np.exp(2 * variance**0.5 + variance / 2), "c": a / 2}, rel=1e-4)
    assert found.meets_target


@pytest.mark.parametrize("method", EXACT)
def test_two_failure_modes_are_both_met_and_their_sum_is_flagged(method):
    def model(gap, offset, u):
        return {"cost": gap, "g": gap - np.abs(u + offset - 1)}

    arguments = (model, {"gap": between(0, 10), "offset": between(-3, 3)}, {"u": STANDARD})
    options = {"minimize": "cost", "target_beta": 3, "method": method, "seed": 1}
    with pytest.warns(SeaframeWarning, match="misses its target for 'g'"):
        found = optimise_design(*arguments, **options)
    assert found.values == pytest.approx({"gap": 3, "offset": 1}, abs=1e-3)
    assert found.missed == ("g",) and "MISSES g" in str(found)
    calibrated = optimise_design(*arguments, calibrate=True, **options)
    assert calibrated.values["gap"] == pytest.approx(-special.ndtri(special.ndtr(-3) / 2), abs=0.05)
    assert calibrated.meets_target


def test_designs_without_an_answer_are_backed_away_from():
    def model(a, u):
        return {"cost": a, "g": np.sqrt(a - u) - 1}

    with pytest.warns(SeaframeWarning, match="no answer"):
        found = optimise_design(
            model, {"a": between(-5, 10, -5)}, {"u": STANDARD}, minimize="cost", target_beta=2, seed=1
        )
    assert found.values["a"] == pytest.approx(3, rel=1e-4)


@pytest.mark.parametrize("unit", [1.0, 1e-3])
def test_the_beam_of_the_thesis_in_any_unit(unit):
    def beam(b, h):
        return {"volume": b * h * 1000 * unit, "stress": 150 / unit**2 - 6 * 375_000 * unit / (b * h**2)}

    design = dict.fromkeys("bh", between(10 * unit, 50 * unit, 20 * unit))
    found = optimise_design(beam, design, minimize="volume", method="deterministic")
    assert found.values == pytest.approx({"b": 10 * unit, "h": 1500**0.5 * unit}, rel=1e-6)


def test_safety_factors_go_the_unfavourable_way_and_the_result_is_checked():
    with pytest.warns(SeaframeWarning, match="misses its target"):
        found = size_bar(method="deterministic", safety_factors={"load": 1.1, "strength": 1.1, "yield": {"load": 1.35}})
    area = 2 * 1.35 * 1.1
    assert found.values["area"] == pytest.approx(area)
    assert found.limit_states["yield"].beta == pytest.approx((50 * area - 100) / np.hypot(5 * area, 15), abs=0.07)


def test_optimum_safety_factors_come_from_the_slopes_at_the_deterministic_optimum():
    found = size_bar(method="optimum_safety_factors")
    load, strength = np.array([15, 10]) / np.hypot(15, 10)
    assert found.values["area"] == pytest.approx((100 + 45 * load) / (50 - 15 * strength), rel=1e-4)


@pytest.mark.parametrize("method", ["hm", "rhm", "mhm"])
def test_the_hybrid_methods_reach_the_short_column_of_dakota(method):
    def column(b, h, p, m, y):
        return 1 - 4 * m / (b * h**2 * y) - (p / (b * h * y)) ** 2

    loads = {"p": Normal(mean=500, std=100), "m": Normal(mean=2000, std=400), "y": LogNormal(mean=5, std=0.5)}
    options = {"minimize": lambda b, h: b * h, "target_beta": 2.5, "method": method, "check": "form"}
    for b, h in np.random.default_rng(0).uniform([5, 15], [15, 25], (3, 2)):
        design = {"b": between(5, 15, b), "h": between(15, 25, h)}
        found = optimise_design(column, design, Variables(loads, {("p", "m"): 0.5}), **options)
        assert found.objective == pytest.approx(216.712, rel=1e-5)


@pytest.mark.filterwarnings("ignore:Limit state")
@pytest.mark.parametrize("curvature", [1.0, -0.3])
def test_a_hybrid_failure_point_is_the_worst_on_a_curved_limit_state(curvature):
    """With a curvature of 1, turning the point to the normal again and again would diverge."""
    angle = np.linspace(0, 2 * np.pi, 100_001)
    least = (3 * np.cos(angle) - curvature * (3 * np.sin(angle) - 0.5) ** 2).max()
    options = {"minimize": lambda a: a, "target_beta": 3, "method": "hm", "check": "form", "beta_tolerance": 1}
    found = optimise_design(
        lambda a, u, v: a - u + curvature * (v - 0.5) ** 2,
        {"a": between(-5, 10)},
        dict.fromkeys("uv", STANDARD),
        **options,
    )
    assert found.objective == pytest.approx(least, rel=1e-4)


def test_rhm_keeps_the_objective_no_higher_at_the_failure_point():
    """The cost is higher at the failure point, u = 3, where the shape is above 1."""

    def model(size, shape, u):
        return {"cost": size + (shape - 2) ** 2 + 0.1 * (shape - 1) * u, "g": size - u}

    arguments = (model, {"size": between(0, 10), "shape": between(0, 3, 0.5)}, {"u": STANDARD})
    for method, shape in {"hm": 2, "rhm": 1}.items():
        found = optimise_design(*arguments, minimize="cost", target_beta=3, method=method, check="form")
        assert found.values == pytest.approx({"size": 3, "shape": shape}, abs=2e-3)


@pytest.mark.parametrize("method", EXACT)
def test_an_infeasible_problem_names_the_limit_that_blocks_it(method):
    def model(area, load, strength):
        return {"steel": area, "yield": strength - load / area, "sag": 500 * area - load, "light": 2.5 - area}

    options = {"minimize": "steel", "target_beta": 3, "constraints": ["light"], "method": method}
    with pytest.raises(InfeasibleError, match="infeasible.*limit state 'yield' at beta 3") as caught:
        optimise_design(model, {"area": between(1, 2.4)}, BAR, **options)
    assert (caught.value.blocking, caught.value.values) == (("yield",), {"area": 2.4})
    with pytest.raises(InfeasibleError, match="together with") as caught:
        optimise_design(model, {"area": between(1, 10)}, BAR, **options)
    assert set(caught.value.blocking) == {"yield", "light"}


def test_design_on_kriging_takes_few_runs():
    found = size_bar(surrogate="kriging")
    assert found.values["area"] == pytest.approx(AREA, rel=3e-3)
    assert found.calls < 60


def test_a_quadratic_surrogate_is_exact_for_a_quadratic_model():
    def model(area, load, strength):
        return {"steel": area, "yield": strength * area - load}

    found = optimise_design(
        model, {"area": between(1, 10)}, BAR, minimize="steel", target_beta=3, surrogate="quadratic", seed=1
    )
    assert found.values["area"] == pytest.approx(AREA, rel=1e-4)


def test_a_wrong_surrogate_is_caught_by_the_check_on_the_model():
    with pytest.warns(SeaframeWarning, match="misses its target"):
        found = size_bar(surrogate=lambda area, load, strength: {"steel": area, "yield": 1.2 * strength * area - load})
    assert found.missed == ("yield",)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "sorra"}, "Did you mean 'sora'"),
        ({"minimize": "stel", "limit_states": ["yield"]}, "Did you mean 'steel'"),
        ({"target_beta": None}, "'yield' has no target_beta"),
        ({"target_beta": -1}, "above 0"),
        ({"safety_factors": {"load": 1.2}}, "deterministic"),
        ({"method": "deterministic", "safety_factors": {"load": 0.9}}, "at least 1"),
        ({"upper": 0.5}, "upper must be"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        size_bar(**options)
