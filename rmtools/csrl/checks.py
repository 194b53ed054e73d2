"""What can be wrong with a launcher model once each of its mappings is right."""

from collections.abc import Iterator

from rmtools.csrl.network import calendar_problems, own_network_problems, table_problems
from rmtools.csrl.schema import KEPT_CLEAR, LauncherSchema
from rmtools.files.errors import Problem


def launcher_problems(model: LauncherSchema) -> Iterator[Problem]:
    """Yield the errors and warnings that take more than one mapping to see."""
    yield from calendar_problems(model, model.horizon, ("horizon",))
    yield from table_problems(model)
    if model.network:
        yield from own_network_problems(model, model.network)
    if model.on_alert >= model.launchers:
        message = f"{model.on_alert} on alert leaves none of the {model.launchers} launchers to generate"
        yield Problem(message, ("on_alert",))
    if model.warm_up >= model.horizon:
        yield Problem(f"the run must last beyond the warm-up of {model.warm_up:g} hours", ("horizon",))
    if model.inspection_gap <= KEPT_CLEAR:
        message = f"inspections are booked at least {KEPT_CLEAR + 1:g} hours apart, so they will fall behind"
        yield Problem(message, ("inspection_gap",), warning=True)
    for part, spare in model.spares:
        if spare and (spare.shop_share > 0) != (spare.shop_time is not None):
            yield Problem("give shop_share and shop_time together", ("spares", part))
