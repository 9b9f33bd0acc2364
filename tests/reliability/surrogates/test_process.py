"""The Gaussian process against scikit-learn's."""

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from seaframe.reliability.surrogates.process import KERNELS, TRENDS, Process


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("kernel", KERNELS)
def test_predictions_and_likelihood(kernel, trend):
    random = np.random.default_rng(1)
    points, others = random.uniform(-1, 1, (25, 3)), random.uniform(-1, 1, (700, 3))
    values = np.sin(points @ random.normal(size=(3, 2)))
    values = (values - values.mean(axis=0)) / np.sqrt(values.var(axis=0).mean())
    parameters = np.log([2, 0.5, 0.8, 1.1])
    ours = Process(points, values, kernel=kernel, trend=trend, starts=[parameters], tune=False)

    polynomial = kernels.ConstantKernel(10, "fixed") * kernels.DotProduct(1, "fixed") ** TRENDS[trend]
    correlation = kernels.Matern([0.5, 0.8, 1.1], nu=KERNELS[kernel])
    whole = kernels.ConstantKernel(2) * (correlation + polynomial + kernels.WhiteKernel(1e-11, "fixed"))
    theirs = GaussianProcessRegressor(whole, alpha=0, optimizer=None).fit(points, values)

    (mean, std), (their_mean, their_std) = ours.mean_and_std(others), theirs.predict(others, return_std=True)
    assert mean == pytest.approx(their_mean, abs=1e-9)
    assert ours.mean(others) == pytest.approx(their_mean, abs=1e-9)
    assert std == pytest.approx(their_std[:, 0], rel=1e-6)
    assert ours.covariance(others[:9]) == pytest.approx(
        theirs.predict(others[:9], return_cov=True)[1][..., 0], abs=1e-9
    )
    likelihood, gradient = theirs.log_marginal_likelihood(parameters, eval_gradient=True)
    misfit, slope = ours._misfit(parameters)
    assert [misfit, *slope] == pytest.approx(-np.array([likelihood, *gradient]) / values.size, rel=1e-6)
