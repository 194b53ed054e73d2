"""The `spares simulate` program: simulate the model's own stock, and gather the result."""

import functools
from collections.abc import Iterator

import numpy as np

from rmtools.files.numerals import settled
from rmtools.jit.records import column
from rmtools.provisioning.options import checked
from rmtools.provisioning.results.views import narrowed
from rmtools.provisioning.simulate.figures import figures
from rmtools.provisioning.simulate.measures import MOST_TRACKED_ITEMS, WORDING, Simulated
from rmtools.provisioning.simulate.tables import breakdown
from rmtools.report.contents import Table
from rmtools.report.deferred import Deferred
from rmtools.report.numbers import format_number
from rmtools.report.result import Result
from rmtools.spares import timetable
from rmtools.spares.flows import build_network, stated_stock
from rmtools.spares.model import Spares
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.supply.constants import NONE

_MOST_WARNINGS = 10


def run(model: Spares, execution: Execution, *, method: str | None = None, matched: bool = False) -> Result:
    """Simulate a spares model. If `matched`, random streams go by name, so that two models share them."""
    method = checked(method=method).method or model.method
    network = build_network(model).one_by_one
    simulated = Simulated.run(model, network, stated_stock(model, network.sites), method, execution, matched)
    tables = Deferred(functools.partial(breakdown, simulated))
    return Result(
        program="spares simulate",
        model=model,
        seed=model.stream_seed,
        runs=simulated.runs,
        warnings=list(_warnings(simulated)),
        measures=simulated.measures(),
        wording=WORDING,
        tables=tables,
        summary_tables=["sites", "items", *["shops"] * bool(len(simulated.simulation.tables.shops.benches))],
        summary_views={"sites": _brief_sites, "items": _brief_items},
        notes=list(_notes(simulated, method)),
        figure_data=functools.partial(figures, model, tables),
    )


def _brief_sites(rows: Table) -> Table:
    hidden = ["cost", "backorders", "formula_backorders", "formula_fill_rate"]
    hidden += ["fill_rate"] * any("worst_availability" in row for row in rows)
    return narrowed([row for row in rows if row["systems"]], hidden)


def _brief_items(rows: Table) -> Table:
    return narrowed(rows, ["availability", "formula_availability", "formula_fill_rate"])


def _warnings(simulated: Simulated) -> Iterator[str]:
    model, network, tables = simulated.model, simulated.network, simulated.simulation.tables
    shops, loads = tables.shops, tables.shops.load(network)
    for shop in np.flatnonzero(loads > 1 - 1e-9)[:_MOST_WARNINGS]:
        owner = "" if shops.items[shop] == NONE else f" for {network.items[shops.items[shop]]}"
        yield (
            f"the shop{owner} at {network.sites.names[shops.sites[shop]]} is offered "
            f"{settled(loads[shop]):.3g} times the work that its benches can do, so its queue keeps growing"
        )
    has_peer = column(tables.inputs.sites, "next_peer") != NONE
    for entry, (name, site) in enumerate(model.sites.items()):
        own = network.sites.entry == entry
        if site.lateral_time is not None and not has_peer[own].any():
            yield f"sites.{name}.lateral_time has no effect, because no other site of its supplier gives one"
        if site.cannibalisation and not site.systems:
            yield f"sites.{name}.cannibalisation has no effect without `systems`"
    if model.demand_from == "fitted_units" and not any(site.systems for site in model.sites.values()):
        yield "demand_from has no effect, because no site gives its `systems`"
    yield from StoppingRule.of(model).warnings(simulated.headlines(), simulated.runs)


def _notes(simulated: Simulated, method: str) -> Iterator[str]:
    model, simulation = simulated.model, simulated.simulation

    def spelt(time: float, digits: int) -> str:
        unit = model.unit_of_time
        return f"{format_number(time, digits)} " + (unit + "s" * bool(time != 1) if unit else "units of time")

    warm_up = simulation.warm_up
    start = f"after a warm-up of {spelt(warm_up, 3)}" if warm_up else "from full shelves"
    yield f"Each run covers {spelt(simulated.edges[-1], 6)}, {start}."
    if timetable.changes_over_time(model):
        day = settled(simulated.edges[simulated.worst_period() + 1] * model.days_per_unit)
        yield f"The worst period ends on day {day:,g}."
        method = f"time-dependent {'metric' if method == 'metric' else 'vari-metric'}"
    features = {
        "the finite fleet": model.demand_from != "schedule"
        and any(site.systems for site in model.sites.values()),
        "queues for benches": len(simulation.tables.shops.benches) > 0,
        "cannibalisation": any(site.cannibalisation for site in model.sites.values()),
        "lateral supply": simulated.lends,
    }
    omitted = " and ".join(", ".join(name for name, is_used in features.items() if is_used).rsplit(", ", 1))
    yield f"The formula is {method}" + (f", which leaves out {omitted}." if omitted else ".")
    if np.count_nonzero(simulated.network.inside < 0) > MOST_TRACKED_ITEMS:
        yield f"items_by_day holds the {MOST_TRACKED_ITEMS} LRUs with the most backorders by formula."
    if not len(simulation.tracked_sites):
        yield "There are too many sites and periods for the table sites_by_day; a longer `period` gives it."
