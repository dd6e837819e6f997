"""Builds the table that `esttab` makes of models."""

import itertools
from collections.abc import Iterator, Sequence

from statlasso.commands.estimation.stubs import column_named
from statlasso.commands.reporting.comparison import (
    CONSTANT,
    Coefficient,
    Model,
    by_equation,
    coefficients_of,
    first_equation,
    keyed,
    lined_up,
    model_statistic,
    with_first_equation,
)
from statlasso.commands.reporting.esttab_options import EsttabOptions
from statlasso.commands.reporting.esttab_values import Groups, Labels, Part, Selection, number_text
from statlasso.data.formats import macro_text
from statlasso.output.model_tables import GAP, ModelTable, Row, Value
from statlasso.runtime.design import columns
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

_BLANK = Value("")


class ModelTableBuilder:
    def __init__(
        self,
        state: State,
        options: EsttabOptions,
        found: Sequence[tuple[str, Estimates]],
        *,
        is_latex: bool,
    ) -> None:
        self._data, self._options, self._found = state.data, options, found
        self._is_latex = is_latex
        self._level = options.level or state.settings.level
        self._span = max(map(len, options.lines))  # the columns of each model
        self._models = [self._model(estimates) for _, estimates in found]
        if len(set(map(first_equation, self._models))) > 1:
            self._models = [with_first_equation(model, "main") for model in self._models]

    def table(self) -> ModelTable:
        options = self._options
        explains = options.has_notes and not (options.is_plain or options.cells)
        return ModelTable(
            options.title,
            list(self._headings()),
            self._equations(),
            list(self._footer()),
            notes=[self._explanation()] if explains else [],
            star_width=max(map(len, options.stars), default=0),
            star_levels=options.stars if explains else {},
            last_notes=options.added_notes,
        )

    def _model(self, estimates: Estimates) -> Model:
        def renamed(each: Coefficient) -> Coefficient:
            name = self._options.renamed.get(each.column.label)
            return each._replace(column=column_named(name)) if name else each

        exponentiates = self._options.exponentiates
        model = coefficients_of(estimates, exponentiates=exponentiates, level=self._level)
        return keyed(map(renamed, model.values()))

    def _headings(self) -> Iterator[Row]:
        options, count = self._options, len(self._models)
        if options.groups:
            yield _group_heading(options.groups, count, self._span)
        if options.has_numbers and not options.is_plain:
            yield Row("", [Value(f"({n + 1})", span=self._span) for n in range(count)])
        if not (options.hides_titles or (options.model_titles or Labels()).is_hidden):
            yield Row("", [Value(self._title(place), span=self._span) for place in range(count)])
        labels = options.column_labels
        if labels is None and (options.cells or options.is_plain):
            labels = Labels()
        if labels and not labels.is_hidden:
            stacks = itertools.zip_longest(*options.lines)
            usual = ["/".join(part.name for part in stack if part) for stack in stacks]
            yield Row("", [Value(labels.at(*each)) for each in enumerate(usual)] * count)

    def _title(self, place: int) -> str:
        options, (name, estimates) = self._options, self._found[place]
        own_name = estimates.text("estimates_title") or name
        if options.model_titles is not None:
            return options.model_titles.at(place, own_name)
        outcome = estimates.text("depvar")
        if not outcome or not _decided(options.names_outcomes, default=not options.is_plain):
            return own_name
        return self._variable_label(outcome) if options.uses_labels else outcome

    def _equations(self) -> list[list[Row]]:
        options, indicated = self._options, self._indicated()
        dropped = [*self._patterns(options.drop), *itertools.chain(*indicated.values())]
        order = list(filter(self._exists, options.order))
        rows = lined_up(self._models, self._patterns(options.keep), dropped, order)
        sections = []
        for place, (name, own) in enumerate(by_equation(filter(self._is_shown, rows)).items()):
            lines = self._spaced([self._coefficient_rows(each) for each in own])
            heading = options.equation_labels.at(place, name)
            if heading and not options.equation_labels.is_hidden:
                lines.insert(0, self._row(heading, [""] * len(self._models)))
            sections.append(lines)
        if indicated:
            blocks = [[self._indicator_row(*each)] for each in indicated.items()]
            sections[-1:] = [self._spaced([*sections[-1:], *blocks])]
        return sections

    def _exists(self, pattern: str) -> bool:
        return any(_has(model, [pattern]) for model in self._models)

    def _patterns(self, selection: Selection) -> list[str]:
        return [
            each for each in selection.patterns if not selection.is_relaxed or self._exists(each)
        ]

    def _is_shown(self, row: Coefficient) -> bool:
        options = self._options
        if row.column.label == CONSTANT:
            return _decided(options.has_constant, default=not options.exponentiates)
        own = [model[row.key].column for model in self._models if row.key in model]
        if any(column.is_estimable for column in own):
            return True
        return options.has_bases if row.column.is_base else options.has_omitted

    def _spaced(self, blocks: list[list[Row]]) -> list[Row]:
        options = self._options
        is_usual = len(options.lines) > 1 and not (options.is_plain or options.cells)
        rows: list[Row] = []
        for block in blocks:
            if rows and _decided(options.has_gaps, default=is_usual):
                rows.append(GAP)
            rows += block
        return rows

    def _coefficient_rows(self, row: Coefficient) -> list[Row]:
        rows, label = [], self._label(row.column)
        references = self._options.references
        if references and row.column.label in references.headings:
            text = "" if references.is_blank else references.text
            texts = [text if row.key in model else "" for model in self._models]
            rows.append(self._row(references.headings[row.column.label], texts))
        for line in self._options.lines:
            values = []
            for model in self._models:
                own = [self._value(model[row.key], part) for part in line if row.key in model]
                values += self._filled(own)
            rows.append(Row(label, values))
            label = ""
        return rows

    def _value(self, own: Coefficient, part: Part) -> Value:
        t = abs(own.t) if self._options.is_absolute else own.t
        numbers = {"b": [own.b], "se": [own.se], "t": [t], "p": [own.p], "ci": [own.low, own.high]}
        text = ",".join(number_text(number, part.format) for number in numbers[part.name])
        earned = {level: mark for mark, level in self._options.stars.items() if own.p < level}
        stars = earned[min(earned)] if earned and part.has_stars else ""
        return Value(part.ends[:1] + text + part.ends[1:], stars)

    def _indicated(self) -> dict[str, list[str]]:
        """The patterns of each group of indicate(), by its label."""
        indicated = {}
        for group in self._options.indicators.groups if self._options.indicators else ():
            label, _, patterns = group.rpartition("=")
            indicated[(label or patterns).strip()] = patterns.split()
        return indicated

    def _indicator_row(self, label: str, patterns: list[str]) -> Row:
        assert self._options.indicators is not None
        yes, no = self._options.indicators.labels
        return self._row(label, [yes if _has(model, patterns) else no for model in self._models])

    def _footer(self) -> Iterator[Row]:
        for name, label, number_format in self._options.footer(self._is_latex):
            values = [model_statistic(estimates, name) for _, estimates in self._found]
            yield self._row(label, [_statistic_text(value, number_format) for value in values])

    def _row(self, label: str, texts: Sequence[str]) -> Row:
        """A row with one text for each model."""
        return Row(label, [value for text in texts for value in self._filled([Value(text)])])

    def _filled(self, values: list[Value]) -> list[Value]:
        return values + [_BLANK] * (self._span - len(values))

    def _label(self, column: columns.Column) -> str:
        options = self._options
        if column.label in options.own_labels:
            return options.own_labels[column.label]
        if not options.uses_labels:
            return column.label
        if column.label == CONSTANT:
            return "Constant"
        joint = options.interaction or (r" $\times$ " if self._is_latex else " # ")
        return joint.join(map(self._part_label, column.parts))

    def _part_label(self, part: columns.Part) -> str:
        name, operator = part.series.variable, part.series.operator
        label = self._variable_label(name)
        if part.level is not None:
            levels = self._data.labels_of(name) if name in self._data else {}
            label = levels.get(part.level, f"{label}={part.level}")
        return f"{operator}.{label}" if operator else label

    def _variable_label(self, name: str) -> str:
        return (self._data[name].label or name) if name in self._data else name

    def _explanation(self) -> str:
        options = self._options
        parts = ["Exponentiated coefficients"] if options.exponentiates else []
        if second := options.second:
            percent = r"\%" if self._is_latex else "%"
            meanings = {
                "se": "Standard errors",
                "t": "Absolute t statistics" if options.is_absolute else "t statistics",
                "p": "p-values",
                "ci": f"{macro_text(self._level)}{percent} confidence intervals",
            }
            bare = "second column" if options.is_wide else "second row"
            places = {"()": "parentheses", "[]": "brackets", "": bare}
            parts.append(f"{meanings[second.name]} in {places[second.ends]}")
        return "; ".join(parts)


def _decided(switch: bool | None, *, default: bool) -> bool:
    return default if switch is None else switch


def _has(model: Model, patterns: Sequence[str]) -> bool:
    return any(each.matches(pattern) for each in model.values() for pattern in patterns)


def _statistic_text(value: float | str | None, number_format: str) -> str:
    return number_text(value, number_format) if isinstance(value, float) else value or ""


def _group_heading(groups: Groups, n_models: int, span: int) -> Row:
    """`span` is the number of columns of each model."""
    starts = [0, *(place for place, mark in enumerate(groups.pattern[:n_models]) if place and mark)]
    values, rules = [], ""
    for number, (start, end) in enumerate(itertools.pairwise([*starts, n_models])):
        text = groups.texts[number] if number < len(groups.texts) else ""
        width = (end - start) * span
        spanned = width if groups.spans else 1
        latex = groups.prefix.replace("@span", str(spanned)) + text + groups.suffix
        values.append(Value(text, span=spanned, latex=latex if groups.prefix else ""))
        values += [_BLANK] * (width - spanned)
        rules += groups.rule.replace("@span", f"{start * span + 2}-{end * span + 1}")
    return Row("", values, rules)
