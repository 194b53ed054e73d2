"""ACIM's three reports. The thesis names them and prints none, so the layouts are this program's own."""

import numpy as np

from rmtools.fortran.printer import Printer
from rmtools.spares.model import Spares
from rmtools.spares.network import Network
from rmtools.spares.optimization.acim import Goal, Purchases
from rmtools.stochastic.arrays import Integers


def write_listing(model: Spares, network: Network, goal: Goal, bought: Purchases) -> str:
    """Return the cost-effectiveness report, the levels by item and the statistical summary."""
    printer = Printer(widen=True)
    names = max(len(name) for name in [*map(network.title, range(len(network.items))), "NOMENCLATURE"])
    sites = max(len(name) for name in [*network.sites.names, "SITE"])
    _heading(printer, model, "COST-EFFECTIVENESS REPORT")
    _cost_effectiveness(printer, model, network, bought, f"2X, A{names}, 2X, A{sites}")
    _heading(printer, model, "LEVELS BY ITEM SUMMARY")
    _levels(printer, model, network, bought, f"2X, A{names}, 2X, A{sites}")
    _heading(printer, model, "STATISTICAL SUMMARY REPORT")
    _summary(printer, model, network, goal, bought)
    return printer.text()


def _heading(printer: Printer, model: Spares, report: str) -> None:
    printer.record("1" + "   ".join(filter(None, [f"ACIM {report}", model.title, model.acim.equipment])))


def _units(network: Network, bought: Purchases) -> Integers:
    return np.append(0, np.cumsum(network.sites.count[bought.site]))


def _reported_steps(model: Spares, network: Network, bought: Purchases) -> Integers:
    """Return the first step, the last, and each that passes a multiple of one of the report's controls."""
    controls = [
        (model.acim.report_units, _units(network, bought)),
        (model.acim.report_availability, bought.availability),
        (model.acim.report_cost, bought.cost),
    ]
    passed = [np.diff(np.floor_divide(values, size)) > 0 for size, values in controls if size]
    steps = np.flatnonzero(np.any(passed, axis=0)) + 1 if passed else np.arange(len(bought.cost))
    return np.union1d(steps, [0, len(bought.item)])


def _cost_effectiveness(
    printer: Printer, model: Spares, network: Network, bought: Purchases, place: str
) -> None:
    headings = "'0  UNITS     INVESTMENT  AVAILABILITY   BACKORDERS'"
    printer.write(f"{headings}, {place}", "LAST ADDED", "SITE")
    units, backorders = _units(network, bought), bought.system_ebo @ network.sites.count
    for step in _reported_steps(model, network, bought):
        added = (
            (network.title(bought.item[step - 1]), network.sites.names[bought.site[step - 1]]) if step else ()
        )
        values = (units[step], bought.cost[step], bought.availability[step], backorders[step])
        printer.write(f"1X, I7, F15.2, F14.4, F13.4, {place}", *values, *added)


def _levels(printer: Printer, model: Spares, network: Network, bought: Purchases, place: str) -> None:
    # An item with a name is keyed by its part number, unless it gives that too.
    part_numbers = [item.part_number or key * bool(item.name) for key, item in model.items.items()]
    numbers = max(map(len, part_numbers))
    label = f"{place}, 2X, A{numbers and max(numbers, 11)}"
    headings = "'0  LEVEL      UNIT COST       EXTENDED     DEMAND   RESUPPLY      DELAY'"
    printer.write(f"{headings}, {label}", "NOMENCLATURE", "SITE", "PART NUMBER" if numbers else "")
    items = list(model.items.items())
    for row, site in np.argwhere(network.demand > 0):
        name, item = items[row]
        level, demand = bought.stock[row, site], network.demand[row, site]
        costs = (item.cost, item.cost * level * network.sites.count[site])
        times = (bought.pipeline[row, site] / demand, bought.backorders[row, site] / demand)
        names = (item.name or name, network.sites.names[site], part_numbers[row])
        printer.write(f"1X, I7, 2F15.2, F11.5, 2F11.4, {label}", level, *costs, demand, *times, *names)
    unit = (model.time_unit or "unit of time").upper()
    printer.record(
        f"0LEVEL AND DEMAND (PER {unit}) ARE FOR EACH LOCATION. RESUPPLY AND DELAY ARE MEAN TIMES."
    )


def _summary(printer: Printer, model: Spares, network: Network, goal: Goal, bought: Purchases) -> None:
    def line(label: str, value: float | None, decimals: int | None = None) -> None:
        if value is not None:
            printer.write(f"3X, A36, {'I15' if decimals is None else f'F15.{decimals}'}", label, value)

    sites = network.sites
    printer.record("0ALL SITES")
    line("INVESTMENT TARGET", goal.budget, 2)
    line("AVAILABILITY TARGET", goal.target, 4)
    line("TOTAL INVESTMENT", bought.cost[-1], 2)
    line("ACHIEVED OPERATIONAL AVAILABILITY", bought.availability[-1], 4)
    line("ITEMS", len(network.items))
    line("ITEMS STOCKED", int(bought.stock.any(axis=1).sum()))
    line("UNITS STOCKED", _units(network, bought)[-1])
    line("EQUIPMENT MTTR", model.acim.mttr, 4)
    line("DOWNTIME FACTOR", model.acim.downtime_factor, 4)
    demands = network.system_demand.sum(axis=0)
    for site, (name, spec) in enumerate(model.sites.items()):
        printer.record(f"0SITE {name}")
        line("LOCATIONS", spec.count)
        line("ITEMS STOCKED", int((bought.stock[:, site] > 0).sum()))
        line("UNITS AT EACH LOCATION", int(bought.stock[:, site].sum()))
        line("INVESTMENT AT ALL LOCATIONS", float(network.cost @ bought.stock[:, site]) * spec.count, 2)
        if demands[site]:
            line("EQUIPMENTS AT EACH LOCATION", sites.systems[site])
            line("OPERATING FACTOR", spec.operating_factor, 4)
            line("MEAN SUPPLY RESPONSE TIME", bought.system_ebo[-1, site] / demands[site], 4)
            line("AVAILABILITY TARGET", spec.target if goal.site_targets else None, 4)
            line("OPERATIONAL AVAILABILITY", bought.site_availability[-1, site], 4)
