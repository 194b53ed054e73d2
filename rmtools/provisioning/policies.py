"""The stock that each of the three old policies gives for a case."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from rmtools.files.errors import InputError
from rmtools.files.numerals import settled
from rmtools.provisioning.case import Case
from rmtools.spares.flows import build_network
from rmtools.spares.optimization import acim
from rmtools.spares.retail import aso, rimair
from rmtools.spares.retail.part import HasFault
from rmtools.stochastic.arrays import Integers

POLICY_NAMES = {
    "entered": "Entered",
    "aso": "ASO",
    "rimair": "RIMAIR",
    "rimair_legacy": "RIMAIR (legacy)",
    "acim": "ACIM",
    "optimize": "Optimised",
}


def aso_stock(case: Case) -> Integers:
    """Return ASO's list."""
    return case.retail_stock(aso.stock(case.retail_parts, case.model.has_fault))


def fault_warnings(case: Case, policies: Collection[str], flown: Collection[str] = ()) -> list[str]:
    """Return one line for the faults that reach these policies' lists, and those met in flying them."""
    found = {*flown, *_faults(case, policies)}
    return case.model.fault_warnings(fault for fault in case.model.FAULTS if fault in found)


def _faults(case: Case, policies: Collection[str]) -> Iterator[str]:
    if "aso" in policies:
        parts, has_fault = case.retail_parts, case.model.has_fault
        stock = aso.stock(parts, has_fault)
        yield from (fault for fault in aso.FAULTS if aso.stock(parts, _without(has_fault, fault)) != stock)
    if "rimair" in policies and any(part.shop_pipeline for part in case.retail_parts):
        yield from rimair.FAULTS
    if "acim" in policies and (abs(acim.unexplained_repairs(case.network)) > 1e-9).any():
        yield "acim_every_repair_waits"
    if "entered" in policies and case.sortie:
        from rmtools.tiger.results.faults import policy_faults

        yield from policy_faults(case.sortie)


def _without(has_fault: HasFault, mended: str) -> HasFault:
    return lambda name: name != mended and has_fault(name)


def retail_warnings(case: Case) -> list[str]:
    """Return a warning if ASO and RIMAIR have to guess the unit of time."""
    unit = "ASO and RIMAIR count in days, and the model has no `time_unit`; its times are taken as days"
    return [] if case.steady.time_unit else [unit]


@dataclass(frozen=True)
class Rimair:
    """RIMAIR on one case."""

    case: Case
    as_programmed: bool = False
    """Keep the original's fault, whatever the model's rules."""

    @cached_property
    def limits(self) -> list[rimair.Limits]:
        """Each part's pipeline, minimum and maximum."""
        steady = self.case.steady
        has_fault = (lambda _: True) if self.as_programmed else self.case.model.has_fault
        delay = steady.rimair.resupply_delay * steady.days_per_unit
        return [rimair.limits(part, has_fault, delay) for part in self.case.retail_parts]

    @property
    def minimum_cost(self) -> float:
        """The cost of the minimum stock."""
        return rimair.minimum_cost(self.limits)

    def stock(self, multiplier: float) -> Integers:
        """Return the list for a Lagrange multiplier."""
        return self.case.retail_stock(rimair.stock(self.limits, multiplier))

    def stock_for_budget(self, budget: float) -> Integers:
        """Return the dearest list within a budget, or the minimum stock."""
        return self.stock(rimair.multipliers_for_budget(self.limits, budget).middle)

    def is_beyond(self, budget: float) -> bool:
        """Return whether even the minimum stock costs more than a budget."""
        return self.minimum_cost > budget * (1 + 1e-12)

    def warnings(self, budget: float | None) -> list[str]:
        """Return a warning if the list overspends."""
        if budget is None or not self.is_beyond(budget):
            return []
        return [
            f"the budget of {money(budget)} is below RIMAIR's minimum stock, which costs "
            f"{money(self.minimum_cost)}; its list is that minimum, and overspends"
        ]


def acim_stock(case: Case, budget: float, operating_factor: float | None = None) -> Integers:
    """Return ACIM's list, which reaches or passes the budget."""
    model = case.for_acim(operating_factor)
    network = build_network(model)
    return acim.buy(model, network, acim.Goal(budget)).stock[:, network.one_by_one.sites.entry]


def affordable_acim_stock(case: Case, budget: float) -> Integers:
    """Return ACIM's list, short of the step that would pass the budget."""
    bought = acim.buy(case.steady, case.network, acim.Goal(budget))
    if bought.cost[-1] > budget:
        bought.stock[bought.item[-1], bought.site[-1]] -= 1
    return bought.stock[:, case.network.one_by_one.sites.entry]


def old_lists(case: Case, budget: float) -> dict[str, Integers]:
    """Return the list of each old policy that can run on this case."""
    makers = {
        "aso": lambda: aso_stock(case),
        "rimair": lambda: Rimair(case).stock_for_budget(budget),
        "acim": lambda: acim_stock(case, budget),
    }
    lists = {}
    for name in makers if case.steady.time_unit else ["acim"]:
        try:
            lists[name] = makers[name]()
        except InputError:
            # A case past one policy's limits is no reason to refuse the answer that was asked for.
            continue
    return lists


def money(amount: float) -> str:
    """Return an amount with separators, and with its cents only if it has some."""
    return f"{settled(amount, 15):,.2f}".removesuffix(".00")
