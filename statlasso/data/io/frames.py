"""To and from pandas. A frame's `attrs` carry its labels, formats and storage types."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from statlasso.data.dataset import Dataset
from statlasso.data.formats import macro_text
from statlasso.data.io.grids import variable_names
from statlasso.data.missing import MISSING, from_nan, to_nan
from statlasso.data.storage import (
    DOUBLE,
    FLOAT,
    NumericType,
    smallest_numeric_type,
    storage_type_named,
)
from statlasso.data.variable import Variable
from statlasso.errors import StataError
from statlasso.numerics.arrays import Floats

_EPOCH = np.datetime64("1960-01-01", "ms")
_DAY = 86_400_000  # milliseconds
_MONTHS_IN = {"%tm": 1, "%tq": 3, "%th": 6}
_CATEGORY = "statlasso_category"  # the characteristic of a variable that came from a categorical
_FIELDS = {"variable_labels": "label", "formats": "format", "value_label_names": "value_label"}


def to_frame(data: Dataset, *, labelled: bool) -> pd.DataFrame:
    """With `labelled`, every variable with value labels becomes categorical."""
    columns = {name: _column(data, each, labelled) for name, each in data.variables.items()}
    frame = pd.DataFrame(columns, index=pd.RangeIndex(data.n_rows))
    variables = data.variables.items()
    frame.attrs = {
        "data_label": data.label,
        "value_labels": {name: dict(table) for name, table in data.value_labels.items()},
        "types": {name: each.storage.name for name, each in variables},
        **{
            key: {n: getattr(v, f) for n, v in variables if getattr(v, f)}
            for key, f in _FIELDS.items()
        },
    }
    return frame


def _column(data: Dataset, variable: Variable, labelled: bool) -> Any:
    if variable.is_string:
        return variable.stored.copy()
    values, labels = to_nan(variable.numbers()), data.labels_of(variable.name)
    category = data.characteristic(variable.name, _CATEGORY)
    if labels and (labelled or category):
        levels = np.union1d([v for v in labels if v < MISSING], values[~np.isnan(values)])
        texts = [labels.get(level, macro_text(level)) for level in levels.tolist()]
        text_of = dict(zip(levels.tolist(), texts, strict=True))
        return pd.Categorical(
            pd.Series(values).map(text_of), list(dict.fromkeys(texts)), category == "ordered"
        )
    unit = variable.format.replace("-", "").replace("%d", "%td")[:3].lower()
    if unit in ("%td", "%tc", *_MONTHS_IN) and np.nan_to_num(np.abs(values)).max(initial=0) < 3e14:
        if unit in _MONTHS_IN:
            months = (values * _MONTHS_IN[unit]).astype("timedelta64[M]")
            return (_EPOCH.astype("datetime64[M]") + months).astype("datetime64[ms]")
        return _EPOCH + (values * (_DAY if unit == "%td" else 1)).astype("timedelta64[ms]")
    is_whole = isinstance(variable.storage, NumericType) and variable.storage.is_integer
    if is_whole and not variable.has_missing:
        return values.astype(np.int64)
    return values.astype(np.float32) if variable.storage == FLOAT else values


def from_frame(frame: pd.DataFrame) -> Dataset:
    """A column name that has to be made legal is kept as a label. The index is left out."""
    headings = [str(each) for each in frame.columns]
    names = variable_names(headings, str, lambda place: f"v{place + 1}")
    attrs, variables, kinds = frame.attrs, [], {}
    tables = {name: dict(table) for name, table in attrs.get("value_labels", {}).items()}
    for name, heading, (_, column) in zip(names, headings, frame.items(), strict=True):
        fields = {
            f: attrs[key][heading] for key, f in _FIELDS.items() if heading in attrs.get(key, {})
        }
        fields = {"label": heading[:80] * (heading != name)} | fields
        if isinstance(column.dtype, pd.CategoricalDtype):
            table = fields.setdefault("value_label", name)
            values, tables[table] = _codes(column, tables.get(table, {}))
            variable = Variable.of(name, values, smallest_numeric_type(values))
            kinds[name] = {_CATEGORY: "ordered" if column.cat.ordered else "unordered"}
        else:
            variable = _variable(name, column, fields.get("format", ""))
        storage = storage_type_named(attrs.get("types", {}).get(heading, ""))
        if (
            isinstance(storage, NumericType)
            and not variable.is_string
            and storage.holds(variable.values())
        ):
            variable = variable.with_values(variable.values(), storage)
        if variable.is_string != fields.get("format", variable.format).endswith("s"):
            del fields["format"]
        variables.append(dataclasses.replace(variable, **fields))
    data = Dataset.of(variables).with_characteristics(kinds)
    return dataclasses.replace(data, label=attrs.get("data_label", ""), value_labels=tables)


def _codes(column: "pd.Series[Any]", known: dict[float, str]) -> tuple[Floats, dict[float, str]]:
    """Categories keep the numbers that they had or that they are; others count from 1."""
    texts = [str(each) for each in column.cat.categories]
    number_of = {text: number for number, text in known.items()}
    if not set(texts) <= number_of.keys():
        is_numbered = all(text.isdecimal() and len(text) < 10 for text in texts)
        number_of = {text: float(text if is_numbered else n) for n, text in enumerate(texts, 1)}
        known = {number: text for text, number in number_of.items()}
    return np.array([*(number_of[text] for text in texts), MISSING])[column.cat.codes], known


def _variable(name: str, column: "pd.Series[Any]", known_format: str) -> Variable:
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind in ("datetime64", "datetime", "date"):
        stamps = pd.to_datetime(column).dt.tz_localize(None).to_numpy("datetime64[ms]")
        values = (stamps - _EPOCH) / np.timedelta64(1, "ms")
        unit = known_format[:3] or ("%tc" if np.nan_to_num(values % _DAY).any() else "%td")
        if unit in _MONTHS_IN:
            months = stamps.astype("datetime64[M]") - _EPOCH.astype("datetime64[M]")
            values = months / np.timedelta64(_MONTHS_IN[unit], "M")
        elif unit.lower() != "%tc":
            values = values / _DAY
        return dataclasses.replace(Variable.of(name, from_nan(values), DOUBLE), format=unit)
    if kind in ("integer", "boolean", "floating", "mixed-integer-float", "decimal", "empty"):
        values = from_nan(column.to_numpy(np.float64, na_value=np.nan))
        if kind == "integer" and (np.abs(values[values < MISSING]) >= 2**53).any():
            hint = "a double cannot hold all its digits; convert the column to text"
            raise StataError(f"column {name} has integers that are too long", 109, hint=hint)
        is_whole = kind in ("integer", "boolean")
        storage = (
            smallest_numeric_type(values)
            if is_whole
            else FLOAT
            if column.dtype == "float32"
            else DOUBLE
        )
        return Variable.of(name, values, storage)
    texts = [
        "" if absent else str(each) for each, absent in zip(column, column.isna(), strict=True)
    ]
    return Variable.of(name, np.array(texts, dtype=object))
