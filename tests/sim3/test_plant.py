"""Spares, preventive jobs, capacity, costs and special gates: closed forms, and traces worked on paper."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, linalg, stats

import rmtools
from tests.sim3.helpers import assert_near, cell, events, simulate, system, times_of


def rows(result, name):
    return {next(iter(row.values())): row for row in result.tables[name]}


def survival(rates, time):
    """The chance of not having left a chain, from its first state."""
    return linalg.expm(np.array(rates, float) * time)[0].sum()


def test_spares_run_out_as_the_poisson_law_says():
    result = simulate("""
        components: {unit: {mtbf: 100, mttr: 0, spare: kit}}
        spares: {kit: {stock: 2}}
        phases: [{duration: 300}]
    """)
    kit, failures = rows(result, "spares")["kit"], stats.poisson(3)
    assert_near(result.measures["availability"], failures.cdf(2))
    assert_near(cell(kit, "runs_out"), failures.sf(2))
    assert_near(cell(kit, "used"), failures.sf(0) + failures.sf(1))
    assert_near(cell(kit, "fill_rate"), failures.sf([0, 1]).sum() / failures.sf([0, 1, 2]).sum())


def test_a_pool_with_resupply_is_erlangs_loss_system():
    # The unit is down while all three spares and its own are on order, whatever the law of the lead time.
    result = simulate(
        """
        components: {unit: {mtbf: 10, mttr: 0, spare: kit}}
        spares: {kit: {stock: 3, resupply_time: {fixed: 25}}}
        phases: [{duration: 2000}]
        """,
        runs=10_000,
    )
    assert_near(result.measures["unavailability"], stats.poisson(2.5).pmf(4) / stats.poisson(2.5).cdf(4))


def test_downtime_is_split_by_what_it_waits_for():
    result = simulate(
        """
        components:
          a: {life: {fixed: 8}, repair: {fixed: 20}, crew: shop}
          b:
            life: {fixed: 10}
            inspection: {interval: 11}
            spare: kit
            delay: {fixed: 3}
            repair: {fixed: 5}
            crew: shop
            preventive: {every: 35, duration: {fixed: 0.5}}
        crews: {shop: {}}
        spares: {kit: {stock: 0, resupply_time: {fixed: 2}}}
        phases: [{duration: 35.9, subsystems: [{diagram: b}, {diagram: {parallel: [a, b]}}]}]
        """,
        runs=2,
    )
    own = {
        row["state"]: row["time"] for row in result.tables["component_downtime"] if row["component"] == "b"
    }
    assert own == pytest.approx(
        {"hidden": 1, "spare": 2, "delay": 3, "crew": 12, "repair": 5, "preventive": 0.5}
    )
    # While both are down, from 10 to 28, they share the blame.
    whole = {state: row["time"] for state, row in rows(result, "downtime_split").items()}
    assert whole == pytest.approx(
        {"hidden": 0.5, "spare": 1, "delay": 1.5, "crew": 6, "repair": 14, "preventive": 0.5}
    )


def test_age_replacement_gives_the_renewal_reward_ratios():
    result = simulate(
        """
        components:
          unit:
            life: {weibull: {scale: 1000, shape: 2.5}}
            mttr: 40
            repair_cost: 900
            preventive: {age: 500, duration: 2, cost: 100}
        phases: [{duration: 1000000}]
        """,
        runs=300,
    )
    life = stats.weibull_min(2.5, scale=1000)
    up, fails = integrate.quad(life.sf, 0, 500)[0], life.cdf(500)
    cycle = up + 40 * fails + 2 * (1 - fails)
    assert up / cycle == pytest.approx(0.983151, abs=1e-6)
    assert result.measures["mean_availability"].value == pytest.approx(up / cycle, abs=2e-4)
    assert result.measures["cost_rate"].value == pytest.approx((100 + 800 * fails) / cycle, rel=0.006)


def test_preventive_jobs_abort_no_mission():
    result = simulate("""
        components:
          unit: {life: {weibull: {scale: 100, shape: 3}}, preventive: {age: 40, duration: {fixed: 5}}}
        phases: [{duration: 42}, {duration: 68}]
    """)
    assert_near(result.measures["reliability"], math.exp(-2 * 0.4**3 - 0.2**3))


@pytest.mark.parametrize(
    ("form", "life", "aborts"),
    [
        ("parallel", 12, [12]),  # A failure takes the system down during the other's job.
        ("parallel", 8, []),  # The job takes it down during the other's repair.
        ("series", 12, [12]),  # A failure takes over a planned outage.
        ("series", 16, [16]),
    ],
)
def test_a_failure_during_a_preventive_job(form, life, aborts):
    happenings = events(f"""
        components:
          a: {{failure_rate: 0, preventive: {{every: 10, duration: {{fixed: 5}}}}}}
          b: {{life: {{fixed: {life}}}, repair: {{fixed: 9}}}}
        phases: [{{duration: 19, diagram: {{{form}: [a, b]}}}}]
    """)
    assert times_of(happenings, "SYSTEM", "aborts") == aborts


def test_a_job_that_prolongs_an_outage_does_not_count_against_its_limit():
    happenings = events("""
        components:
          a: {failure_rate: 0, preventive: {every: 10, duration: {fixed: 6}}}
          b: {life: {fixed: 9}, repair: {fixed: 2}}
        phases: [{duration: 19, downtime: {sustained: 3}}]
    """)
    assert (times_of(happenings, "SYSTEM", "comes up"), times_of(happenings, "SYSTEM", "aborts")) == (
        [16],
        [],
    )


@pytest.mark.parametrize(("serviced", "aborts"), [("spur", [12]), ("bypass", [])])
def test_a_job_excuses_a_networks_outage_only_if_its_link_would_end_it(serviced, aborts):
    job = "{failure_rate: 0, preventive: {every: 10, duration: {fixed: 6}}}"
    happenings = events(f"""
        components:
          main: {{life: {{fixed: 9}}, repair: {{fixed: 5}}}}
          bypass: {job if serviced == "bypass" else "{life: {fixed: 1}}"}
          spur: {job}
        diagram: {{network: {{from: a, to: z, links: [[a, z, main], [a, z, bypass], [a, m, spur]]}}}}
        phases: [{{duration: 19, downtime: {{sustained: 3}}}}]
    """)
    assert times_of(happenings, "SYSTEM", "aborts") == aborts


def test_an_outage_that_a_renewal_leaves_to_a_preventive_job_aborts_no_mission():
    happenings = events("""
        components:
          a: {failure_rate: 0, preventive: {every: 10, duration: {fixed: 6}}}
          b: {life: {fixed: 9}}
        phases: [{duration: 12, downtime: {sustained: 5}}, {duration: 6, renew: [b]}]
    """)
    assert times_of(happenings, "SYSTEM", "comes up") == [16]
    assert times_of(happenings, "SYSTEM", "aborts") == []


def test_a_preventive_job_calls_the_standby_and_stops_its_age():
    happenings = events("""
        components: {fan: {count: 2, failure_rate: 0, preventive: {age: 10, duration: {fixed: 1}}}}
        phases: [{duration: 35, diagram: {parallel: [fan], standby: {}}}]
    """)
    assert times_of(happenings, "fan.1", "preventive job starts") == [10, 30]
    assert times_of(happenings, "fan.2", "preventive job starts") == [20]
    assert times_of(happenings, "SYSTEM", "goes down") == []


def test_a_renewal_ends_a_wait_for_a_spare_and_its_order_still_comes():
    happenings = events("""
        components: {unit: {life: {fixed: 8}, mttr: 0, spare: kit}}
        spares: {kit: {stock: 0, resupply_time: {fixed: 5}}}
        phases: [{duration: 10}, {duration: 15, renew: [unit]}]
    """)
    assert times_of(happenings, "kit", "is resupplied") == [13]
    assert times_of(happenings, "unit", "is repaired") == [18]


@pytest.mark.parametrize("life", ["mtbf: 50", "life: {weibull: {scale: 50, shape: 1}}"])
def test_units_that_stop_while_the_system_is_down(life):
    result = simulate(f"""
        ages_when_down: false
        components: {{a: {{mtbf: 100, mttr: 20}}, b: {{{life}, mttr: 10}}}}
        phases: [{{duration: 300}}]
    """)
    assert_near(result.measures["availability"], 1 / 1.4)


def test_three_half_trains():
    result = simulate(
        """
        components: {train: {count: 3, mtbf: 90, mttr: 10, capacity: 50}}
        phases: [{duration: 100000, diagram: {parallel: [train]}, demand: 100}]
        """,
        runs=200,
    )
    met = result.measures["production_availability"]
    assert_near(met, 0.9855)
    assert met.half_width < 3e-4


def test_the_percentiles_of_production_and_the_blame_for_its_loss():
    # The second train gives 30 of the 100 for its life, and 20 are beyond the plant.
    result = simulate("""
        components:
          a: {failure_rate: 0, capacity: 50}
          b: {life: {uniform: {low: 0, high: 10}}, capacity: 30}
        phases: [{duration: 10, diagram: {parallel: [a, b]}, demand: 100}]
    """)
    for percent in (10, 50, 90):
        estimate = result.measures[f"production_availability_p{percent}"]
        assert estimate.value == pytest.approx(0.8 - 0.003 * percent, abs=0.003)
        assert estimate.low <= estimate.value <= estimate.high
    assert_near(result.measures["lost_production"], 350)
    assert_near(cell(rows(result, "production_losses")["b"], "share"), 15 / 35)
    assert_near(cell(rows(result, "production_losses")["(no failure)"], "share"), 20 / 35)


def test_only_the_running_members_of_a_standby_group_deliver():
    result = simulate(
        """
        components: {a: {life: {fixed: 4}, capacity: 80}, b: {failure_rate: 0, capacity: 30}}
        phases: [{duration: 10, diagram: {parallel: [a, b], standby: {}}, demand: 100}]
        """,
        runs=2,
    )
    assert result.measures["production_availability"].value == pytest.approx(0.4 * 0.8 + 0.6 * 0.3)


def test_a_bridge_carries_its_minimum_cut():
    links = {
        "p": ("s", "a", 6),
        "q": ("s", "b", 3),
        "r": ("a", "b", 2),
        "u": ("a", "t", 2),
        "v": ("t", "b", 7),
    }
    components = {name: {"mtbf": 8, "mttr": 2, "capacity": size} for name, (*_, size) in links.items()}
    network = {
        "from": "s",
        "to": "t",
        "links": [[one, other, name] for name, (one, other, _) in links.items()],
    }
    result = simulate(
        f"components: {components}\ndiagram: {{network: {network}}}\n"
        "phases: [{duration: 30}, {duration: 5, demand: 6}]",
        runs=40_000,
    )
    joined = delivered = 0.0
    for states in itertools.product((0, 1), repeat=5):
        sizes = [
            (one, other, size * up) for (one, other, size), up in zip(links.values(), states, strict=True)
        ]
        sides = ("s", "sa", "sb", "sab")
        flow = min(
            sum(size for one, other, size in sizes if (one in side) != (other in side)) for side in sides
        )
        chance = math.prod(0.8 if up else 0.2 for up in states)
        joined, delivered = joined + chance * (flow > 0), delivered + chance * min(flow, 6) / 6
    assert_near(result.measures["availability"], joined)
    assert_near(result.measures["production_availability"], delivered)


def test_every_cost_is_counted():
    result = simulate(
        """
        components:
          a: {life: {fixed: 10}, repair: {fixed: 2}, repair_cost: 1000, spare: kit, capacity: 5}
          b: {failure_rate: 0, preventive: {every: 7, cost: 30}}
        spares: {kit: {stock: 3, cost: 200, holding_cost: 0.5}}
        costs: {downtime: 10, outage: 7, lost_production: 3}
        phases: [{duration: 30, demand: 6}]
        """,
        runs=50,
    )
    expected = {
        "repairs": 2000,
        "preventive": 120,
        "spares": 400,
        "holding": 45,
        "downtime": 40,
        "outages": 14,
    }
    expected["lost production"] = 3 * (26 * 1 + 4 * 6)
    assert {item: row["cost"] for item, row in rows(result, "costs").items()} == pytest.approx(expected)
    assert result.measures["cost"].value == pytest.approx(sum(expected.values()))


@pytest.mark.parametrize(
    ("components", "diagram", "rates"),
    [
        ("u: {count: 2, failure_rate: 1}", "{parallel: [u], load_sharing: [1, 3]}", [[-2, 2], [0, -3]]),
        (
            "u: {count: 3, failure_rate: 1}",
            "{need: 1, of: [u], standby: {start: 0.4, failed_start: group}}",
            [[-1, 0.4, 0], [0, -1, 0.4], [0, 0, -1]],
        ),
        (
            "a: {failure_rate: 1}, b: {failure_rate: 3}, s: {failure_rate: 2}",
            "{series: [{need: 1, of: [a, s], standby: {}}, {need: 1, of: [b, s], standby: {}}]}",
            [[-4, 1, 3], [0, -5, 0], [0, 0, -3]],
        ),
        (
            "u: {count: 2, failure_rate: 1, common_cause: {beta: 0.3}}",
            "{parallel: [u]}",
            [[-1.7, 1.4], [0, -1]],
        ),
        (
            "p: {count: 2, failure_rate: 1}, m: {count: 2, failure_rate: 0.5}",
            "{parallel: [{series: [p, m]}], repeat: 2}",
            [[-3, 3], [0, -1.5]],
        ),
    ],
    ids=["load sharing", "failed change-over", "shared spare", "common cause", "repeated train"],
)
def test_an_unrepaired_group_follows_its_chain(components, diagram, rates):
    result = simulate(f"components: {{{components}}}\nphases: [{{duration: 0.7, diagram: {diagram}}}]")
    assert_near(result.measures["reliability"], survival(rates, 0.7))


def test_a_common_cause_across_components_takes_its_share_of_the_lowest_rate():
    result = simulate("""
        components: {a: {failure_rate: 1}, b: {failure_rate: 2}}
        common_causes: {flood: {members: [a, b], beta: 0.4}}
        phases: [{duration: 1, diagram: {parallel: [a, b]}}]
    """)
    assert_near(result.measures["reliability"], math.exp(-1) + math.exp(-2) - math.exp(-2.6))


def test_a_spare_shared_by_alike_groups_is_one_group_with_one_spare():
    result = simulate("""
        components: {u: {count: 3, mtbf: 1, mttr: 0.5}}
        diagram: {series: [{parallel: [u.1, u.3], standby: {}}, {parallel: [u.2, u.3], standby: {}}]}
        phases: [{duration: 2}]
    """)
    assert_near(result.measures["reliability"], survival([[-2, 2], [2, -4]], 2))


def test_a_stalled_group_starts_again_when_a_member_is_repaired():
    happenings = events("""
        components: {a: {life: {fixed: 5}, repair: {fixed: 3}}, b: {count: 2, failure_rate: 0}}
        phases:
          - {duration: 6, diagram: &group {parallel: [a, b], standby: {start: 0, failed_start: group}}}
          - {duration: 4, diagram: *group}
    """)
    assert [entry for entry in happenings if entry[1].startswith("b")] == [(5, "b.1", "fails to start")]
    assert times_of(happenings, "SYSTEM", "comes up") == [8]


BASE = """
    components:
      pump: {count: 3, mtbf: 60, mttr: 5, crew: shop, PUMP}
      fan: {count: 2, life: {weibull: {scale: 70, shape: 2}}, mttr: 3, inspection: {interval: 9, TEST}, FAN}
    crews: {shop: {}}
    diagram: {series: [{need: 2, of: [pump], GROUP}, {parallel: [fan], standby: {start: 0.8, STANDBY}}]}
    phases: [{duration: 50, downtime: {sustained: 1}}, {duration: 50, rate_factor: 2}]
    TOP
"""


def varied(**places):
    text = BASE
    for place in ("PUMP", "FAN", "TEST", "GROUP", "STANDBY", "TOP"):
        text = text.replace(place, places.get(place, ""))
    return simulate(text, runs=2000)


@pytest.mark.parametrize(
    "places",
    [
        {"PUMP": "delay: 0"},
        {"PUMP": "delay: {fixed: 0}, repair_cost: 0, detected: 1, ages_when_down: true"},
        {"PUMP": "common_cause: {beta: 0}", "TOP": "common_causes: {c: {members: [pump, fan], beta: 0}}"},
        {"FAN": "detected: 0", "TEST": "coverage: 1, stagger: false"},
        {"TEST": "partial: {interval: 2, coverage: 0}"},
        {"GROUP": "load_sharing: [1, 1], repeat: 1", "STANDBY": "failed_start: next"},
        {"TOP": "costs: {downtime: 0, outage: 0, lost_production: 0}"},
        {"PUMP": "preventive: {age: 1000, duration: 5}", "FAN": "preventive: {every: 1000, duration: 5}"},
        {"PUMP": "spare: kit", "TOP": "spares: {kit: {stock: 1000, resupply_time: 9}}"},
        {"FAN": "spare: kit", "TOP": "spares: {kit: {stock: 0, resupply_time: 0}}"},
        {"PUMP": "repair_cost: 5, capacity: 1", "TOP": "demand: 2"},
    ],
    ids=lambda places: "; ".join(places.values()),
)
def test_a_key_at_its_neutral_value_changes_no_number(places):
    plain, changed = varied(), varied(**places)
    assert {name: changed.measures[name] for name in plain.measures} == plain.measures
    for name in ("curve", "abort_causes", "downtime_causes"):
        assert changed.tables[name] == plain.tables[name]


def test_matched_streams_follow_the_names_of_the_components():
    def failures(others, matched):
        text = f"components: {{{others} pump: {{count: 2, mtbf: 20, mttr: 2}}}}\nphases: [{{duration: 100}}]"
        return times_of(events(text, matched=matched), "pump.2", "fails")

    valve = "valve: {mtbf: 30, mttr: 1, delay: 1},"
    assert failures("", True) == failures(valve, True) != []
    assert failures("", False) != failures(valve, False)


def test_a_system_with_no_phases_is_refused_with_a_way_forward():
    with pytest.raises(rmtools.InputError, match=r"phases=\[\{duration.*gemjr"):
        rmtools.run(system("components: {pump: {mtbf: 9, mttr: 1}}"), "sim3")


def test_an_equipment_list_is_in_series_and_keeps_its_names():
    result = simulate("""
        components:
          P-1: {count: 3, required: 2, failure_rate: 1, name: Feed pump, part_number: "007"}
          V-1: {failure_rate: 0.5}
        phases: [{duration: 0.4}]
    """)
    assert_near(result.measures["reliability"], stats.binom(3, math.exp(-0.4)).sf(1) * math.exp(-0.2))
    for name in ("components", "abort_causes", "downtime_causes"):
        assert [rows(result, name)["P-1"][key] for key in ("name", "part_number")] == ["Feed pump", "007"]
