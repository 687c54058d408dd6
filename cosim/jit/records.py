"""Typed records: the named, mutable state that compiled step functions work on.

A subclass of `Record` declares its fields as annotations. That one declaration gives NumPy the
dtype and mypy the fields' types. Step functions read a field as `battery.energy_mwh`. Plain Python
holds a NumPy structured scalar, and so must write `battery["energy_mwh"]`.
"""

from collections.abc import Iterator
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Generic,
    Self,
    SupportsIndex,
    TypeVar,
    cast,
    get_origin,
    get_type_hints,
    overload,
)

import numpy as np
from numpy.typing import ArrayLike

Float32 = Annotated[float, np.float32]
UInt32 = Annotated[int, np.uint32]
_DTYPES = {float: np.float64, int: np.int64, bool: np.bool_, complex: np.complex128}


class Record:
    """The base of record types. Make a record with `one`, and arrays with `array` or `grid`.

    A field is a `float`, `int`, `bool`, `complex`, `Float32`, `UInt32` or another record type.
    """

    dtype: ClassVar[np.dtype]

    def __init_subclass__(cls) -> None:
        hints = get_type_hints(cls, include_extras=True)
        fields = [(name, _dtype_of(kind)) for name, kind in hints.items() if name != "dtype"]
        cls.dtype = np.dtype(fields, align=True)

    @classmethod
    def one(cls, **values: ArrayLike) -> Self:
        """Return a record whose fields are zero, apart from those given."""
        return cls.array(1, **values)[0]

    @classmethod
    def array(cls, count: int, **values: ArrayLike) -> "Records[Self]":
        """Return `count` records. Each of `values` is one number, or has one for each record."""
        return cast("Records[Self]", _filled(cls.dtype, (count,), values))

    @classmethod
    def grid(cls, rows: int, columns: int, **values: ArrayLike) -> "RecordGrid[Self]":
        """Return a two-dimensional array of records, filled as by `array`."""
        return cast("RecordGrid[Self]", _filled(cls.dtype, (rows, columns), values))

    if TYPE_CHECKING:  # NumPy's structured scalar provides these

        def __getitem__(self, field: str) -> Any: ...
        def __setitem__(self, field: str, value: Any) -> None: ...
        def copy(self) -> Self: ...
        def item(self) -> tuple[Any, ...]: ...


R = TypeVar("R", bound=Record, covariant=True)


class Records(np.ndarray, Generic[R]):
    """The type, for annotations only, of a one-dimensional array of records."""

    if TYPE_CHECKING:

        @overload  # type: ignore[override]
        def __getitem__(self, index: SupportsIndex) -> R: ...
        @overload
        def __getitem__(self, index: slice) -> Self: ...
        @overload
        def __getitem__(self, index: str) -> np.ndarray: ...
        def __getitem__(self, index: Any) -> Any: ...
        def __iter__(self) -> Iterator[R]: ...  # type: ignore[override]


class RecordGrid(np.ndarray, Generic[R]):
    """The type, for annotations only, of a two-dimensional array of records."""

    if TYPE_CHECKING:

        @overload  # type: ignore[override]
        def __getitem__(self, index: tuple[SupportsIndex, SupportsIndex]) -> R: ...
        @overload
        def __getitem__(self, index: SupportsIndex) -> Records[R]: ...
        @overload
        def __getitem__(self, index: str) -> np.ndarray: ...
        def __getitem__(self, index: Any) -> Any: ...


def _dtype_of(kind: Any) -> Any:
    if get_origin(kind) is Annotated:
        return kind.__metadata__[0]
    return kind.dtype if issubclass(kind, Record) else _DTYPES[kind]


def _filled(dtype: np.dtype, shape: tuple[int, ...], values: dict[str, ArrayLike]) -> np.ndarray:
    array = np.zeros(shape, dtype)
    for name, value in values.items():
        array[name] = value
    return array
