"""Named tuples as JSON values and back, for the cache and for other processes.

Unpacking follows the tuples' annotations, so a new field needs no code here. No packed form is a stored
format: only the version of teilint that packed a value reads it.
"""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, cast, get_args, get_origin, get_type_hints

from teilint.findings.diagnostic import Diagnostic
from teilint.findings.finding import Finding
from teilint.findings.message import Argument, Message

_Value = TypeVar("_Value")
_Reader = Callable[[Any], Any]


def packed(value: object) -> Any:
    """A value made of tuples, lists, mappings, messages and findings, as JSON values."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Finding):
        return packed(value.diagnostic)
    if isinstance(value, tuple | list):
        return list(map(packed, value))
    if isinstance(value, Message):
        return {"key": value.key, "arguments": packed(value.arguments), "advice": packed(value.advice)}
    if isinstance(value, Mapping):
        return {key: packed(each) for key, each in value.items()}
    raise TypeError(f"{type(value).__name__} cannot be packed")


def unpacked(kind: type[_Value], data: Any) -> _Value:
    """The value of this type that was packed. A `Sequence` comes back as a tuple."""
    read: Callable[[Any], _Value] = _reader(cast(Any, kind))
    return read(data)


@cache
def _reader(kind: Any) -> _Reader:
    origin, parts = get_origin(kind), get_args(kind)
    if kind is Message:
        return _message
    if kind is Finding:
        return lambda data: Finding.of(unpacked(Diagnostic, data))
    if hasattr(kind, "_fields"):
        return _fields_reader(kind._make, get_type_hints(kind).values())
    if isinstance(kind, type) and issubclass(kind, Enum):
        return kind
    if origin in (Union, UnionType):
        readers = {_reader(each) for each in parts if each is not NoneType}
        (read,) = readers  # JSON cannot tell two kinds of tuple apart.
        return read if read is _as_it_is else lambda data: None if data is None else read(data)
    if origin is tuple and parts[-1] is not ...:
        return _fields_reader(tuple, parts)
    if origin in (tuple, Sequence, list):
        make, read = list if origin is list else tuple, _reader(parts[0])
        return make if read is _as_it_is else lambda data: make(map(read, data))
    if origin in (dict, Mapping) and (read := _reader(parts[1])) is not _as_it_is:
        return lambda data: {key: read(each) for key, each in data.items()}
    return _as_it_is


def _fields_reader(make: _Reader, kinds: Any) -> _Reader:
    readers = list(map(_reader, kinds))
    return lambda data: make([read(each) for read, each in zip(readers, data, strict=True)])


def _as_it_is(data: Any) -> Any:
    return data


def _message(data: Mapping[str, Any]) -> Message:
    arguments = {name: _argument(each) for name, each in data["arguments"].items()}
    return Message(data["key"], arguments, tuple(map(_message, data["advice"])))


def _argument(data: Any) -> Argument:
    if isinstance(data, dict):
        return _message(data)
    return data if isinstance(data, str | int) else tuple(map(_argument, data))
