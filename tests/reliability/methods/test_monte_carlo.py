import math
import threading
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from seaframe.common import ConvergenceError, InputError, SeaframeWarning
from seaframe.common.errors import warn
from seaframe.reliability import Normal, ScalarModel, Uniform, Variables, analyse, failure_probability
from seaframe.reliability.distributions.standard_points import standard_points

U = Normal(mean=0, std=1)
TWO = {"a": U, "b": U}
pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")


def model(a, b):
    if count := int((a > 2).sum()):
        warn("a is large.", count)
    return {"near": 1 - a, "far": 3 - a - b, "load": 10 + 2 * b, "history": np.outer(a, [1, 2, 3])}


@pytest.mark.parametrize("method", ["monte_carlo", "latin_hypercube", "sobol"])
def test_one_run_serves_all_limit_states_and_statistics(method):
    n = 40_000
    result = analyse(model, TWO, limit_states=["near", "far"], method=method, samples=n, seed=1)
    assert result.calls == n
    for name, beta in (("near", 1), ("far", 3 / 2**0.5)):
        exact = stats.norm.sf(beta)
        assert result.limit_states[name].pf == pytest.approx(exact, abs=4 * (exact / n) ** 0.5)
    assert result.statistics["load"].mean == pytest.approx(10, abs=4 * 2 / n**0.5)
    assert result.statistics["history"].std == pytest.approx([1, 2, 3], rel=4 / (2 * n) ** 0.5)
    assert result.statistics["load"].std == pytest.approx(result.responses["load"].std(ddof=1), rel=1e-12)
    assert result.limit_states["far"].importance == pytest.approx({"a": 0.5, "b": 0.5}, abs=0.07)
    assert result.warnings == (f"In {(result.samples['a'] > 2).sum():,} samples: a is large.",)
    assert np.array_equal(result.samples["a"], Variables(TWO).sample(n, method=method, seed=1)["a"])


@pytest.mark.parametrize("method", ["monte_carlo", "latin_hypercube", "sobol", "auto", "subset"])
def test_a_seed_fixes_the_result_whatever_the_chunks_and_threads(method):
    def run(seed=3, **options):
        result = analyse(model, TWO, limit_states=["far"], method=method, target_cov=0.04, seed=seed, **options)
        far = result.limit_states["far"]
        return far.pf, far.interval, result.calls, result.warnings, [s.std for s in result.statistics.values()][:3]

    assert run() == run(chunk=777) == run(chunk=500, concurrent=True) != run(seed=4)


def test_chunks_differ_and_a_drawn_seed_repeats_the_run():
    chunks = []
    first = failure_probability(
        lambda a: chunks.append(a) or a, {"a": U}, method="monte_carlo", samples=1000, chunk=100
    )
    assert len(chunks) == 10 and len(np.unique(chunks)) == 1000
    assert (
        failure_probability(lambda a: a, {"a": U}, method="monte_carlo", samples=1000, seed=first.seed).pf == first.pf
    )


def test_the_model_stays_on_the_calling_thread_and_may_work_in_place():
    threads = set()

    def margin(a):
        threads.add(threading.get_ident())
        a += 1
        return a

    result = analyse(margin, {"a": U}, method="sobol", samples=4096, chunk=256, seed=1)
    assert threads == {threading.get_ident()}
    assert result.responses["margin"] == pytest.approx(result.samples["a"] + 1)


@pytest.mark.parametrize("samples", [1, 7, 1000, 70_001])
def test_a_latin_hypercube_has_one_point_in_each_stratum(samples):
    strata = stats.norm.cdf(standard_points(samples, 3, method="latin_hypercube", seed=1)) * samples
    assert (np.sort(strata.astype(int), axis=0) == np.arange(samples)[:, None]).all()
    if samples >= 1000:
        pairing = np.corrcoef([*strata.T, np.arange(samples)]) - np.eye(4)
        assert np.abs(pairing).max() < 4 / samples**0.5


def test_a_centred_latin_hypercube_uses_the_midpoints():
    result = analyse(lambda x: x, {"x": Uniform(0, 10)}, method="latin_hypercube", centred=True, samples=10, seed=1)
    assert np.sort(result.samples["x"]) == pytest.approx(np.arange(10) + 0.5)


def test_sampling_stops_at_the_target_cov_or_says_that_it_did_not():
    result = failure_probability(lambda a: 2 - a, {"a": U}, method="monte_carlo", target_cov=0.03, seed=1)
    assert result.cov <= 0.03
    assert result.calls == pytest.approx(1 / stats.norm.sf(2) / 0.03**2, rel=0.2)
    assert result.convergence[-1] == pytest.approx([result.calls, result.pf, *result.interval])
    with pytest.warns(SeaframeWarning, match="above the target"):
        short = failure_probability(lambda a: 2 - a, {"a": U}, method="sobol", target_cov=0.01, samples=3000, seed=1)
    assert short.calls == 3000


def test_no_failure_seen_is_an_upper_bound():
    result = failure_probability(lambda a: 6 - a, {"a": U}, method="monte_carlo", samples=10_000, seed=1)
    assert result.interval == pytest.approx((0, 1 - 0.025**1e-4))
    assert "not zero" in result.warnings[0]


def test_samples_with_no_answer_are_never_safe():
    result = analyse(lambda a: np.sqrt(2 - a) - 0.5, {"a": U}, method="monte_carlo", samples=5000, seed=1)
    a, state = result.samples["a"], result.limit_states["margin"]
    assert state.unusable == (a > 2).sum()
    assert state.interval[1] == pytest.approx(stats.binomtest(int((a >= 1.75).sum()), 5000).proportion_ci().high)
    with pytest.raises(ConvergenceError, match="always NaN"):
        failure_probability(lambda a: a * np.nan, {"a": U})


def test_memory_does_not_grow_with_the_samples():
    def peak(samples):
        tracemalloc.start()
        analyse(lambda a, b: a + b, TWO, method="latin_hypercube", samples=samples, seed=1, keep=1000)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(1_000_000) < 1.2 * peak(100_000)


def test_a_scalar_function_serves_through_the_wrapper():
    def scalar(a, limit):
        if a < -2:
            raise ConvergenceError("no balance")
        return {"g": limit - math.exp(a)}

    options = {"method": "monte_carlo", "samples": 2000, "seed": 1}
    result = failure_probability(ScalarModel(scalar), {"a": U, "limit": 3}, chunk=1, **options)
    vectorised = failure_probability(lambda a: np.where(a < -2, np.nan, 3 - np.exp(a)), {"a": U}, **options)
    assert (result.pf, result.unusable) == (vectorised.pf, vectorised.unusable)
    assert f"In {result.unusable} samples: The model raised ConvergenceError" in result.warnings[0]
    with pytest.raises(InputError, match="ScalarModel"):
        failure_probability(scalar, {"a": U, "limit": 3}, **options)


def test_progress_counts_up_to_the_total(capsys):
    seen = []
    analyse(
        lambda a: a, {"a": U}, method="sobol", samples=1000, chunk=400, progress=lambda *report: seen.append(report)
    )
    assert seen == [("Sampling", done, 1000) for done in (400, 800, 1000)]
    analyse(lambda a: a, {"a": U}, method="sobol", samples=1000, progress=True)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda a: a, {"method": "montecarlo"}, "Did you mean 'monte_carlo'"),
        (lambda a: a, {"sample": 10}, "Did you mean 'samples'"),
        (lambda a: a, {"method": "form", "centred": True}, "unknown option"),
        (lambda a: a, {"samples": 0}, "samples"),
        (lambda a: a, {"target_cov": 5}, "target_cov"),
        (lambda a: a, {"seed": -1}, "seed"),
        (lambda a: a, {"limit_states": ["g"]}, "unknown limit state"),
        (lambda x: x, {}, "arguments must be the variables"),
        (lambda a: a > 2, {}, "return a margin"),
        (lambda a: None, {}, "real numbers"),
        (lambda a: a[:3], {}, "shape"),
        (lambda a: np.outer(a, [1, 2]), {}, "one number a sample"),
    ],
)
def test_misuse_is_named(function, options, message):
    with pytest.raises(InputError, match=message):
        analyse(function, {"a": U}, **options)


def test_a_model_that_mixes_its_samples_is_noticed():
    with pytest.warns(SeaframeWarning, match="one number for many samples"):
        analyse(lambda a, b: 3 - np.max([a, b]), TWO, method="monte_carlo", samples=100, seed=1)
