import math

import numpy as np
import pytest
from scipy import stats

from rmtools.files.errors import InputError
from rmtools.files.validation import validate
from rmtools.jit.compiler import kernel
from rmtools.stochastic.laws import Law, law_table
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import lehmer, new_streams, start_streams, uniform

LAWS = [
    ({"exponential": {"mean": 3}}, stats.expon(scale=3)),
    ({"weibull": {"scale": 5, "shape": 1.4}}, stats.weibull_min(1.4, scale=5)),
    ({"lognormal": {"mean": 4, "sd": 3}}, stats.lognorm(math.log(25 / 16) ** 0.5, scale=3.2)),
    ({"gamma": {"shape": 2.5, "scale": 2}}, stats.gamma(2.5, scale=2)),
    ({"gamma": {"shape": 0.4, "scale": 2}}, stats.gamma(0.4, scale=2)),
    ({"triangular": {"low": 1, "mode": 2, "high": 5}}, stats.triang(0.25, 1, 4)),
    ({"uniform": {"low": 1, "high": 5}}, stats.uniform(1, 4)),
]


@kernel
def first_draws(laws, streams, sample):
    for run in range(len(sample)):
        start_streams(streams, 1, run)
        sample[run] = draw(laws, 0, streams, 0)


@pytest.mark.parametrize(("given", "reference"), LAWS, ids=range(len(LAWS)))
def test_a_law_and_its_draws_agree_with_scipy(given, reference):
    law, times = Law(**given), np.array([0.5, 1.5, 3.0, 7.0])
    assert (law.mean, law.variance) == pytest.approx(reference.stats())
    assert law.cdf(times) == pytest.approx(reference.cdf(times))
    assert law.survival(times) == pytest.approx(reference.sf(times))
    assert law.pdf(times) == pytest.approx(reference.pdf(times))
    sample = np.zeros(50_000)
    first_draws(law_table([law]), new_streams(1), sample)
    assert stats.kstest(sample, reference.cdf).pvalue > 1e-4


@pytest.mark.parametrize(
    "given",
    [{"lognormal": {"mean": 1e-300, "sd": 1e300}}, {"triangular": {"low": 0, "mode": 1, "high": 1e300}}],
)
def test_a_law_whose_draws_would_overflow_is_refused(given):
    with pytest.raises(InputError):
        validate(Law, given)


@pytest.mark.filterwarnings("ignore:overflow")
def test_a_stream_is_splitmix64():
    # The generator's first outputs from a state of 0, as its reference implementation gives them.
    streams = new_streams(1)
    for word in (0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F):
        assert uniform(streams, 0) == ((word >> 12) + 0.5) / 2**52


def test_the_old_generator_passes_park_and_millers_check():
    streams = np.ones(1, np.uint64)
    for _ in range(10_000):
        lehmer(streams, 0)
    assert streams[0] == 1043618065
