"""A study's results as the measures, tables, notes and figures that every format is made from."""

import math
import operator
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from rmtools.files.errors import InputError
from rmtools.regression.ols import Regression, regress
from rmtools.report.contents import Table, table
from rmtools.report.figures import Figure
from rmtools.report.numbers import DRIVER_DIGITS, format_cell
from rmtools.report.result import Result
from rmtools.report.summary import write_summary
from rmtools.report.wording import Wording, label
from rmtools.stochastic.estimates import Measure
from rmtools.study.aliases import alias_table, design_notes
from rmtools.study.checks import read_formulas
from rmtools.study.designs import fraction_of
from rmtools.study.effects import estimate_effects
from rmtools.study.figures import study_figures
from rmtools.study.messages import describe_extremes, describe_records, describe_runs, doubts, run_messages
from rmtools.study.plan import Plan
from rmtools.study.results import Results
from rmtools.study.schema import Target
from rmtools.study.targets import Search, describe
from rmtools.study.uncertainty import PERCENTILES, Uncertainty

_LISTED_ROWS = 80
_FEW_CASES = 24
_SAMPLED_TABLES = ("chances", "percentiles", "alternatives", "tornado")
_LEADING_PERCENTILES = ("p50", "p10", "p90")
_FIT_MEASURES = ("r_squared", "residual_sd", "runs_needed")


class Report:
    """The analyses of a finished study."""

    def __init__(self, results: Results, plan: Plan) -> None:
        self.results, self.study, self.plan = results, results.study, plan
        self.formulas = read_formulas(self.study, results.all_measures)
        self.effects = estimate_effects(results)
        self.warnings = [*run_messages(results), *doubts(results, plan.program)]
        self.measures: dict[str, Measure] = {}
        self.tables: dict[str, Table] = {}
        self.notes: list[str] = []
        self.fits: dict[str, Regression] = {}
        self.searches: dict[str, Search] = {}
        self.uncertainty = Uncertainty(results, plan) if self.study.is_sampled else None
        self.headlines: list[str] = []
        self.tabulated: list[str] = []
        """Measures for `--require` that a reader finds in a table."""
        self.labels = {"failures": "failed runs and analyses"}

    def result(self) -> Result:
        """Make each analysis, and return them all."""
        self._add_cases()
        self._add_effects()
        for name in self.study.fits:
            with self._surviving(f"fits.{name}"):
                self._add_fit(name)
        for name, target in self.study.targets.items():
            with self._surviving(f"targets.{name}"):
                self._add_target(name, target)
        if self.uncertainty:
            self._add_uncertainty(self.uncertainty)
        is_small = len(self.results.cases) <= _FEW_CASES
        effects = [f"effects_{name}" for name in self.effects]
        settings = [f"{name}_settings" for name in self.searches]
        hidden = [] if is_small else ["cases", "differences"]
        # Which draws happened to meet a target is of no interest, and the swings say what the effects do.
        if self.study.has_uncertain_inputs:
            hidden += [*settings, *effects]
        first = [name for name in _SAMPLED_TABLES if name in self.tables]
        listed = [name for name in dict.fromkeys([*first, *self.tables]) if name not in hidden]
        result = Result(
            program="study",
            model=self.study.model_copy(update={"rules": self.plan.base.get("rules")}),
            seed=self.results.outcomes[0].seed if self.study.seed is None else self.study.seed,
            runs=len(self.results.outcomes),
            warnings=self.warnings,
            measures=self.measures,
            tables={**self.tables, "runs": self.results.runs},
            main_table="cases" if is_small else None,
            csv_table="runs",
            summary_tables=[name for name in (*_SAMPLED_TABLES, *effects[:2], *settings) if name in listed],
            wording=self._wording(),
            synonyms=self.tabulated,
            notes=self.notes,
            figure_data=self._figures,
        )
        rows = dict.fromkeys(listed or ["cases"], _LISTED_ROWS)
        return replace(
            result, listing=lambda: write_summary(result, rows, DRIVER_DIGITS if self.uncertainty else None)
        )

    @contextmanager
    def _surviving(self, key: str) -> Iterator[None]:
        """An analysis that cannot be made must not cost the runs."""
        try:
            yield
        except InputError as error:
            self.warnings += [f"{key} failed: {problem.headline}" for problem in error.problems]
            self.measures["failures"] = Measure(self.measures["failures"].value + 1)

    def _add_cases(self) -> None:
        results, value = self.results, operator.attrgetter("value")
        for name in results.analysed:
            means = [mean for mean in results.means[name] if not math.isnan(mean.value)]
            self.measures[f"lowest_{name}"] = min(means, key=value, default=Measure(math.nan))
            self.measures[f"highest_{name}"] = max(means, key=value, default=Measure(math.nan))
        self.measures["cases"] = Measure(len(results.cases))
        self.measures["failures"] = Measure(sum(outcome.error is not None for outcome in results.outcomes))
        self.tables["cases"] = results.case_table(results.analysed)
        self.tables["differences"] = results.difference_table()
        self.notes += describe_runs(results, self.plan.program)
        self.notes += [*describe_records(results), *describe_extremes(results)]

    def _add_effects(self) -> None:
        if fraction := fraction_of(self.study):
            self.notes += design_notes(fraction, list(self.study.factors))
            self.tables["aliases"] = alias_table(fraction, list(self.study.factors))
        for name, effects in self.effects.items():
            any_aliased = any(effect.aliases for effect in effects)
            self.tables[f"effects_{name}"] = table(
                {"term": term, "levels": span, "effect": change}
                | ({"aliases": ", ".join(aliases)} if any_aliased else {})
                for term, span, change, aliases in effects
            )

    def _add_fit(self, name: str) -> None:
        formula = self.formulas[name]
        fit = self.fits[name] = regress(formula, self.results.columns(formula.columns))
        measures = fit.measures(self.study.fits[name].half_width)
        self.measures |= {f"{name}_{each}": measures[each] for each in _FIT_MEASURES if each in measures}
        self.tables |= {f"{name}_coefficients": fit.coefficients, f"{name}_anova": fit.anova}
        self.warnings += [f"fits.{name}: {warning}" for warning in fit.warnings]
        self.notes.append(f"Fit {name}: {formula.text}")

    def _add_target(self, name: str, target: Target) -> None:
        if target.fit and target.fit not in self.fits:
            raise InputError.of("its fit could not be made")
        search = Search(target, self.results, self.fits[target.fit] if target.fit else None)
        meeting = search.meeting()
        if target.map:
            self.tables[f"{name}_contour"] = search.contour(target.map[0])
        self.tables[f"{name}_settings"], self.searches[name] = meeting, search
        self.measures[f"{name}_settings"] = Measure(len(meeting))
        limit = f"{'at least' if target.at_most is None else 'at most'} {format_cell(target.limit)}"
        judged = f"settings, by the fit {target.fit}" if target.fit else "cases"
        self.notes.append(
            f"Target {name}: {label(target.measure)} is {limit} in {len(meeting):,} of {len(search.judged):,}"
            f" {judged}{f', with {describe(target.hold)}' if target.hold else ''}."
        )

    def _add_uncertainty(self, uncertainty: Uncertainty) -> None:
        chances = []
        for name, target in self.study.targets.items():
            for number, chance in enumerate(uncertainty.chances(target)):
                self._add_headline(uncertainty, number, f"{name}_chance", f"chance of meeting {name}", chance)
                chances.append({"target": name, **uncertainty.alternatives[number], "chance": chance})
        for measure in self.results.analysed:
            for number, figures in enumerate(uncertainty.differences(measure), 1):
                words = f"{label(measure)}, less that of {uncertainty.names[0]}"
                self._add_headline(uncertainty, number, f"{measure}_difference", words, figures["difference"])
        for measure in self.results.analysed:
            for number, figures in enumerate(uncertainty.percentiles(measure)):
                for rank, figure in figures.items():
                    self.tabulated.append(uncertainty.measure_name(number, f"{rank}_{measure}"))
                    self.measures[self.tabulated[-1]] = figure
        if len(uncertainty.alternatives) == 1:
            first = self.results.analysed[0]
            for rank in _LEADING_PERCENTILES:
                self.tabulated.remove(name := f"{rank}_{first}")
                self._add_headline(
                    uncertainty, 0, name, f"{label(first)}, {rank.upper()}", self.measures[name]
                )
        tables = (table(chances), uncertainty.percentile_table(), uncertainty.alternative_table())
        for name, rows in zip(_SAMPLED_TABLES, (*tables, uncertainty.tornado_table()), strict=True):
            self.tables |= {name: rows} if rows else {}
        self.warnings += [
            f"much of the spread in {measure} is the simulation's own error; raise --runs"
            for measure in uncertainty.noisy_measures()
        ]

    def _add_headline(
        self, among: Uncertainty, alternative: int, name: str, words: str, value: Measure
    ) -> None:
        name = among.measure_name(alternative, name)
        self.measures[name] = value
        self.labels[name] = ": ".join(filter(None, [among.names[alternative], words]))
        self.headlines.append(name)

    def _wording(self) -> Wording:
        factors = self.study.factors.items()
        units = {
            name: f"{label(name)} ({factor.level_unit})" for name, factor in factors if factor.level_unit
        }
        effects = {f"effects_{name}": f"effects on {label(name)}" for name in self.effects}
        columns = {
            "percentiles": "percentiles over the draws",
            "alternatives": "each alternative less the first, on the same draws",
            "chances": "chance of meeting each target",
            "tornado": "the mean answer with each input at its P10 and its P90",
        }
        columns |= {f"p{rank}": f"P{rank}" for rank in PERCENTILES} | {"at_p10": "at P10", "at_p90": "at P90"}
        return Wording(self.headlines or list(self.measures)[:2], self.labels, columns | effects | units)

    def _figures(self) -> dict[str, Figure]:
        maps = {
            f"{name}_{kind}": figure
            for name, search in self.searches.items()
            for kind, figure in search.figures()
        }
        spreads = dict(self.uncertainty.figures()) if self.uncertainty else {}
        return spreads | maps | dict(study_figures(self.results, self.effects))
