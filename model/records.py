"""Numpy records with named fields, which compiled code reads and changes in place.

Declare the fields as the annotations of a `Struct`, and make records of it with `new_record`, or
arrays of them with `dtype_of`:

    class Cursor(Struct):
        tile: Int16
        visits: Annotated[list[UInt8], 4]

    cursor = new_record(Cursor)
    cursors = np.zeros(100, dtype_of(Cursor))

A record is a view of one element of an array, and so is a record or an array within it. A copy or a
pickle gives each view memory of its own. So an object may keep either an array or one view of it,
and never both: it takes any other view when it needs it, as in a property.

Each time that Python passes a record to compiled code, numpy describes all its fields anew, which
takes some 20 microseconds for a large one. An array of one record is passed ten times as fast.
"""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, Protocol, TypeVar, cast, get_args, get_origin

import numpy as np

# The types of fields. Each is a Python type for mypy, together with a numpy format.
Bool = Annotated[bool, "?"]
Int8 = Annotated[int, "i1"]
UInt8 = Annotated[int, "u1"]
Int16 = Annotated[int, "i2"]
UInt16 = Annotated[int, "u2"]
Int32 = Annotated[int, "i4"]
Int64 = Annotated[int, "i8"]
Float32 = Annotated[float, "f4"]
Float = Annotated[float, "f8"]
UInt64 = Annotated[np.uint64, "u8"]

signed = cast(Callable[[int], int], np.int64)
"""Widen an unsigned field or table entry to a plain int, in compiled code.

Numba keeps arithmetic on two unsigned numbers unsigned, so their difference would wrap.
"""


class Array:
    """A field that is used as a numpy array: `Annotated[np.ndarray, Array(Int16, 5, 2)]`."""

    def __init__(self, element: Any, *shape: int) -> None:
        self.element, self.shape = element, shape


class Struct:
    """A record's fields as annotations, from which come both its dtype and its type for mypy.

    A field is one of the types above, another `Struct`, `Annotated[list[one of those], length]`, or
    an `Array` where it is sliced or has several dimensions. Numba takes no list or array of `Bool`
    in a record, so use `UInt8` for those.

    A subclass is never instantiated: its values are the elements of an array of `dtype_of` it.
    """

    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any:
            """Read a field by name. From Python, this is much faster than the attribute."""

        def __setitem__(self, field: str, value: Any) -> None: ...

        def tobytes(self) -> bytes: ...


_S = TypeVar("_S", bound=Struct)
_Element = TypeVar("_Element")


class RecordArray(Protocol[_Element]):
    """A numpy array of records, for mypy. An element is a view, and to assign one copies it."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: Any, /) -> _Element: ...

    def __setitem__(self, index: Any, value: _Element, /) -> None: ...


class _Record(np.record):  # type: ignore[misc]
    """The class of our records. It skips the slow Python code in the look-ups of `np.record`.

    Stored states are pickled with this class's name and module, so neither may change.
    """

    __getitem__ = np.void.__getitem__  # type: ignore[assignment]
    __getattribute__ = np.void.__getattribute__

    def __getattr__(self, field: str) -> Any:
        if field in (self.dtype.names or ()):
            return self[field]
        raise AttributeError(f"the record has no field {field!r}")

    def __reduce__(self) -> tuple[Any, ...]:
        """Numpy would unpickle a record with no array behind it, which loses what is written to
        its inner records. So it is pickled as the element of an array."""
        return operator.getitem, (np.frombuffer(bytearray(self.tobytes()), self.dtype), 0)


# Equal dtypes are made one object. On each call from Python, numba looks up the dtype of every
# record that it is passed, and comparing two objects field by field takes some 30 microseconds.
_known_dtypes: dict[np.dtype[Any], np.dtype[Any]] = {}


def _record_dtype(*fields: tuple[Any, ...]) -> np.dtype[Any]:
    """Make an aligned dtype whose fields are attributes, in Python as in compiled code.

    Each field is `(name, format)` or `(name, format, shape)`.
    """
    names = [name for name, *_ in fields]
    formats = [np.dtype((kind, *shape) if shape else kind) for _, kind, *shape in fields]
    bare_fields = [(name, _bare(kind)) for name, kind in zip(names, formats, strict=True)]
    layout = np.dtype(bare_fields, align=True)
    offsets = [layout.fields[name][1] for name in names]  # type: ignore[index]
    spec = {"names": names, "formats": formats, "offsets": offsets, "itemsize": layout.itemsize}
    dtype = np.dtype((_Record, np.dtype(spec, align=True)))  # type: ignore[call-overload]
    return _known_dtypes.setdefault(dtype, dtype)


def _bare(kind: np.dtype[Any]) -> np.dtype[Any]:
    """The same dtype without the class `_Record`, under which numpy forgets its alignment."""
    if kind.subdtype:
        return np.dtype((_bare(kind.base), kind.shape))
    return np.dtype([(n, _bare(kind[n])) for n in kind.names], align=True) if kind.names else kind


def dtype_of(struct: type[Struct], **open_fields: np.dtype[Any]) -> np.dtype[Any]:
    """The dtype whose elements have a `Struct`'s fields.

    `open_fields` gives the dtype of each field that its annotation leaves open, such as the state
    of whichever edition is being played.
    """
    fields = struct.__annotations__.items()
    return _record_dtype(
        *(
            (name, open_fields[name] if name in open_fields else _dtype(kind))
            for name, kind in fields
        )
    )


def new_record(struct: type[_S], **open_fields: np.dtype[Any]) -> _S:
    """One record of a `Struct`, with every field zero. `open_fields` are as for `dtype_of`."""
    return cast(_S, np.zeros(1, dtype_of(struct, **open_fields))[0])


def in_array(record: _Element) -> RecordArray[_Element]:
    """A record as an array of one, for passing to compiled code.

    It is the record's own memory if that was made as such an array, as by `new_record` or by an
    edition's `copy_state`. Otherwise it is a copy.
    """
    scalar = cast(Any, record)
    array = scalar.base
    if isinstance(array, np.ndarray) and array.shape == (1,) and array.dtype is scalar.dtype:
        return cast(RecordArray[_Element], array)
    return cast(RecordArray[_Element], np.frombuffer(bytearray(scalar.tobytes()), scalar.dtype))


def _dtype(annotation: Any) -> np.dtype[Any]:
    """The dtype of one field."""
    if get_origin(annotation) is not Annotated:
        return dtype_of(annotation)
    python_type, detail = get_args(annotation)
    if python_type is np.ndarray:
        return np.dtype((_dtype(detail.element), detail.shape))
    if get_origin(python_type) is list:
        return np.dtype((_dtype(get_args(python_type)[0]), (detail,)))
    return np.dtype(detail)
