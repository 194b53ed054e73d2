"""`rmtools compare`: rival models as one result."""

import functools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from rmtools.comparison.inputs import input_table
from rmtools.comparison.runs import Comparer, Rivals
from rmtools.files.errors import InputError
from rmtools.files.model import Model
from rmtools.programs import KINDS, program_for
from rmtools.report.contents import NO_MODEL, Table, table
from rmtools.report.figures import Bars, BlockDiagram, Chart, Figure
from rmtools.report.numbers import DRIVER_DIGITS, format_measure
from rmtools.report.result import Result
from rmtools.report.summary import write_summary
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution

_LISTED_ROWS = 60


def compare(models: Mapping[str, Model], program: str | None, execution: Execution) -> Result:
    """Run named models through one program, by default the first's own, and set them side by side."""
    names = list(models)
    program = _common_program(models, program)
    rivals = Comparer(list(models.values()), program, execution).compare()
    reference = rivals.results[0]
    leading, others = reference.shown_measures()
    shown = [name for name in (*leading, *others) if any(name in each for each in rivals.differences)]
    measures, labels = {}, {}
    for name in dict.fromkeys([*shown, *reference.measures]):
        for rival, differences in zip(names[1:], rivals.differences, strict=True):
            if name in differences:
                key = re.sub(r"\W", "_", f"{rival}_" * (len(names) > 2)) + f"{name}_difference"
                measures[key] = differences[name]
                labels[key] = f"{reference.measure_label(name)}, {rival} less {names[0]}"
    headlines = list(measures)[: min(len(leading) * (len(names) - 1), 3)]
    result = Result(
        program=f"compare {program}",
        model=_Heading(
            title=" against ".join([names[0], ", ".join(names[1:])]),
            rules=reference.rules,
            time_unit=reference.time_unit,
        ),
        seed=reference.seed,
        runs=reference.runs,
        warnings=[*_warnings(names, rivals.results), *rivals.warnings],
        measures=measures,
        synonyms=[name for name in measures if name not in headlines],
        wording=replace(
            reference.wording,
            headlines=headlines,
            labels={**reference.wording.labels, **labels},
            columns=_titles(names[0]),
        ),
        tables={
            "side_by_side": _side_by_side(names, rivals, shown),
            "differences": table(_differences(names, rivals, shown)),
            "inputs": input_table(models),
        },
        main_table="differences",
        summary_tables=("side_by_side", "inputs"),
        notes=[*_verdicts(names, rivals, list(leading)), *_method(rivals)],
        figure_data=functools.partial(_figures, names, rivals, list(leading)),
    )
    rows = dict.fromkeys(result.tables, _LISTED_ROWS)
    return replace(result, listing=lambda: write_summary(result, rows))


class _Heading(Model):
    """What a report says of a comparison, which has no one model."""

    model: str = NO_MODEL
    rules: str | None = None
    time_unit: str | None = None


def _common_program(models: Mapping[str, Model], program: str | None) -> str:
    units = {model.unit_of_time for model in models.values()} - {None}
    if len(units) > 1:
        raise InputError.of(
            f"the models must share a time_unit, but have {' and '.join(sorted(map(str, units)))}"
        )
    if clash := {"measure", "key"} & models.keys():
        raise InputError.of(f"the tables have a column called {clash.pop()!r}; give that file another name")
    program = program or KINDS[next(iter(models.values())).model].program
    if program == "study":
        raise InputError.of("studies cannot be compared; make the rivals the levels of a factor of one study")
    for name, model in models.items():
        try:
            program_for(model.model, program).keys(model.model).check(model)
        except InputError as error:
            raise InputError.of(f"{name}: {error.problems[0].headline}") from None
    return program


def _titles(first: str) -> dict[str, str]:
    return {"differences": f"differences from {first}", "inputs": "what differs in the inputs"}


def _warnings(names: Sequence[str], results: Sequence[Result]) -> Iterator[str]:
    for warning in dict.fromkeys(warning for result in results for warning in result.warnings):
        about = [name for name, result in zip(names, results, strict=True) if warning in result.warnings]
        yield warning if len(about) == len(names) else f"{', '.join(about)}: {warning}"
    if len({result.rules for result in results}) > 1:
        yield "the models run under different rules, which alone can part them; give --rules"


def _side_by_side(names: Sequence[str], rivals: Rivals, shown: Sequence[str]) -> Table:
    missing = Measure(math.nan)
    return table(
        {"measure": measure}
        | {
            name: each.measures.get(measure, missing)
            for name, each in zip(names, rivals.results, strict=True)
        }
        for measure in shown
    )


def _is_clear(difference: Measure, reference: Result, measure: str) -> bool:
    """Return whether the interval, or the error bound, leaves no doubt of the difference's sign."""
    if difference.low is not None and difference.high is not None:
        return difference.low > 0 or difference.high < 0
    is_exact = reference.runs is None or (reference.runs > 1 and reference.measures[measure].low is None)
    return is_exact and abs(difference.value) > (difference.error_bound or 0.0)


def _differences(names: Sequence[str], rivals: Rivals, shown: Sequence[str]) -> Iterator[dict[str, Any]]:
    for name, differences in zip(names[1:], rivals.differences, strict=True):
        for measure in shown:
            if (difference := differences.get(measure)) is not None:
                is_clear = _is_clear(difference, rivals.results[0], measure)
                yield {"model": name, "measure": measure, "difference": difference, "clear": is_clear}


def _verdicts(names: Sequence[str], rivals: Rivals, leading: Sequence[str]) -> Iterator[str]:
    reference = rivals.results[0]
    for name, differences in zip(names[1:], rivals.differences, strict=True):
        for measure in (measure for measure in leading if measure in differences):
            difference, words = differences[measure], reference.measure_label(measure)
            if _is_clear(difference, reference, measure):
                size = format_measure(difference, DRIVER_DIGITS)[0].removeprefix("-")
                side = "higher" if difference.value > 0 else "lower"
                yield f"{name} is clearly {side} than {names[0]} in {words}, by {size}."
            elif difference.low is None and not difference.value:
                yield f"{name} and {names[0]} are the same in {words}."
            else:
                cure = "; more runs may part them" * (difference.low is not None)
                yield f"{name} and {names[0]} do not differ clearly in {words}{cure}."


def _method(rivals: Rivals) -> Iterator[str]:
    if rivals.results[0].runs:
        matched = ", matched by component name" * rivals.is_matched
        yield f"The models have common random numbers{matched}."


def _figures(names: Sequence[str], rivals: Rivals, leading: Sequence[str]) -> dict[str, Figure]:
    """Return each curve overlaid, each headline's differences, and each model's diagrams."""
    reference, pictures = rivals.results[0], [result.figure_data() for result in rivals.results]
    figures: dict[str, Figure] = {}
    for key in pictures[0]:
        charts = [chart for each in pictures if isinstance(chart := each.get(key), Chart) and chart.series]
        if len(charts) == len(names) and all(each.series[0].style != "stacked" for each in charts):
            series = [replace(each.series[0], name=name) for name, each in zip(names, charts, strict=True)]
            # Columns would hide one another.
            series = [replace(each, style="line") if each.style == "columns" else each for each in series]
            figures[key] = replace(charts[0], series=series)
    for measure in leading:
        bars = [
            (n, each[measure])
            for n, each in zip(names[1:], rivals.differences, strict=True)
            if measure in each
        ]
        if bars:
            words = reference.measure_label(measure)
            figures[f"difference_{measure}"] = Bars(
                f"Difference from {names[0]} in {words}", "difference", bars
            )
    for name, own in zip(names, pictures, strict=True):
        diagrams = ((key, figure) for key, figure in own.items() if isinstance(figure, BlockDiagram))
        figures |= {f"{name}_{key}": replace(each, title=f"{name}: {each.title}") for key, each in diagrams}
    return figures
