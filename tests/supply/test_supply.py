"""The parts of supply, run as plain Python against lists."""

import collections
import math
import random

import numpy as np
import pytest

from rmtools.jit.records import blank_table
from rmtools.stochastic.calendar import new_calendar, next_slot, next_time
from rmtools.supply import pipelines, shelves, shops
from rmtools.supply.constants import NONE


def records(kind, length, **columns):
    return np.asarray(blank_table(kind, length, **columns)).view(np.recarray)


@pytest.mark.parametrize("stock", [0, 1, 3])
def test_a_shelf_is_a_counter_and_a_queue(stock):
    chance = random.Random(stock)
    shelf, totals = records(shelves.Shelf, 1, stock=stock)[0], records(shelves.ShelfTotals, 1)[0]
    claimants = records(shelves.Claimant, 300)
    shelves.open_shelf(shelf)
    on_hand, queue, expected = stock, collections.deque(), collections.Counter()
    for now in range(300):
        if (action := chance.random()) < 0.45:
            assert shelves.issue(shelf, totals, now) == (on_hand > 0)
            expected.update(demands=1, filled=int(on_hand > 0))
            if on_hand:
                on_hand -= 1
            else:
                shelves.backorder(shelf, claimants, now, now)
                queue.append(now)
        elif action < 0.85:
            on_hand += not queue
            assert shelves.receive(shelf, totals, claimants, now) == (queue.popleft() if queue else NONE)
        elif action < 0.95 and queue:
            place = chance.randrange(len(queue))
            shelves.replace_claimant(shelf, claimants, queue[place], now)
            queue[place] = now
        else:
            shelves.tally_shelf(shelf, totals, now)
        expected.update(empty_time=int(not on_hand), short_time=int(bool(queue)))
    shelves.tally_shelf(shelf, totals, 300)
    assert {name: totals[name] for name in expected} == expected


@pytest.mark.parametrize("benches", [0, 1, 2, 7])
def test_a_job_starts_when_the_first_bench_is_free(benches):
    chance = random.Random(benches)
    shop, free_at = records(shops.Shop, 1, first_bench=2, benches=benches)[0], np.zeros(benches + 3)
    plain = [0.0] * (benches or 100)
    for now in range(100):
        start = shops.next_free(shop, free_at, now)
        assert start == max(min(plain), now)
        plain[plain.index(min(plain))] = end = start + chance.expovariate(1 / (benches or 5))
        shops.occupy_bench(shop, free_at, end)
    assert free_at[0] == free_at[1] == free_at[-1] == 0


def test_shipments_arrive_in_order_and_give_up_their_records():
    pipeline = records(pipelines.Pipeline, 1, first_slot=2, horizon=10.0)[0]
    shipments, calendar = records(pipelines.Shipment, 3), new_calendar(5)
    pipelines.open_pipeline(pipeline)
    for shelf, due in enumerate([5.0, 10.0, 2.0, 5.0]):
        number = pipelines.new_shipment(pipeline, shipments, shelf)
        pipelines.book_shipment(pipeline, shipments, calendar, number, due)
    assert pipelines.new_shipment(pipeline, shipments, 4) == NONE
    arrivals = []
    while (now := next_time(calendar)) < math.inf:
        arrivals.append((now, pipelines.end_shipment(pipeline, shipments, calendar, next_slot(calendar) - 2)))
    assert arrivals == [(2.0, 2), (5.0, 0), (5.0, 3)]
    assert sorted(pipelines.new_shipment(pipeline, shipments, 0) for _ in range(3)) == [0, 1, 2]
