import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from seaframe.common import InputError, SeaframeWarning
from seaframe.common.compiled.threads import in_parallel, worker_pool
from seaframe.common.errors import collect_warnings, warn
from seaframe.common.samples import number, sample_count, take
from seaframe.loads import History, NodalLoad


@pytest.mark.parametrize("value", ["3", None, True, 1j, np.ones((2, 2)), [], [1, [2]], np.inf, 10**400])
def test_what_is_not_a_number_is_refused(value):
    with pytest.raises(InputError, match="height must be"):
        number("height", value)


def test_tables_are_not_samples():
    load = NodalLoad("top", force=(np.arange(3), 0, 0), time=History(time=[0, 1], factor=[0, 1]))
    assert sample_count(load) == 3
    assert take(load, 2).force == (2.0, 0.0, 0.0)
    assert take(load, 2).time is load.time


def test_warnings_add_up_over_threads():
    with collect_warnings() as log:
        in_parallel(lambda count: warn("the wave breaks.", count), [1000, 234])
    assert log.sentences() == ("In 1,234 samples: the wave breaks.",)


def test_a_warning_points_at_the_users_line():
    with pytest.warns(SeaframeWarning) as caught:
        NodalLoad("top", force=(np.array([1, np.inf]), 0, 0))
    assert caught[0].filename == __file__


def test_linear_algebra_keeps_to_one_core_while_our_threads_work():
    def blas_threads():
        return {item["num_threads"] for item in threadpool_info() if item["user_api"] == "blas"}

    with threadpool_limits(2):
        before = blas_threads()
        with worker_pool(2) as pool:
            assert min(pool.submit(blas_threads).result()) == 1
        assert blas_threads() == before
