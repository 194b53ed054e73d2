"""The `spares` programs, as the registry calls them. Each imports only the code that it runs."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rmtools.provisioning import old_policies
from rmtools.provisioning.case import Case
from rmtools.provisioning.options import GOALS, Options, checked
from rmtools.report.result import Result
from rmtools.spares.model import Spares
from rmtools.stochastic.execution import Execution

if TYPE_CHECKING:
    from rmtools.provisioning.by_formula import ByFormula
    from rmtools.provisioning.by_simulation import BySimulation
    from rmtools.tiger.model import Sortie


def aso(model: "Spares | Sortie", execution: Execution, *, method: str | None = None) -> Result:
    """Return the ASO manual's allowances."""
    return old_policies.run_aso(Case(model, checked(method=method).method))


def rimair(
    model: "Spares | Sortie",
    execution: Execution,
    *,
    multiplier: float | None = None,
    budget: float | None = None,
    method: str | None = None,
) -> Result:
    """Return RIMAIR's list for a Lagrange multiplier or a budget."""
    options = checked(multiplier=multiplier, budget=budget, method=method)
    options.at_most_one("multiplier", "budget")
    return old_policies.run_rimair(Case(model, options.method), options)


def acim(
    model: "Spares | Sortie",
    execution: Execution,
    *,
    budget: float | None = None,
    target: float | None = None,
    operating_factor: float | None = None,
    downtime_factor: float | None = None,
) -> Result:
    """Return ACIM's list, by marginal analysis up to a budget or a target."""
    options = checked(
        budget=budget, target=target, operating_factor=operating_factor, downtime_factor=downtime_factor
    )
    return old_policies.run_acim(Case(model), options)


def evaluate(model: "Spares | Sortie", execution: Execution, *, method: str | None = None) -> Result:
    """Return what the model's own stock achieves."""
    return _judge(model, execution, checked(method=method)).run_evaluate()


def optimize(
    model: "Spares | Sortie",
    execution: Execution,
    *,
    budget: float | None = None,
    target: float | None = None,
    backorders: float | None = None,
    fill_rate: float | None = None,
    method: str | None = None,
    points: int | None = None,
    objective: str | None = None,
    search_runs: int | None = None,
    protection: float | None = None,
    keep_stock: bool = False,
    redistribute: bool = False,
) -> Result:
    """Return the best list for one goal, and the cost-availability curve."""
    options = checked(
        budget=budget,
        target=target,
        backorders=backorders,
        fill_rate=fill_rate,
        protection=protection,
        keep_stock=keep_stock,
        redistribute=redistribute,
        method=method,
        points=points,
        objective=objective,
        search_runs=search_runs,
    )
    options.at_most_one(*GOALS)
    return _judge(model, execution, options).run_optimize()


def compare(
    model: "Spares | Sortie",
    execution: Execution,
    *,
    budgets: Sequence[float] = (),
    policies: Sequence[str] = (),
    operating_factor: float | None = None,
    method: str | None = None,
    objective: str | None = None,
    search_runs: int | None = None,
) -> Result:
    """Return every policy at every budget, judged alike."""
    from rmtools.provisioning.comparison import run_compare

    options = checked(
        budgets=budgets,
        policies=policies,
        operating_factor=operating_factor,
        method=method,
        objective=objective,
        search_runs=search_runs,
    )
    return run_compare(_judge(model, execution, options), options)


def _judge(model: "Spares | Sortie", execution: Execution, options: Options) -> "ByFormula | BySimulation":
    case = Case(model, options.method)
    if isinstance(model, Spares):
        from rmtools.provisioning.by_formula import ByFormula

        return ByFormula(case, execution, options)
    from rmtools.provisioning.by_simulation import BySimulation

    return BySimulation(case, model, execution, options)
