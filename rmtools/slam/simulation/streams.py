"""Which numbers each of SLAM's streams gives in each run."""

from rmtools.slam.kernel.state import Stream
from rmtools.slam.schema import Net

USUAL_SEEDS = (
    *(428956419, 1954324947, 1145661099, 1835732737, 794161987),
    *(1329531353, 200496737, 633816299, 1410143363, 1282538739),
)


def stream_plans(net: Net, stage: int, count: int, *, original: bool) -> list[Stream]:
    """Return how each stream starts. With `original`, one that starts from a seed uses SLAM's generator."""
    usual = dict(enumerate(USUAL_SEEDS, 1))
    plans = [Stream(original=usual.get(number, 0) * original) for number in range(count + 1)]
    for run, (_, controls) in enumerate(net.controls()[: stage + 1]):
        for given in controls.seeds:
            seed = given.seed or 0
            start = (abs(seed) or usual.get(given.stream, 0)) * original
            if given.stream <= count:
                plans[given.stream] = Stream(abs(seed), start, run, given.restart, antithetic=seed < 0)
    return plans
