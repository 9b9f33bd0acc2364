from pathlib import Path

import numpy as np
import pytest

from seaframe.reliability import analyse, failure_probability
from seaframe.studies import load_study

EXAMPLES = Path(__file__).parents[3] / "examples"
pytestmark = pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")


@pytest.mark.parametrize(("example", "samples"), [("cracked_tripod", 2**15), ("monopile", 2**12)])
def test_form_and_subset_agree_with_sampling(tmp_path, example, samples):
    """The limit is the sway that 2 % of a plain sample exceeds. The monopile runs for its first seconds only."""
    text = (EXAMPLES / f"{example}.toml").read_text(encoding="utf-8").replace("duration = 90", "duration = 3")
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    study = load_study(tmp_path / "study.toml")

    def sway(**values):
        return {"sway": study.outputs(["sway"], **values)["sway"]}

    def run(**options):
        return failure_probability(lambda **x: limit - sway(**x)["sway"], study.variables(), seed=2, **options)

    plain = analyse(sway, study.variables(), limit_states=[], method="sobol", samples=samples, seed=1, concurrent=True)
    limit, error = np.quantile(plain.responses["sway"], 0.98), (0.02 * samples) ** -0.5
    subset = run(method="subset", samples=1000)
    assert abs(np.log(subset.pf / 0.02)) < 3.5 * np.hypot(subset.cov, error)
    assert run(method="form").beta == pytest.approx(2.054, rel=0.1)
