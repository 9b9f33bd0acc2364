import numpy as np
import pytest
from scipy import stats

from seaframe.common import InputError, SeaframeWarning
from seaframe.reliability import Beta, Exponential, Gamma, Gumbel, LogNormal, Normal, ScipyLaw, Uniform, Weibull


def by_moments(kind, reference, **bounds):
    return kind(mean=reference.mean(), std=reference.std(), **bounds), reference


PAIRS = [
    by_moments(Normal, stats.norm(3, 2)),
    by_moments(LogNormal, stats.lognorm(0.7, scale=5)),
    by_moments(Gumbel, stats.gumbel_r(10, 2)),
    by_moments(Weibull, stats.weibull_min(0.6, scale=3)),
    by_moments(Weibull, stats.weibull_min(25, 1, 3), lower=1),
    by_moments(Gamma, stats.gamma(2.5, scale=4)),
    by_moments(Beta, stats.beta(4, 9, 0, 6), upper=6),
    by_moments(Exponential, stats.expon(2, 0.5)),
    (Exponential(mean=3), stats.expon(0, 3)),
    (Uniform(-1, 4), stats.uniform(-1, 5)),
    (ScipyLaw(stats.rayleigh(0, 2)), stats.rayleigh(0, 2)),
]


@pytest.mark.parametrize(("law", "reference"), PAIRS, ids=lambda item: type(item).__name__)
def test_laws_match_scipy_into_both_tails(law, reference):
    u = np.array([0.3, 2, 5, 8])
    assert law.from_standard(-u) == pytest.approx(reference.ppf(stats.norm.sf(u)), rel=1e-8, abs=0)
    assert law.from_standard(u) == pytest.approx(reference.isf(stats.norm.sf(u)), rel=1e-8, abs=0)
    x = reference.ppf([1e-6, 0.2, 0.7, 1 - 1e-6])
    for name in ("cdf", "sf", "pdf"):
        assert getattr(law, name)(x) == pytest.approx(getattr(reference, name)(x), rel=1e-7, abs=0)
    assert law.moments() == pytest.approx((reference.mean(), reference.std()))
    low = reference.support()[0]
    if np.isfinite(low):
        assert (law.cdf(low - 1), law.pdf(low - 1)) == (0, 0)


def test_far_truncation():
    far = Normal(mean=0, std=1, truncate=(9, 12))
    assert far.moments() == pytest.approx((stats.truncnorm(9, 12).mean(), stats.truncnorm(9, 12).std()), rel=1e-8)
    assert Normal(mean=0, std=1, truncate=(-12, -9)).moments()[0] == pytest.approx(-9.1085, abs=1e-4)
    assert far.to_standard(far.from_standard(np.array([-4.0, 0, 5]))) == pytest.approx([-4, 0, 5], abs=1e-7)
    tiny = Normal(mean=10e-13, std=2e-13, truncate=(8e-13, 14e-13))
    assert tiny.moments()[0] * 1e13 == pytest.approx(10.4593, abs=1e-4)


def test_truncation_renormalises_and_may_be_one_sided():
    law, whole = Gamma(mean=10, cov=0.5, truncate=(6, np.inf)), stats.gamma(4, scale=2.5)
    assert law.cdf(12.0) == pytest.approx(1 - whole.sf(12) / whole.sf(6))
    assert law.pdf(np.array([5.0, 12])) == pytest.approx([0, whole.pdf(12) / whole.sf(6)])
    assert law.moments()[0] == pytest.approx(whole.expect(lb=6, conditional=True))


@pytest.mark.parametrize("kind", [Normal, LogNormal, Gumbel, Weibull, Gamma, Beta, Exponential])
def test_array_parameters_equal_a_loop(kind):
    means, u = np.array([0.3, 0.4, 0.5]), np.array([-1.0, 0.2, 2])
    batch = kind(mean=means, cov=0.2, truncate=(0.9 * means, 0.7))
    singles = [kind(mean=mean, cov=0.2, truncate=(0.9 * mean, 0.7)) for mean in means]
    assert batch.from_standard(u) == pytest.approx([law.from_standard(z) for law, z in zip(singles, u, strict=True)])
    assert batch.moments()[0] == pytest.approx([law.moments()[0] for law in singles])


def test_an_impossible_entry_spoils_only_its_sample():
    with pytest.warns(SeaframeWarning, match="In 1 sample: the mean of a lognormal"):
        values = LogNormal(mean=np.array([1.0, -1]), cov=0.1).from_standard(np.zeros(2))
    assert np.isnan(values).tolist() == [False, True]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Normal(mean=1), "one of std and cov"),
        (lambda: Normal(mean=1, std=1, cov=1), "one of std and cov"),
        (lambda: Normal(mean=0, cov=0.1), "give std"),
        (lambda: Normal(mean=0, std=-1), "std"),
        (lambda: Normal(mean=np.nan, std=1), "mean"),
        (lambda: Normal(mean=0, std=1, truncate=(2, 1)), "low end"),
        (lambda: Normal(mean=0, std=1, truncate=3), "pair"),
        (lambda: LogNormal(mean=1, std=1, truncate=(-2, -1)), "probability between"),
        (lambda: Weibull(mean=-1, std=1), "lower bound"),
        (lambda: Beta(mean=3, std=1), "upper"),
        (lambda: Beta(mean=0.5, std=0.6), "widen"),
        (lambda: Uniform(2, 2), "below upper"),
        (lambda: ScipyLaw(stats.norm), "no parameters"),
        (lambda: ScipyLaw(stats.norm(0, -1)), "outside"),
    ],
)
def test_impossible_laws_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
