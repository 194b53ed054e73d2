"""A spares model or a sortie model, in the forms that the stock policies need.

The formulas see a sortie model as one site that operates one system, made of all the fleet's parts in series.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from rmtools.files.errors import InputError, Problem
from rmtools.files.model import Spec
from rmtools.files.settings import changed
from rmtools.files.validation import validate
from rmtools.spares.constraints import Constraints, Ownership, build_constraints
from rmtools.spares.flows import build_network, stated_stock
from rmtools.spares.model import Spares
from rmtools.spares.network import Network
from rmtools.spares.retail.part import QUARTER_DAYS, RetailPart
from rmtools.spares.schema import Method, Placement, Site
from rmtools.spares.stocking import STOCKING_KEYS
from rmtools.stochastic.arrays import Integers
from rmtools.supply.constants import UNLIMITED

if TYPE_CHECKING:
    from rmtools.spares.formulas.evaluation import Evaluation
    from rmtools.spares.formulas.formula import Formula
    from rmtools.tiger.model import Sortie

_SITE = "base"
_ACIM_QUARTER_DAYS = 365 / 4


@dataclass(frozen=True)
class Case:
    """A model and a method. A stock is by item and single site."""

    model: "Spares | Sortie"
    chosen_method: Method | None = None

    @property
    def sortie(self) -> "Sortie | None":
        """The model, if it is a sortie model."""
        return None if isinstance(self.model, Spares) else self.model

    @cached_property
    def steady(self) -> Spares:
        """The model as a spares model."""
        return self.model if isinstance(self.model, Spares) else _as_spares(self.model, QUARTER_DAYS)

    @property
    def method(self) -> Method:
        """The option's method, or else the model's."""
        return self.chosen_method or self.steady.method

    @cached_property
    def network(self) -> Network:
        """The arrays, with a column for each entry under `sites`."""
        return build_network(self.steady)

    def for_acim(self, operating_factor: float | None = None, downtime_factor: float | None = None) -> Spares:
        """Return the model as ACIM sees it. The study gave it four quarters' demand as that of 365 days."""
        model = _as_spares(self.sortie, _ACIM_QUARTER_DAYS) if self.sortie else self.steady
        settings = {f"sites.{name}.operating_factor": operating_factor for name in model.sites}
        settings["acim.downtime_factor"] = downtime_factor
        settings = {path: value for path, value in settings.items() if value is not None}
        return changed(model, settings)[0] if settings else model

    def evaluate(self, stock: Integers) -> "Evaluation":
        """Return what a stock achieves in the steady state."""
        from rmtools.spares.formulas.evaluation import evaluate

        return evaluate(self.network.one_by_one, stock, self.method)

    @cached_property
    def formula(self) -> "Formula":
        """What judges a stock: over time if there are surges or cuts, and otherwise in the steady state."""
        from rmtools.spares.formulas.formula import Formula

        return Formula.of(self.steady, self.network.one_by_one, self.method)

    def constraints(self, ownership: Ownership) -> Constraints:
        """Return the bounds and limits that an optimised list keeps to."""
        entered = self.owned_stock(strict=ownership != "discard")
        group = "components" if self.sortie else "items"
        return build_constraints(self.steady, self.network.one_by_one, entered, ownership, group)

    def unmodelled(self) -> list[str]:
        """Return a warning that names the keys given which only a simulation can follow."""
        from rmtools.spares.keys import UNMODELLED

        model = self.steady
        specs: dict[type[Spec], Sequence[Spec]] = {
            Site: list(model.sites.values()),
            Placement: [at for one in model.items.values() for at in one.at.values()],
        }
        given = {
            f"`{name}`": None
            for kind, names in UNMODELLED.items()
            for name in names.split()
            if any((value := getattr(spec, name)) is not None and value is not False for spec in specs[kind])
        }
        return (
            [f"the formulas leave out {' and '.join(given)}; `spares simulate` shows the effect"]
            if given
            else []
        )

    def owned_stock(self, *, strict: bool) -> Integers:
        """Return the owned stock. If `strict`, a policy's counts too, and an unlimited one is refused."""
        if self.sortie and not strict and self.sortie.stock_policy != "entered":
            return np.zeros((len(self.sortie.components), 1), np.int64)
        stock = self.entered_stock()
        if strict and (stock >= UNLIMITED).any():
            name = self.network.items[stock.argmax()]
            raise InputError.of("--keep-stock cannot buy on top of an unlimited stock", ("components", name))
        return stock * (stock < UNLIMITED)

    def cost(self, stock: Integers) -> float:
        """Return what a stock costs."""
        return self.network.one_by_one.stock_cost(stock)

    def entered_stock(self) -> Integers:
        """Return the stock that the model gives."""
        if self.sortie is None:
            return stated_stock(self.steady, self.network.one_by_one.sites)
        from rmtools.tiger.stock import starting_stock

        return np.array(starting_stock(self.sortie))[:, None]

    @cached_property
    def retail_places(self) -> tuple[Integers, Integers]:
        """What ASO and RIMAIR stock: the items in demand at the sites that operate systems."""
        network = self.network.one_by_one
        items, sites = np.nonzero((network.demand > 0) & (network.sites.systems > 0) & network.holds_stock)
        return items, sites

    @cached_property
    def retail_parts(self) -> list[RetailPart]:
        """Those items at those sites, as ASO and RIMAIR see them."""
        items, sites = self.retail_places
        if self.sortie:
            from rmtools.tiger.stock import retail_parts

            parts = retail_parts(self.sortie)
            return [parts[item] for item in items]
        network, days = self.network.one_by_one, self.steady.days_per_unit
        return [
            RetailPart(
                name=(name := network.items[item]),
                cost=float(network.cost[item]),
                # The rules compare demand with round thresholds, which a change of unit must not blur.
                demand=float(f"{network.demand[item, site] * QUARTER_DAYS / days:.14g}"),
                attrition_share=round(1 - float(network.repair_share[item, site]), 15),
                repair_days=float(network.repair_time[item, site] * days),
                resupply_days=float(network.ship_time[item, site] * days),
                essentiality=self.steady.items[name].essentiality,
                key=("items", name),
            )
            for item, site in zip(items, sites, strict=True)
        ]

    def retail_stock(self, levels: list[int]) -> Integers:
        """Return the stock that has these levels in those places."""
        stock = np.zeros(self.network.one_by_one.demand.shape, np.int64)
        stock[self.retail_places] = levels
        return stock

    def with_stock(self, stock: Integers) -> "Spares | Sortie":
        """Return the model with this stock entered in it."""
        if self.sortie:
            return self.sortie.with_stock(stock[:, 0].tolist())
        entry, unplaced = self.network.one_by_one.sites.entry, Placement()
        by_site = {site: stock[:, entry == number].tolist() for number, site in enumerate(self.steady.sites)}
        items = {}
        for row, (name, item) in enumerate(self.steady.items.items()):
            at = dict(item.at)
            for site, levels in by_site.items():
                held = levels[row][0] if len(set(levels[row])) == 1 else tuple(levels[row])
                if held != (placement := at.get(site, unplaced)).stock:
                    at[site] = placement.model_copy(update={"stock": held})
            items[name] = item.model_copy(update={"at": at})
        return self.steady.model_copy(update={"items": items, "method": self.method})


def _as_spares(model: "Sortie", quarter_days: float) -> Spares:
    from rmtools.tiger.stock import fleet_units, retail_parts

    items: dict[str, Any] = {}
    fitting = demand = 0.0
    for retail, (name, part) in zip(retail_parts(model), model.components.items(), strict=True):
        needed = retail.demand > 0 and part.is_replaced
        if needed and not part.cost:
            raise InputError.of(
                "choosing spares needs the cost of each component", ("components", name, "cost")
            )
        at = {
            "demand_rate": retail.demand / quarter_days * needed,
            "repair_share": 1 - retail.attrition_share,
            "repair_time": retail.repair_days,
            "ship_time": retail.resupply_days,
        }
        quantity = max(fleet_units(model, part), 1)
        items[name] = {"cost": part.cost or 1, "quantity": quantity, "holds_stock": needed, "at": {_SITE: at}}
        items[name] |= {key: getattr(part, key) for key in ("name", "part_number", *STOCKING_KEYS.split())}
        if needed and part.repair_law:
            fitting += retail.demand * part.repair_law.mean * model.mttr_factor / 24
            demand += retail.demand
    data = {
        "title": model.title,
        "rules": model.rules,
        "time_unit": "day",
        "sites": {_SITE: {"systems": 1}},
        "items": items,
        "limits": model.limits,
        "rimair": {"multiplier": model.planning.multiplier, "resupply_delay": model.planning.resupply_delay},
        "acim": {"mttr": fitting / (demand or 1)},
    }
    try:
        return validate(Spares, data)[0]
    except InputError as error:
        raise InputError(Problem(p.message, ("components", *p.key[1:2])) for p in error.problems) from None
