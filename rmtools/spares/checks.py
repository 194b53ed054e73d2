"""What can be wrong with a spares model as a whole: first its two trees, then the flows through them."""

from collections.abc import Iterator, Mapping

from rmtools.files import limits
from rmtools.files.errors import Problem, over_limit, suggestion
from rmtools.spares import timetable
from rmtools.spares.schema import Item, SparesSchema
from rmtools.spares.stocking import limit_problems

MOST_ECHELONS = 12
MOST_SITES = 10_000
MOST_PLACEMENTS = 3_000_000
"""Items times sites."""
_SHARE_ROUNDING = 1e-9
_MOST_SUGGESTIONS = 20


def spares_problems(model: SparesSchema) -> Iterator[Problem]:
    """Yield the errors and warnings of a model. Its flows are followed only if its trees are sound."""
    suppliers = {name: site.supplier for name, site in model.sites.items()}
    assemblies = {name: item.inside for name, item in model.items.items()}
    problems = [
        *_tree_problems(suppliers, "sites", "supplier", MOST_ECHELONS),
        *_tree_problems(assemblies, "items", "inside", limits.NESTING),
        *_site_problems(model),
        *(problem for name, item in model.items.items() for problem in _item_problems(model, name, item)),
        *_share_problems(model),
        *limit_problems(model.limits, model.items, ("limits",)),
        *_timetable_problems(model),
    ]
    yield from problems
    if all(problem.warning for problem in problems):
        from rmtools.spares.flows import flow_problems

        yield from flow_problems(model)


def _tree_problems(above: Mapping[str, str | None], group: str, link: str, deepest: int) -> Iterator[Problem]:
    depths: dict[str | None, int] = {None: 0}
    unknown = 0
    for start in above:
        path: dict[str, None] = {}
        name: str | None = start
        while name is not None and name not in depths and name in above and name not in path:
            path[name] = None
            name = above[name]
        if name is not None and name not in depths:
            key = (group, next(reversed(path)), link)
            if name in path:
                circle = [*list(path)[list(path).index(name) :], name]
                yield Problem(f"these {group} go round in a circle: {' -> '.join(circle[:30])}", key)
            else:
                unknown += 1
                hint = suggestion(name, above) if unknown <= _MOST_SUGGESTIONS else ""
                yield Problem(f"{name!r} is not one of the {group}{hint}", key)
        for depth, step in enumerate(reversed(path), depths.get(name, 0) + 1):
            depths[step] = depth
            if depth == deepest + 1:
                yield Problem(over_limit(f"the {group} nest", deepest, "levels"), (group, step, link))


def _site_problems(model: SparesSchema) -> Iterator[Problem]:
    for name, site in model.sites.items():
        supplier = model.sites.get(site.supplier or "")
        if supplier and site.count % supplier.count:
            message = f"{site.count} sites in all cannot be shared evenly among {supplier.count} suppliers"
            yield Problem(message, ("sites", name, "count"))
        yield from limit_problems(site.limits, model.items, ("sites", name, "limits"))
        stem, _, number = name.rpartition(".")
        if stem in model.sites and number.isdecimal() and model.sites[stem].count > 1:
            yield Problem(f"the sites of {stem!r} are already named in this way", ("sites", name))
    count = sum(site.count for site in model.sites.values())
    if count > MOST_SITES:
        yield Problem(over_limit(f"there are {count:,} sites,", MOST_SITES), ("sites",))
    elif count * len(model.items) > MOST_PLACEMENTS:
        message = over_limit(f"{len(model.items):,} items at {count:,} sites are", MOST_PLACEMENTS, "pairs")
        yield Problem(message, ("items",))


def _item_problems(model: SparesSchema, name: str, item: Item) -> Iterator[Problem]:
    key = ("items", name)
    rates = item.given("share", "mtbf", "replacements_per_year")
    if len(rates) > 1:
        yield Problem(f"give one of {' and '.join(rates)}, not both", (*key, rates[1]))
    if item.replacements_per_year is not None and model.time_unit is None:
        yield Problem("a yearly rate needs the model's `time_unit`", (*key, "replacements_per_year"))
    if item.inside is None:
        if item.share is not None:
            yield Problem("a share needs `inside`, to name the assembly", (*key, "share"))
    elif not rates:
        yield Problem("an item inside another needs its `share` of that assembly's repairs", key)
    elif item.share is None and item.inside in model.items and not _rate_of_assembly(model, item):
        yield Problem(f"{item.inside!r} has no rate of its own, so give `share` instead", (*key, rates[0]))
    for site_name, placement in item.at.items():
        place = (*key, "at", site_name)
        if (site := model.sites.get(site_name)) is None:
            yield Problem(f"this is not one of the sites{suggestion(site_name, model.sites)}", place)
            continue
        if item.inside and placement.demand_rate is not None:
            message = f"the demand for this item comes from the repairs of {item.inside!r}, by its `share`"
            yield Problem(message, (*place, "demand_rate"))
        stock = placement.stock
        if isinstance(stock, tuple) and len(stock) != site.count:
            yield Problem(f"found {len(stock)} numbers for {site.count} sites", (*place, "stock"))
        elif not (item.holds_stock and site.holds_stock) and (
            any(stock) if isinstance(stock, tuple) else stock
        ):
            yield Problem("there is stock here, but `holds_stock` is false", (*place, "stock"))
        if placement.min_stock and not (item.holds_stock and site.holds_stock):
            yield Problem("this asks for stock, but `holds_stock` is false", (*place, "min_stock"))


def _timetable_problems(model: SparesSchema) -> Iterator[Problem]:
    end = timetable.duration(model)
    for group, windows in (("surges", model.surges), ("cuts", model.cuts)):
        for number, window in enumerate(windows):
            for name in window.sites:
                if name not in model.sites:
                    message = f"{name!r} is not one of the sites{suggestion(name, model.sites)}"
                    yield Problem(message, (group, number, "sites"))
            if window.start >= end:
                message = f"this has no effect, because the `duration` ends at {end:g}"
                yield Problem(message, (group, number, "start"), warning=True)
    if (count := end / timetable.period(model)) > timetable.MOST_PERIODS:
        yield Problem(over_limit(f"there are {count:,.0f} periods,", timetable.MOST_PERIODS), ("period",))


def _rate_of_assembly(model: SparesSchema, item: Item) -> float | None:
    return model.removal_rate(model.items[item.inside or ""])


def _share_problems(model: SparesSchema) -> Iterator[Problem]:
    totals: dict[str, float] = {}
    for item in model.items.values():
        if item.inside in model.items and item.share:
            totals[item.inside] = totals.get(item.inside, 0.0) + item.share
    for name, total in totals.items():
        if total > 1 + _SHARE_ROUNDING:
            message = f"the shares of the items inside it add up to {total:.10g}, which is more than 1"
            yield Problem(message, ("items", name))
