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
    ({"normal": {"mean": 2, "sd": 3}}, stats.truncnorm(-2 / 3, math.inf, 2, 3)),
    ({"weibull": {"scale": 5, "shape": 1.4, "location": 1}}, stats.weibull_min(1.4, 1, 5)),
    ({"weibull": {"mean": 7, "shape": 0.5, "location": 1}}, stats.weibull_min(0.5, 1, 3)),
    ({"lognormal": {"median": 3, "sigma": 0.7}}, stats.lognorm(0.7, scale=3)),
    ({"lognormal": {"mean": 3, "sigma": 1}}, stats.lognorm(1, scale=3 * math.exp(-0.5))),
    (
        {"lognormal": {"median": 2, "error_factor": 3}},
        stats.lognorm(math.log(3) / stats.norm.ppf(0.95), 0, 2),
    ),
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
    assert law.scaled(2).cdf(2 * times) == pytest.approx(reference.cdf(times))


def test_an_empirical_law_gives_each_observation_equally_often():
    law, other = Law(empirical=(8, 2, 2, 4)), Law(empirical=(1, 99))
    assert (law.mean, law.variance, law.corners) == (4, 6, [2, 4, 8])
    assert law.cdf([1, 2, 5, 8]).tolist() == [0, 0.5, 0.75, 1]
    assert law.scaled(2).mean == 8
    sample = np.zeros(20_000)
    first_draws(law_table([law, other]), new_streams(1), sample)
    times, counts = np.unique(sample, return_counts=True)
    assert times.tolist() == [2, 4, 8]
    assert stats.chisquare(counts, [10_000, 5_000, 5_000]).pvalue > 1e-4


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"weibull": {"shape": 2}}, "exactly one of scale and mean"),
        ({"weibull": {"shape": 2, "mean": 1, "location": 1}}, "must be above location"),
        ({"lognormal": {"median": 2, "sd": 1}}, "mean and sd, or"),
        ({"lognormal": {"median": 2, "error_factor": 1}}, "above 1"),
        ({"empirical": []}, "at least 1"),
    ],
)
def test_a_law_with_the_wrong_parameters_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        validate(Law, given)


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
