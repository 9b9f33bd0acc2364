"""The warning that a pf from the highest wave misses lower waves from a weak direction."""

import re

import numpy as np
import pytest
from pytest import approx

from seaframe.reliability import Gumbel, LogNormal, failure_probability
from seaframe.reliability.site import Forristall, Site

pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
PROFILE = 1 - np.abs(np.arange(-6, 7)) / 10


@pytest.fixture(scope="module")
def site(stormy):
    return Site(stormy(5, years=60, directions=True), threshold=4)


def told(margin, variables, **options):
    found = failure_probability(margin, variables, **({"method": "sobol", "samples": 2**13, "seed": 1} | options))
    return found, [float(x) for text in found.warnings for x in re.findall(r"it is about (\S+),", text)]


def weak_to_the_south(H, theta, R):
    return np.where(np.abs(theta % 360 - 90) < 22.5, R, 40) - H


@pytest.mark.parametrize("cov", [0.01, 0.15])
def test_a_weak_direction_is_warned_of_with_the_pf_of_all_waves(site, cov):
    """Quadrature over the strength and over the peaks of the southerly storms, with their observed rate and excess."""
    record = site.record
    peaks, headings = record.height.reshape(-1, 56)[:, 26], record.heading.reshape(-1, 56)[:, 26]
    seen = peaks[(peaks > 4) & (headings == 90)] - 4
    strength, excess = LogNormal(mean=11, cov=cov), (np.arange(200) + 0.5) / 25
    heights = np.outer(PROFILE, 4 + excess).ravel()
    states = Forristall(significant_height=heights, peak_period=3.4 * np.sqrt(heights) / 0.7777)
    levels = strength.ppf((np.arange(50) + 0.5) / 50)
    passing = np.array([1 - states.cdf(level).reshape(len(PROFILE), -1).prod(axis=0) for level in levels])
    exact = -np.expm1(-passing @ np.exp(-excess / seen.mean()) / 25 / seen.mean() * len(seen) / record.years).mean()
    found, (whole,) = told(weak_to_the_south, site.variables("H", None, "theta") | {"R": strength})
    print(cov, found.pf, whole, exact)
    assert found.pf < 0.85 * exact and whole == approx(exact, rel=0.15)
    assert any("a heading of 90°" in text for text in found.warnings)


def test_even_directions_have_a_closed_form(stormy):
    """With one sector in eight weak, the rate of failing storms is an eighth of that of all."""
    site = Site(stormy(4), threshold=4)
    variables = site.variables("H", None, "theta") | {"R": 11.0}
    below = variables["H"].cdf(11.0)
    found, (whole,) = told(lambda H, theta, R: np.where(theta < 45, R, 60) - H, variables)
    assert (found.pf, whole) == approx(((1 - below) / 8, 1 - below ** (1 / 8)), rel=0.06)


def test_no_warning_where_the_highest_wave_is_enough(site):
    variables = site.variables("H", "T", "theta") | {"R": LogNormal(mean=14, cov=0.2)}
    assert not told(lambda H, T, theta, R: R - H, variables)[1]
    assert not told(lambda H, T, theta, R: weak_to_the_south(H, theta, R / 10 + 17), variables, samples=2**15)[1]
    found = told(lambda H, T, theta, R: R - H, variables, max_calls=2**13)[0]
    assert found.calls <= 2**13 and any("could not be checked" in text for text in found.warnings)
    plain = {"H": Gumbel(mean=10, std=2, reference_period=1)}
    assert told(lambda H: 14 - H, plain)[0].calls == told(lambda H: 14 - H, {"H": Gumbel(mean=10, std=2)})[0].calls
