"""Python's scalars as GDPL's: numbers, texts and truths."""

import datetime
import decimal
import enum
import math
import numbers
import re
import sys
import unicodedata
from typing import Any

Label = int | float | str | bool
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")
# A whole number of more digits is not exact in floating point, so as a label it is a text.
LONG_INTEGER = 10**15


def scalar(value: Any) -> Label | None:
    """Return a value as JSON can hold it, or None for a missing one. Dates and durations become texts."""
    if value is None or isinstance(value, bool) or type(value) in (int, str):
        return value  # type: ignore[no-any-return]
    if isinstance(value, enum.Enum):
        return scalar(value.value)
    if type(value).__module__ == "numpy" and hasattr(value, "item"):
        return scalar(_from_numpy(value))
    if (pandas := sys.modules.get("pandas")) and (value is pandas.NA or value is pandas.NaT):
        return None
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | decimal.Decimal):
        number = float(value)
        return number if math.isfinite(number) else None if math.isnan(number) else str(number)
    if isinstance(value, datetime.date | datetime.time):
        return _moment(value)
    if isinstance(value, datetime.timedelta):
        return _duration(value)
    if isinstance(value, str) or type(value).__name__ in ("Period", "UUID"):
        return str(value)
    raise TypeError(f"a {type(value).__name__} is not a number, a text, a truth or a date")


def _from_numpy(value: Any) -> Any:
    if value.dtype.kind in "mM":  # in nanoseconds, item() gives a bare integer
        return value.astype(f"{value.dtype.kind}8[us]").item()
    if value.dtype.kind == "f":  # by its digits, so that a float32 of 0.1 stays 0.1
        return float(str(value))
    return value.item()


def _moment(value: datetime.date | datetime.time) -> str:
    if not isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat()
    if value.tzinfo is not None:
        raise TypeError("GDPL's times have no zone: take it off, as with tz_convert(None) or tz_localize(None)")
    clock = f"{value.hour:02}:{value.minute:02}{_seconds(value.second, value.microsecond)}"
    if isinstance(value, datetime.time):
        return clock
    return value.date().isoformat() + ("" if clock == "00:00" else " " + clock)


def _duration(value: datetime.timedelta) -> str:
    size = abs(value)
    minutes, seconds = divmod(size.days * 86400 + size.seconds, 60)
    return f"{'-' if value.days < 0 else ''}{minutes // 60}:{minutes % 60:02}{_seconds(seconds, size.microseconds)}"


def _seconds(whole: int, micro: int) -> str:
    return f":{whole:02}.{micro:06}".rstrip("0") if micro else f":{whole:02}" if whole else ""


def labels(key: object) -> list[Label | None]:
    """Return the labels of an index: one value, or tuples of them to any depth."""
    if isinstance(key, tuple | list):
        return [label for part in key for label in labels(part)]
    return [scalar(key)]


def as_returned(key: object) -> object:
    """Return the key under which a result holds an index that was given as this."""
    parts = [_as_returned(label) for label in labels(key)]
    return parts[0] if len(parts) == 1 else tuple(parts)


def _as_returned(label: Label | None) -> Label | None:
    if isinstance(label, str):
        return int(label) if PLAIN_INTEGER.fullmatch(label) else unicodedata.normalize("NFC", label)
    return str(label) if isinstance(label, int) and abs(label) >= LONG_INTEGER else label
