"""Typed views of JSON."""

import copy
import functools
import reprlib
import types
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar, get_args, get_origin, get_type_hints

if TYPE_CHECKING:
    import pandas


class Result:
    """A result that does not change, whose fields are attributes. It can be pickled.

    A subclass declares its fields by annotations. One that the JSON leaves out is empty, false or
    `None`. A field that no annotation names is kept too, and read in the same way.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        vars(self)["_data"] = data

    def to_dict(self) -> dict[str, Any]:
        """A copy as plain data, equal to the JSON of the `stepwright` command."""
        return copy.deepcopy(self._json())

    def _json(self) -> dict[str, Any]:
        data: dict[str, Any] = vars(self)["_data"]
        return data

    # Hidden, so that a type checker reports a misspelt field.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            fields = _fields(type(self))
            if name.startswith("_") or (name not in fields and name not in self._json()):
                raise AttributeError(f"{type(self).__name__} has no field `{name}`")
            value = vars(self)[name] = _typed(self._json().get(name), fields.get(name))
            return value

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __dir__(self) -> Iterable[str]:
        return {*super().__dir__(), *_fields(type(self)), *self._json()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._json() == other._json()

    def __hash__(self) -> int:
        return hash(
            frozenset(it for it in self._json().values() if isinstance(it, str | float | int))
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._json(),)

    def __repr__(self) -> str:
        brief = reprlib.Repr()
        brief.maxstring, brief.maxlevel = 200, 2
        given = [item for item in self._json().items() if item[1] not in (None, [])]
        fields = ", ".join(f"{name}={brief.repr(value)}" for name, value in given)
        return f"{type(self).__name__}({fields})"


class Record(Result, Mapping[str, Any]):
    """A flat result that is also a mapping, as `pandas.DataFrame` and `csv` take them."""

    def __iter__(self) -> Iterator[str]:
        return iter(_fields(type(self)) | self._json())

    def __len__(self) -> int:
        return len(_fields(type(self)) | self._json())

    def __getitem__(self, name: str) -> Any:
        if name not in _fields(type(self)) and name not in self._json():
            raise KeyError(name)
        return getattr(self, name)


_R = TypeVar("_R", bound=Result)


class Rows(list[_R]):
    """A list of results of one type."""

    def __init__(self, rows: Iterable[_R] = (), row_type: type[Result] = Result) -> None:
        super().__init__(rows)
        self._row_type = row_type

    def to_pandas(self) -> "pandas.DataFrame":
        """A table with a row for each result and a column for each field. It needs pandas."""
        import pandas

        fields = _fields(self._row_type)
        rows = [row.to_dict() for row in self]
        columns = {}
        for name in dict.fromkeys([*fields, *(name for row in rows for name in row)]):
            hint = fields.get(name)
            values = [row[name] if name in row else _typed(None, hint) for row in rows]
            columns[name] = pandas.Series(values, dtype=_COLUMN_TYPES.get(hint))
        return pandas.DataFrame(columns)


# Left to itself, pandas makes floats of `#` numbers as soon as one is missing.
_COLUMN_TYPES: dict[object, str] = {int | None: "UInt64", float | None: "float64"}


_fields: Callable[[type], dict[str, Any]] = functools.cache(get_type_hints)


def _typed(value: Any, hint: Any) -> Any:
    """A value of the JSON as the type that its field declares, if it declares one."""
    origin = get_origin(hint)
    if origin is types.UnionType:
        return None if value is None else _typed(value, get_args(hint)[0])
    if origin is Rows:
        (row_type,) = get_args(hint)
        return Rows(map(row_type, value or ()), row_type)
    if origin is None and isinstance(hint, type) and issubclass(hint, Result):
        return hint(value or {})
    if value is None:
        return [] if origin is list else hint() if hint in (bool, str) else None
    if isinstance(value, dict):
        return Result(value)
    if isinstance(value, list):
        return [_typed(element, None) for element in value]
    return value
