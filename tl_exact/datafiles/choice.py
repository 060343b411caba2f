"""Which column holds the times, and which the values."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from tl_exact.datafiles.options import NO_TIME, ReadOptions
from tl_exact.datafiles.table import Field, Kind, Table, quoted
from tl_exact.errors import InputError

_TIME_NAME = re.compile(
    r"(?:t|times?|timestamp|datetime|dates?|days?|years?|seconds|secs?|elapsed(?:time)?|zeit|datum|temps|fecha)"
    r"(?:s|ms|us|ns|sec|seconds|min|utc)?"
)
_INDEX_NAMES = {"", "Unnamed: 0", "...1"}
_NOT_TIMES = {"ts", "tus", "tmin"}  # these are often temperatures


def _folded(name: str) -> str:
    return re.sub(r"[\s_.-]", "", unicodedata.normalize("NFKC", name).casefold())


def _without_unit(name: str) -> str:
    return _folded(re.split(r"[(\[]", name)[0])


def names_a_time(name: str) -> bool:
    key = _without_unit(name)
    return _TIME_NAME.fullmatch(key) is not None and key not in _NOT_TIMES


def choose_columns(table: Table, options: ReadOptions) -> tuple[Field | None, list[Field]]:
    """The time, if there is one, and the values: ``column``, then ``against`` if it was asked for."""
    even = options.time is not None and options.time.casefold() == NO_TIME
    time = _named(table, options.time, "--time") if options.time is not None and not even else None
    value = _named(table, options.column, "--column") if options.column is not None else None
    against = [_named(table, options.against, "--against")] if options.against is not None else []
    for field in (value, *against):
        if field and field.kind is Kind.DATE:
            raise InputError(
                f"{field.label} holds dates, which can be times but not values: {_listing(table)}"
            )
    usable = [field for field in table.fields if field.kind not in (Kind.WORDS, Kind.EMPTY)]
    if _starts_with_row_names(table, usable, time, value, against):
        usable = usable[1:]
    free = [field for field in usable if field not in (time, value, *against)]

    if value is None:
        if even and len(free) == 2 and is_index(table, free[0]):
            free = free[1:]
        if time is None and not even and len(free) == 2:
            time = _evident_time(free) or free[0]
        free = [field for field in free if field != time and field.kind is not Kind.DATE]
        if len(free) != 1:
            problem = "name the values" if free else "there is no column of values; name one"
            raise InputError(f"{problem} with --column, and the times with --time: {_listing(table)}")
        value = free[0]
        if time is None and not even:
            _check_lone_column(table, value)
    elif time is None and not even:
        time = _implied_time(table, free, value, len(usable))
    return time, [value, *against]


def is_index(table: Table, field: Field) -> bool:
    """Whether this is the column that R and pandas put first, with no name or one that they made up."""
    named = any(other.name for other in table.fields[1:])
    return field.position == 0 and named and field.name in _INDEX_NAMES and field.kind is not Kind.DATE


def _starts_with_row_names(
    table: Table, usable: list[Field], time: Field | None, value: Field | None, against: list[Field]
) -> bool:
    """An index may also hold the times, such as years, and does if it stands beside the values alone."""
    if not usable or not is_index(table, usable[0]):
        return False
    index, others = usable[0], [field for field in usable[1:] if field not in against]
    has_other_time = (
        time in others or _evident_time([field for field in others if field != value]) is not None
    )
    return has_other_time or (index.counts and len(others) > 1)


def _named_as_time(field: Field) -> bool:
    # T is as often a temperature, so it has to run in order to count.
    return names_a_time(field.name) and (field.ordered or not re.match(r"T\b", field.name))


def _evident_time(fields: Sequence[Field]) -> Field | None:
    dated = [field for field in fields if field.kind is Kind.DATE]
    named = [field for field in fields if _named_as_time(field)]
    found = dated or named
    return found[0] if len(found) == 1 else None


def _implied_time(table: Table, free: list[Field], value: Field, usable_count: int) -> Field | None:
    """The time when only the values were named. Rows count as even only if no column could be one."""
    if evident := _evident_time(free):
        return evident
    if usable_count == 2 and free and free[0].position < value.position and not names_a_time(value.name):
        return free[0]
    if any(field.ordered or field.kind is Kind.UNCLEAR or _named_as_time(field) for field in free):
        raise InputError(
            f"name the times with --time, or give --time {NO_TIME} for evenly spaced rows: {_listing(table)}"
        )
    return None


def _check_lone_column(table: Table, value: Field) -> None:
    """Do not take the times for values because the real values are missing."""
    others = [each for each in table.fields if each != value and (each.name or each.kind is not Kind.EMPTY)]
    suspect = _named_as_time(value) or any(
        names_a_time(field.name) or (value.ordered and field.kind is Kind.EMPTY) for field in others
    )
    if others and suspect:
        raise InputError(
            f"only {value.label} holds numbers; if they are the values, give --column {value.position + 1}: "
            f"{_listing(table)}"
        )


def _named(table: Table, wanted: str, option: str) -> Field:
    forms: list[tuple[Callable[[str], str], str]] = [
        (str, wanted),
        (_folded, _folded(wanted)),
        (_without_unit, _folded(wanted)),
    ]
    for form, key in forms:
        found = [field for field in table.fields if key and form(field.name) == key]
        if len(found) == 1:
            return found[0]
        if found:
            numbers = " or ".join(str(field.position + 1) for field in found[:10])
            raise InputError(f"several columns are named {quoted(wanted)}; give {option} {numbers}")
    for field in table.fields:
        if wanted == str(field.position + 1):
            return field
    raise InputError(f"{option} {quoted(wanted)} names no column: {_listing(table)}")


def _listing(table: Table) -> str:
    def entry(field: Field) -> str:
        name = quoted(field.name) if field.name else str(field.position + 1)
        return name if field.kind is Kind.NUMBER else f"{name} ({field.kind.value})"

    fields = [field for field in table.fields if field.name or field.kind is not Kind.EMPTY]
    more = f" and {len(fields) - 30:,} more" if len(fields) > 30 else ""
    return f"the columns are {', '.join(map(entry, fields[:30]))}{more}{table.naming_hint}"
