import numpy as np
import pytest
from scipy import optimize, stats

from seaframe.common import ConvergenceError, InputError, SeaframeWarning
from seaframe.reliability import (
    Gumbel,
    LogNormal,
    Normal,
    ScalarModel,
    Uniform,
    Variables,
    analyse,
    failure_probability,
    inverse_form,
    parallel,
    series,
    system_probability,
)

U = Normal(mean=0, std=1)
TWO = {"a": U, "b": U}
RESISTANCE_AND_LOAD = {"r": Normal(mean=200, std=20), "s": Normal(mean=100, std=15)}
pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")


def form(margin, variables=TWO, **options):
    return failure_probability(margin, variables, method="form", **options)


def test_a_plane_with_unused_variables():
    result = form(lambda r, s, **_: r - s, RESISTANCE_AND_LOAD | dict.fromkeys("tuvwxy", U))
    assert (result.beta, result.pf) == pytest.approx((4, stats.norm.sf(4)))
    assert result.importance == pytest.approx({"r": 0.64, "s": 0.36} | dict.fromkeys("tuvwxy", 0), abs=1e-9)
    assert (result.design_point["r"], result.design_point["s"]) == pytest.approx((136, 136))
    assert result.sensitivities["r"] == pytest.approx({"mean": 1 / 25, "std": -4 * 20 / 25**2})
    assert result.sensitivities["s"] == pytest.approx({"mean": -1 / 25, "std": -4 * 15 / 25**2})
    assert not result.warnings


@pytest.mark.parametrize("beta", [-50, -1.5, 0, 8])
def test_beta_is_signed(beta):
    assert form(lambda a, b: beta - (3 * a + 4 * b) / 5).beta == pytest.approx(beta, abs=1e-8)


def test_importance_under_correlation_ignores_the_order_of_the_variables():
    for names in ("rs", "sr"):
        result = form(lambda r, s: r - s, Variables({n: RESISTANCE_AND_LOAD[n] for n in names}, {("r", "s"): 0.5}))
        assert result.beta == pytest.approx(100 / (625 - 300) ** 0.5)
        assert result.importance == pytest.approx({"r": 0.64, "s": 0.36})


@pytest.mark.parametrize("margin", [lambda a, b: 3 - abs(a), lambda a, b: 9 - a**2])
def test_two_design_points_and_a_flat_start(margin):
    with pytest.warns(SeaframeWarning, match="two design points"):
        result = form(margin)
    assert sorted(point.values["a"] for point in result.design_points) == pytest.approx([-3, 3])
    assert (result.beta, result.pf) == pytest.approx((3, 2 * stats.norm.sf(3)))


@pytest.mark.parametrize(
    ("margin", "betas"),
    [
        (lambda a, b: 3 - a - b**2 / 2, [5**0.5] * 2),  # the first search ends on a saddle, at 3
        (lambda a, b: 3 - a * b, [6**0.5] * 2),  # no slope at the origin
        (lambda a, b: np.minimum(3.5 - abs(a), 3 - b), [3, 3.5, 3.5]),
        (lambda a, b: np.exp(5 - a - b) - 1, [5 / 2**0.5]),
        (lambda a, b: np.sqrt(4 - a) - 0.5, [3.75]),  # the first full step lands on no answer
    ],
)
def test_awkward_margins(margin, betas):
    assert [point.beta for point in form(margin).design_points] == pytest.approx(betas, rel=1e-5)


def test_a_curvature_that_makes_the_plain_iteration_diverge():
    nearest = optimize.minimize_scalar(lambda b: np.hypot(3 + 2 * (b - 1) ** 2, b))
    with pytest.warns(SeaframeWarning, match="far from plane"):
        assert form(lambda a, b: 3 - a + 2 * (b - 1) ** 2).beta == pytest.approx(nearest.fun, rel=1e-5)


def test_no_convergence_raises():
    with pytest.raises(ConvergenceError, match="no design point"):
        form(lambda a, b: 1 + a**2)
    with pytest.raises(ConvergenceError, match="no design point"):
        form(lambda a, b: 3 - a + 2 * (b - 1) ** 2, max_iterations=1)
    with pytest.raises(ConvergenceError, match="max_calls"):
        form(lambda a, b: 3 - a, max_calls=5)
    with pytest.raises(ConvergenceError, match="no design point"):
        form(lambda a: 2 - a, {"a": Uniform(0, 1)})


def beam(scale):
    laws = {
        "load": Gumbel(mean=4e4, cov=0.2),
        "side": Normal(mean=0.1 * scale, cov=0.08),
        "fy": LogNormal(mean=6e8 / scale**2, cov=0.1),
    }
    return (lambda load, side, fy: fy - 6 * load * scale / side**3), laws


def test_units_change_nothing():
    metres, millimetres = (failure_probability(*beam(scale), method="sorm") for scale in (1, 1000))
    assert metres.beta == pytest.approx(millimetres.beta, rel=1e-7)
    assert metres.curvatures == pytest.approx(millimetres.curvatures, rel=1e-5)


def test_form_and_sorm_match_openturns():
    ot = pytest.importorskip("openturns")
    laws = [
        ot.GumbelMuSigma(4e4, 8e3).getDistribution(),
        ot.Normal(0.1, 0.008),
        ot.LogNormalMuSigma(6e8, 6e7).getDistribution(),
    ]
    joint = ot.JointDistribution(laws)
    margin = ot.SymbolicFunction(["load", "side", "fy"], ["(fy - 6 * load / side^3) / 1e8"])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(joint)), ot.Less(), 0)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    algorithm = ot.SORM(solver, event)
    algorithm.run()
    theirs, ours = algorithm.getResult(), failure_probability(*beam(1), method="sorm")
    assert ours.design_points[0].beta == pytest.approx(theirs.getHasoferReliabilityIndex(), rel=1e-5)
    for formula in ("breitung", "hohenbichler", "tvedt"):
        assert ours.estimates[formula] == pytest.approx(
            getattr(theirs, f"getEventProbability{formula.title()}")(), 1e-3
        )


@pytest.mark.parametrize("sign", [1, -1])
def test_sorm_on_a_tilted_paraboloid(sign):
    result = failure_probability(
        lambda a, b, c: sign * (3 - a + 0.05 * (b + c) ** 2), dict.fromkeys("abc", U), method="sorm"
    )
    assert sorted(result.curvatures, key=abs) == pytest.approx([0, 0.2 * sign], abs=1e-6)
    exact = stats.norm.expect(lambda t: stats.norm.sf(3 + 0.1 * t**2))
    assert (result.pf if sign > 0 else 1 - result.pf) == pytest.approx(exact, rel=2e-3)
    assert not result.warnings


def test_sorm_knows_its_limits():
    with pytest.warns(SeaframeWarning, match="to trust SORM"):
        failure_probability(lambda a, b: 2 - a + 256 * b**4, TWO, method="sorm")
    with pytest.raises(ConvergenceError, match="too curved"):
        failure_probability(lambda a, b: 9 - a**2 - b**2, TWO, method="sorm")


@pytest.mark.parametrize("beta", [3, 0, -2])
def test_inverse_form_gives_the_quantile_of_a_plane(beta):
    assert inverse_form(lambda r, s: r - s, RESISTANCE_AND_LOAD, target_beta=beta).margin == pytest.approx(
        100 - 25 * beta
    )


@pytest.mark.parametrize(
    "margin",
    [lambda a, b: 3 - a + 2 * (b - 1) ** 2, lambda a, b: np.minimum(1 - 0.1 * a, 2 + 0.6 * a), lambda a, b: 3 - a * b],
)
def test_inverse_form_finds_the_lowest_margin_on_the_circle(margin):
    angles = np.linspace(0, 2 * np.pi, 100_001)
    lowest = margin(3 * np.cos(angles), 3 * np.sin(angles)).min()
    assert inverse_form(margin, TWO, target_beta=3).margin == pytest.approx(lowest, abs=1e-4)


@pytest.mark.parametrize("start", [0.1, 50])
def test_inverse_form_sizes_a_bar(start):
    laws = {"load": LogNormal(mean=10, cov=0.2), "strength": LogNormal(mean=5, cov=0.1), "side": start}
    result = inverse_form(lambda load, strength, side: strength - load / side**2, laws, target_beta=3, solve_for="side")
    median_area = 2 * (1.01 / 1.04) ** 0.5
    assert result.value**2 == pytest.approx(median_area * np.exp(3 * np.log(1.04 * 1.01) ** 0.5), rel=1e-5)


def test_systems_of_two_correlated_planes():
    def parts(a, b):
        return {"first": 3 - a, "second": 3.5 - 0.6 * a - 0.8 * b}

    both = stats.norm.expect(lambda a: stats.norm.sf((3.5 - 0.6 * a) / 0.8), lb=3)
    either = stats.norm.sf(3) + stats.norm.sf(3.5) - both
    results = analyse(parts, TWO, method="form").limit_states
    for kind, combine, exact in (("series", series, either), ("parallel", parallel, both)):
        assert system_probability(results, kind).pf == pytest.approx(exact, rel=1e-3)
        assert failure_probability(combine(parts), TWO, target_cov=0.03, seed=1).pf == pytest.approx(exact, rel=0.12)
    with pytest.raises(InputError, match="FORM or SORM"):
        system_probability(analyse(parts, TWO, seed=1).limit_states, "series")


def test_a_parallel_system_with_more_parts_than_variables():
    results = analyse(lambda a, b: {"x": 2 - a, "y": 3 - b, "z": 1 - a, "w": a - 2.5}, TWO, method="form").limit_states
    exact = (stats.norm.sf(2) - stats.norm.sf(2.5)) * stats.norm.sf(3)
    assert system_probability(results, "parallel").pf == pytest.approx(exact, rel=1e-3)


def test_a_part_with_no_answer_matters_only_if_it_could_decide():
    values = {"a": np.array([-1.0, 1]), "b": np.full(2, np.nan)}
    assert series(lambda a: a, lambda b: b)(**values) == pytest.approx([-1, np.nan], nan_ok=True)
    assert parallel(lambda a: a, lambda b: b)(**values) == pytest.approx([np.nan, 1], nan_ok=True)


def test_a_variable_may_be_called_self():
    assert form(series(ScalarModel(lambda self: 3 - self)), {"self": U}).beta == pytest.approx(3)
