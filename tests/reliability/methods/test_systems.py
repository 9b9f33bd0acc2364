"""Systems whose parts have different units, against closed forms."""

import numpy as np
import pytest
from scipy import integrate, stats

from seaframe.common import SeaframeWarning
from seaframe.reliability import Normal, analyse, failure_probability, inverse_form, parallel, series, sweep
from seaframe.reliability.methods.results import FailureProbability
from seaframe.reliability.methods.system_bounds import consistent
from seaframe.reliability.methods.system_parts import System
from seaframe.studies import Study

FOUR = dict.fromkeys("abcd", Normal(mean=0, std=1))
SEARCHES = ["auto", "form", "sorm", "importance", "cross_entropy", "subset"]
VARIABLES = "[variables]\n" + "".join(f'{x} = {{ distribution = "normal", mean = 0, std = 1 }}\n' for x in "abc")
sf = stats.norm.sf
pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")


def strength(a, b):
    return 20e6 * (4.3 - (a + b) / 2**0.5)


def drift(c, d):
    return 0.01 * (5 - (c + d) / 2**0.5)


@pytest.mark.parametrize("method", [*SEARCHES, "directional", "polynomial_chaos", "active_kriging"])
def test_a_small_unit_hides_no_mode(method):
    found = failure_probability(series(strength, drift), FOUR, method=method, target_cov=0.05, seed=1)
    assert found.pf == pytest.approx(sf(4.3) + sf(5), rel=4 * 0.05)


@pytest.mark.parametrize("method", [*SEARCHES, "polynomial_chaos"])
def test_nested_systems(method):
    both = parallel(lambda a: 1e8 * (2 - a), series(lambda b: 1e-3 * (2.5 - b), lambda c: 50 * (2.8 - c)))
    found = failure_probability(series(both, lambda d: 1e-6 * (4 - d)), FOUR, method=method, seed=2)
    exact = 1 - (1 - sf(2) * (1 - sf(-2.5) * sf(-2.8))) * sf(-4)
    assert found.pf == pytest.approx(exact, rel=0.005 if method in ("form", "sorm") else 4 * 0.05)


@pytest.mark.parametrize("method", ["auto", "subset", "cross_entropy", "form"])
def test_a_part_that_cannot_fail_hides_nothing(method):
    either = series(lambda a: 1e-3 * np.exp(a), lambda b: 1e-9 * (1 + b**2), lambda c: 1e6 * (4 - c), lambda: 2.0)
    assert failure_probability(either, FOUR, method=method, seed=1).pf == pytest.approx(sf(4), rel=4 * 0.05)


def test_form_takes_the_planes_of_a_parallel_system_where_its_parts_meet():
    both = parallel(lambda a, b: a**2 - 8 * b + 16, lambda a, b: 32 - 16 * a + b)
    exact = integrate.quad(lambda a: stats.norm.pdf(a) * max(sf(2 + a**2 / 8) - sf(16 * a - 32), 0), 2.1, 8)[0]
    assert failure_probability(both, FOUR, method="form").pf == pytest.approx(exact, rel=0.2)
    assert failure_probability(both, FOUR, method="importance", seed=1).pf == pytest.approx(exact, rel=4 * 0.05)


def test_inverse_form_sees_every_part():
    laws = dict.fromkeys("abcdefgh", FOUR["a"])
    either = series(lambda **x: 1e7 * (3.9 - sum(x.values()) / 8**0.5), lambda a: 0.01 * (5 + a))
    assert inverse_form(either, laws, target_beta=4).margin == pytest.approx(-1e6, rel=1e-3)


def test_a_system_among_other_outputs_shows_no_parts():
    def model(limit, **values):
        return {"either": series(strength, drift)(**values), "often": limit - values["a"]}

    (found,) = sweep(model, FOUR, {"limit": [1]}, keep=10, seed=1).analyses
    assert list(found.limit_states) == list(found.statistics) == list(found.responses) == ["either", "often"]
    assert found.limit_states["either"].pf == pytest.approx(sf(4.3) + sf(5), rel=4 * 0.05)


@pytest.mark.parametrize("in_place", [True, False])
def test_arithmetic_on_a_system_is_respected(in_place):
    def model(a, b):
        margin = series(lambda a: 5 - a, lambda b: 9 - b)(a=a, b=b)
        return np.subtract(margin, 2, out=margin if in_place else None)

    assert analyse(model, {x: FOUR[x] for x in "ab"}, method="form").limit_states["margin"].beta == pytest.approx(3)


@pytest.mark.parametrize("method", ["form", "subset"])
def test_the_parts_share_the_limit_on_calls(method):
    assert failure_probability(series(strength, drift), FOUR, method=method, max_calls=9000, seed=1).calls <= 9000


@pytest.mark.parametrize(
    ("margin", "exact"),
    [
        ("min(2e7*(3 - a), 0.01*(4 - b))", 1 - sf(-3) * sf(-4)),
        ("k*max(2e7*(a - 3), 0.01*(b - 4))", 1 - sf(-3) * sf(-4)),
        ("(1 - worst)/2", 1 - sf(-3) * sf(-4)),
        ("-min(1e6*(a - 2), b - 1)", sf(2) * sf(1)),
        ("max(2 - a, min(1e5*(2 - b), 3 - c))", sf(2) * (1 - sf(-2) * sf(-3))),
        ("3 - max(a, -1)", sf(3)),
    ],
)
def test_min_and_max_in_a_study_are_systems(margin, exact):
    tables = '[parameters]\nk = -2\n[responses]\nworst = "max(1 + 1e4*(a - 3), 1 + 1e-3*(b - 4))"\n'
    study = Study(f'{VARIABLES}{tables}[limit_states]\ng = "{margin}"')
    assert study.run(method="form").limit_states["g"].pf == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize("method", ["auto", "sorm", "subset", "polynomial_chaos"])
def test_a_study_keeps_its_systems_consistent_with_their_parts(method):
    margins = '[limit_states]\nx = "2e7*(3.2 - a)"\ny = "0.01*(5.5 - b)"\nz = "-3 - c"\n'
    systems = '[systems]\nall = { parallel = ["any", "z"] }\nany = { series = ["x", "y"] }\n'
    found = Study(VARIABLES + margins + systems).run(method=method, target_cov=0.1, seed=1).limit_states
    pf = {name: state.pf for name, state in found.items()}
    assert pf["all"] <= pf["any"] and pf["x"] <= pf["any"] <= pf["x"] + pf["y"]
    assert pf["all"] == pytest.approx(sf(3.2) * sf(-3), rel=4 * 0.1)


def test_a_system_that_disagrees_with_its_parts_is_never_made_safer():
    def result(pf):
        return FailureProbability(method="subset", pf=pf, beta=0, calls=1, interval=(0.9 * pf, 1.1 * pf))

    system, parts = System("series", ("x", "y")), {"x": result(1e-4), "y": result(1e-5)}
    for own, expected in ((1e-6, 1e-4), (1e-2, 1e-2)):
        with pytest.warns(SeaframeWarning, match="disagree"):
            assert consistent(result(own), system, parts).pf == expected
