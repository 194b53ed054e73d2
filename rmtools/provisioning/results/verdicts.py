"""What is proved of an optimised list, as measures and in words."""

from rmtools.files.numerals import settled
from rmtools.provisioning.policies import money
from rmtools.spares.optimization.planner import Answer
from rmtools.stochastic.estimates import Measure

_ROUNDING = 1e-9


def _gap(value: float, bound: float) -> float:
    return value - bound if value - bound > _ROUNDING * value else 0.0


def bounds(answer: Answer) -> dict[str, Measure]:
    """Return the lower bounds that are known, and the list's gaps above them."""
    values: dict[str, float] = {}
    if (least := answer.least_backorders) is not None:
        values |= {"lower_bound": least, "gap": _gap(float(answer.days.backorders.max()), least)}
    if (least := answer.least_cost) is not None:
        values |= {"cost_lower_bound": least, "cost_gap": _gap(answer.days.by_item.cost, least)}
    return {name: Measure(value) for name, value in values.items()}


def verdict(answer: Answer, protection: float | None) -> str:
    """Return a sentence that calls the list optimal only if that is proved."""
    cost, backorders = answer.days.by_item.cost, float(answer.days.backorders.max())
    worst = " on the worst day" if answer.days.history else ""
    if protection:
        return f"Wherever an item is stocked, the chance of no backorder is at least {protection:g}{worst}."
    if answer.least_cost is not None:
        if not (saving := _gap(cost, answer.least_cost)):
            return f"This list is optimal: no cheaper one meets the targets{worst}."
        known = f", but none that does could save more than {money(saving)}" if answer.least_cost else ""
        return f"This list meets the targets{worst}. It is not proved to be the cheapest{known}."
    least = answer.least_backorders or 0.0
    if not (gap := _gap(backorders, least)):
        if answer.rivals == "cost":
            return "This list meets the target, and none that costs as little has fewer backorders."
        return f"This list is optimal: no other within the {answer.rivals} has fewer backorders{worst}."
    if not least:
        return f"This list has the fewest backorders{worst} of those tried; it is not proved to be the best."
    words = (
        f"This list is not proved optimal, but no other within the {answer.rivals} has fewer than "
        f"{settled(least):.4g} backorders{worst}, so it is within {settled(gap):.2g} of the best."
    )
    if answer.lagrangian:
        saving = max(cost - answer.lagrangian.cost(backorders), 0.0)
        words += f" A list that does as well could save at most {money(saving)}."
    return words
