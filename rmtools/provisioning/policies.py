"""The stock that each of the three old policies gives for a case."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from rmtools.provisioning.case import Case
from rmtools.spares import acim, aso, rimair
from rmtools.spares.flows import build_network
from rmtools.spares.retail import HasFault
from rmtools.stochastic.arrays import Integers


def aso_stock(case: Case) -> Integers:
    return case.retail_stock(aso.stock(case.retail_parts, case.model.has_fault))


def fault_warnings(case: Case, policies: Collection[str], flown: Collection[str] = ()) -> list[str]:
    """One line for the faults that reach these policies' lists, and those met in flying them."""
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
    unit = "ASO and RIMAIR count in days, and the model has no `time_unit`; its times are taken as days"
    return [] if case.steady.time_unit else [unit]


@dataclass(frozen=True)
class Rimair:
    case: Case
    as_programmed: bool = False
    """Keep the original's fault, whatever the model's rules."""

    @cached_property
    def limits(self) -> list[rimair.Limits]:
        steady = self.case.steady
        has_fault = (lambda _: True) if self.as_programmed else self.case.model.has_fault
        delay = steady.rimair.resupply_delay * steady.days_per_unit
        return [rimair.limits(part, has_fault, delay) for part in self.case.retail_parts]

    @property
    def minimum_cost(self) -> float:
        return rimair.minimum_cost(self.limits)

    def stock(self, multiplier: float) -> Integers:
        return self.case.retail_stock(rimair.stock(self.limits, multiplier))

    def stock_for_budget(self, budget: float) -> Integers:
        return self.stock(rimair.multipliers_for_budget(self.limits, budget).middle)

    def is_beyond(self, budget: float) -> bool:
        return self.minimum_cost > budget * (1 + 1e-12)

    def warnings(self, budget: float | None) -> list[str]:
        if budget is None or not self.is_beyond(budget):
            return []
        return [
            f"the budget of {money(budget)} is below RIMAIR's minimum stock, which costs "
            f"{money(self.minimum_cost)}; its list is that minimum, and overspends"
        ]


def acim_stock(case: Case, budget: float, operating_factor: float | None = None) -> Integers:
    model = case.for_acim(operating_factor)
    network = build_network(model)
    return acim.buy(model, network, acim.Goal(budget)).stock[:, network.one_by_one.sites.entry]


def affordable_acim_stock(case: Case, budget: float) -> Integers:
    """ACIM's list, short of the step that would pass the budget."""
    bought = acim.buy(case.steady, case.network, acim.Goal(budget))
    if bought.cost[-1] > budget:
        bought.stock[bought.item[-1], bought.site[-1]] -= 1
    return bought.stock[:, case.network.one_by_one.sites.entry]


def money(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00")
