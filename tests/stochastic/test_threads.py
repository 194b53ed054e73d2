"""The limit on the threads of linear algebra."""

import threadpoolctl

from rmtools.stochastic.threads import one_thread


def thread_counts():
    return {each["num_threads"] for each in threadpoolctl.threadpool_info() if each["user_api"] == "blas"}


def test_the_limit_holds_until_the_last_of_overlapping_runs_ends():
    first, second = one_thread(), one_thread()
    with one_thread():
        assert thread_counts() <= {1}
    with threadpoolctl.threadpool_limits(2):
        own = thread_counts()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert thread_counts() <= {1}
        second.__exit__(None, None, None)
        assert thread_counts() == own
