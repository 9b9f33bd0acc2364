"""Regions of failure that the slope of the margin leads away from, and samples with no answer."""

import numpy as np
import pytest
from scipy import stats

from seaframe.reliability import Normal, failure_probability
from seaframe.studies import Study
from seaframe.studies.report.answer import answer
from seaframe.studies.study import plan_of

pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")


def island(centre, radius, steepness, **options):
    """pf over its exact value, for a ball of failure nearer than a plane."""

    def margin(**values):
        u = np.column_stack(list(values.values()))
        return np.minimum(4.8 - u[:, 0], steepness * (((u - centre) ** 2).sum(axis=1) - radius**2))

    laws = {f"u{index}": Normal(mean=0, std=1) for index in range(len(centre))}
    exact = stats.ncx2(len(centre), np.dot(centre, centre)).cdf(radius**2) + stats.norm.sf(4.8)
    return failure_probability(margin, laws, **options).pf / exact


@pytest.mark.parametrize(
    ("centre", "radius", "steepness"),
    [([-2, 2.2], 0.2, 40), ([-2, 2.2], 0.2, 1e9), ([-1, -3], 0.1, 100), ([-2, 2, 1], 0.4, 20)],
)
def test_auto_finds_an_island(centre, radius, steepness):
    ratios = [island(centre, radius, steepness, seed=seed) for seed in range(8, 14)]
    assert ratios == pytest.approx([1] * len(ratios), rel=4 * 0.05)


def test_directional_sampling_finds_an_island_between_its_radii():
    assert island([-2, 2.2], 0.1, 40, method="directional", target_cov=0.1, seed=1) == pytest.approx(1, rel=0.3)


@pytest.mark.parametrize("method", ["monte_carlo", "auto", "subset"])
@pytest.mark.parametrize(("edge", "leads"), [(1.5, True), (3.2, False)])
def test_the_upper_bound_leads_where_samples_with_no_answer_outweigh_the_failures(method, edge, leads):
    variables = "".join(f'{name} = {{ distribution = "normal", mean = 0, std = 1 }}\n' for name in "ab")
    study = Study(f'[variables]\n{variables}[limit_states]\ng = "2.6 - a + 0*sqrt({edge} - b)"')
    result = study.run(method=method, target_cov=0.1, seed=1)
    state, card = result.limit_states["g"], next(iter(answer(plan_of(study), result)))
    assert (f"below {state.interval[1]:.2e}" in str(result)) == str(state).startswith("pf is below") == leads
    assert card.value.startswith("below") == leads
    assert not leads or state.no_answer == pytest.approx(stats.norm.sf(edge), rel=0.3)
