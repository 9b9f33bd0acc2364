import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from seaframe.common import InputError
from seaframe.reliability import Conditional, Gumbel, Normal, Uniform, Variables
from seaframe.reliability.surrogates import Kriging, PolynomialChaos, QuadraticSurface, latin_hypercube, load_surrogate

STORED = Path(__file__).parent / "stored"
FAMILIES = {"a": Gumbel(mean=1, cov=0.1, truncate=(0.8, np.inf)), "b": stats.triang(0.3, scale=2), "c": Uniform(0, 1)}
VARIABLES = Variables(FAMILIES, {("a", "b"): 0.3})


@pytest.mark.parametrize(
    "fit", [QuadraticSurface.fit, Kriging.fit, lambda *runs: PolynomialChaos.fit(*runs, variables=VARIABLES, degree=3)]
)
def test_round_trip(fit, tmp_path):
    runs, elsewhere = (latin_hypercube(VARIABLES, 25, seed=seed, optimised=False) for seed in (1, 2))
    surrogate = fit(runs, {"y": runs["a"] * np.exp(runs["b"]), "history": np.outer(runs["c"], [1, 2])})
    surrogate.save(tmp_path / "fit.json")
    for name, values in load_surrogate(tmp_path / "fit.json")(**elsewhere).items():
        assert values == pytest.approx(surrogate(**elsewhere)[name], rel=1e-6)


@pytest.mark.parametrize("kind", ["quadratic", "kriging", "polynomial_chaos"])
def test_files_of_format_1_still_load(kind):
    """Each holds a fit to y = 1 + x squared on [0, 2]."""
    assert load_surrogate(STORED / f"{kind}.json")(x=0.7)["y"] == pytest.approx(1.49, rel=2e-3)


def test_conditional_laws_must_be_given_again(tmp_path):
    laws = {"a": Uniform(1, 2), "b": Conditional(lambda a: Normal(mean=a, std=1))}
    PolynomialChaos.project(lambda a, b: a * b, laws, degree=2).save(path := tmp_path / "fit.json")
    assert load_surrogate(path, variables=laws)(a=1.5, b=2.0) == pytest.approx(3)
    with pytest.raises(InputError, match="pass them"):
        load_surrogate(path)
    with pytest.raises(InputError, match="not those"):
        load_surrogate(path, variables=laws | {"a": Uniform(1, 3)})


@pytest.mark.parametrize(
    ("change", "words"),
    [({"format": 2}, "format is 2"), ({"fit": {}}, "damaged"), ({"outputs": {"y": [1]}}, "one row for each")],
)
def test_bad_files(change, words, tmp_path):
    (path := tmp_path / "fit.json").write_text(json.dumps(json.loads((STORED / "kriging.json").read_text()) | change))
    with pytest.raises(InputError, match=words):
        load_surrogate(path)
