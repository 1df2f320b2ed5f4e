"""Numpy records with named fields, which compiled code reads and changes in place.

A record is a view of one element of an array, and so is a record or an array within it. A copy or a
pickle gives each view memory of its own. So an object may keep either an array or one view of it,
and never both: it takes any other view when it needs it, as in a property.
"""

import operator
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias, get_args, get_origin

import numpy as np

Record: TypeAlias = Any
"""A record made by `record`, whose fields a type checker cannot follow."""

Bool = Annotated[bool, "?"]
Int8 = Annotated[int, "i1"]
UInt8 = Annotated[int, "u1"]
Int16 = Annotated[int, "i2"]
UInt16 = Annotated[int, "u2"]
Int32 = Annotated[int, "i4"]
Float = Annotated[float, "f8"]
UInt64 = Annotated[np.uint64, "u8"]


class Struct:
    """A record's fields as annotations, from which come both its dtype and its type for mypy.

    A field is one of the types above, another `Struct`, or `Annotated[list[one of those], length]`.
    A subclass is never instantiated: its values are the elements of an array of `dtype_of` it.
    """

    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any:
            """From Python, this is much faster than the attribute."""

        def __setitem__(self, field: str, value: Any) -> None: ...

        def tobytes(self) -> bytes: ...


class _Record(np.record):  # type: ignore[misc]
    """Numpy's own `record` passes every look-up through Python, which is slow."""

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


def record(*fields: tuple[Any, ...]) -> np.dtype[Any]:
    """An aligned dtype whose fields are attributes, in Python as in compiled code."""
    names, formats = [f[0] for f in fields], [np.dtype(f[1:] if f[2:] else f[1]) for f in fields]
    layout = np.dtype([(n, _bare(f)) for n, f in zip(names, formats, strict=True)], align=True)
    offsets = [layout.fields[name][1] for name in names]  # type: ignore[index]
    spec = {"names": names, "formats": formats, "offsets": offsets, "itemsize": layout.itemsize}
    return np.dtype((_Record, np.dtype(spec, align=True)))  # type: ignore[call-overload]


def _bare(kind: np.dtype[Any]) -> np.dtype[Any]:
    """Without `_Record`, under which numpy forgets how a record must be aligned."""
    if kind.subdtype:
        return np.dtype((_bare(kind.base), kind.shape))
    return np.dtype([(n, _bare(kind[n])) for n in kind.names], align=True) if kind.names else kind


def dtype_of(struct: type[Struct]) -> np.dtype[Any]:
    return record(*((name, *_format(kind)) for name, kind in struct.__annotations__.items()))


def _format(kind: Any) -> tuple[Any, ...]:
    if get_origin(kind) is not Annotated:
        return (dtype_of(kind),)
    base, detail = get_args(kind)
    return (*_format(get_args(base)[0]), (detail,)) if get_origin(base) is list else (detail,)
