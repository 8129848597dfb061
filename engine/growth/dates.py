"""Dates and times in the spellings that trackers and people use."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.errors import InputError, Option, Problem, quoted
from engine.numeric import Floats, Mask

Order = Literal["dmy", "mdy"]

# By the first three letters, in English, German, French, Spanish, Portuguese, Italian and Dutch.
_MONTHS = {
    word: number
    for number, words in enumerate(
        (
            *(
                "jan ene gen jän",
                "feb fév fev",
                "mar mär mrz mrt maa",
                "apr avr abr",
                "may mai mag mei",
                "jun juin giu",
            ),
            *("jul juil lug", "aug aoû aou ago", "sep set", "oct okt out ott", "nov", "dec dez déc dic"),
        ),
        start=1,
    )
    for word in words.split()
}
_ZONES = {
    name: hours
    for names, hours in (
        *(("z utc gmt wet", 0), ("cet mez bst west", 1), ("cest mesz eet", 2), ("eest msk", 3), ("sgt hkt", 8)),
        *(("jst kst", 9), ("aest", 10), ("aedt", 11), ("edt", -4), ("est cdt", -5), ("cst mdt", -6), ("mst pdt", -7)),
        ("pst", -8),
    )
    for name in names.split()
}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-])(\d\d?):?(\d\d)?(?: .*)?")
# Arrow compiles a pattern on every call, and one with all of Unicode's letters would take longer than the reading.
_LETTER = "[a-zà-ÿ]"
_PART = rf"\d{{1,4}}|{_LETTER}{{3,10}}"
_CLOCK = r"(?P<hour>\d\d?)(?:[:h.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?|\s?(?P<sharp>[ap])\.?m\.?)"
_CLOCK += r"\s?(?:(?P<half>[ap])\.?m\.?)?"
_MOMENT = (
    rf"^(?P<first>{_PART})[-/.,\s]+(?P<middle>{_PART})[-/.,\s]+(?P<last>\d{{1,4}})\.?"
    rf"(?:(?:t|[,\s_-]+(?:at |um |à |@ )?){_CLOCK}(?: uhr)?)?\s?(?P<zone>[a-z(+-][a-z()+\-:\d\s/]*)?$"
)
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+"
# Rare spellings, each with its usual form. They are tried only on cells that did not match.
_RESPELLINGS = (
    (r"[\x{a0}\x{202f}]", " "),
    (rf"{_WEEKDAY}|^[a-z]{{2}}[.,]+\s+", ""),
    (r"(\d)(?:st|nd|rd|th|er)\b", r"\1"),
    (r" (?:of|de) ", " "),
    (r"[年月]", "-"),
    (r"日", ""),
    (r"^((?:19|20)\d\d)(\d\d)(\d\d)(?:[t_ -]?(\d\d):?(\d\d):?(\d\d)?)?", r"\1-\2-\3 \4:\5:\6"),
    (r" ::$|:$", ""),
    (r"^(\d\d?)([a-z]{3})(\d{4}|\d\d)(?::|\b)", r"\1 \2 \3 "),
    (r"^([a-z]{3} +\d\d?) ([\d:]+)( \S+)? (\d{4})$", r"\1 \4 \2\3"),
    (r"^(\d\d?:[\d:]+(?: ?[ap]m)?),? (.+)$", r"\2 \1"),
)
_EXCEL_EPOCH_DAYS = 25_569
FEWEST_PERIODS = 3
_YEARS = (1970, 2199)
_ORDERS = (Option("Day first", setting=("dates", "dmy")), Option("Month first", setting=("dates", "mdy")))
MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


@dataclass(frozen=True, eq=False)
class Dates:
    """A column, before the order of day and month is known. Every number is NaN where the cell is no date."""

    texts: pd.Series
    year: Floats
    first: Floats
    second: Floats
    """Day and month in the cell's order where `is_numeric`, and otherwise month and day."""
    is_numeric: Mask
    clock: Floats
    """Hours since midnight, less the zone's offset. NaN without a time of day."""
    has_zone: Mask

    def hours(self, order: Order | None) -> Floats:
        """Since 1970, with midnight for a missing time of day."""
        is_swapped = self.is_numeric & (order == "dmy")
        month, day = np.where(is_swapped, self.second, self.first), np.where(is_swapped, self.first, self.second)
        is_date = (month >= 1) & (month <= 12) & (day >= 1) & (self.year >= _YEARS[0]) & (self.year <= _YEARS[1])
        months = np.where(is_date, (self.year - 1970) * 12 + month - 1, 0).astype("datetime64[M]")
        starts, ends = (each.astype("datetime64[D]").astype(float) for each in (months, months + 1))
        return np.where(is_date & (day <= ends - starts), (starts + day - 1) * 24 + np.nan_to_num(self.clock), np.nan)


def read_dates(texts: pd.Series) -> Dates:
    cells = pc.utf8_lower(pa.array(texts.tolist() if len(texts) < 50 else texts, pa.large_string()))
    cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
    parts = pc.extract_regex(cells, _MOMENT)
    # "Wed Mar 4 14:05 2026" matches too, with its weekday for a month.
    is_unmatched = pc.or_(parts.is_null(), pc.match_substring_regex(cells, _WEEKDAY))
    if (is_odd := pc.and_(is_unmatched, pc.not_equal(cells, ""))).true_count:
        odd = _from_numbers(cells.filter(is_odd))
        for pattern, usual in _RESPELLINGS:
            odd = pc.replace_substring_regex(odd, pattern, usual)
        parts = pc.extract_regex(pc.replace_with_mask(cells, is_odd, odd), _MOMENT)
    fields = dict(zip((each.name for each in parts.type), parts.flatten(), strict=True))
    first, middle, last = (_each(fields[name], _number) for name in ("first", "middle", "last"))
    # A month's name is held as its negative number.
    is_year_first, is_month_first = (first > 31) | (_each(fields["first"], _digits) > 2), first < 0
    year = np.where(is_year_first, first, np.where(last < 100, last + np.where(last < 70, 2000, 1900), last))
    month_first = np.abs(np.where(is_year_first | (middle < 0), middle, first))
    day_second = np.where(is_year_first, last, np.where(middle < 0, first, middle))
    offset = _each(fields["zone"], _offset)
    is_known = ~np.isnan(offset)
    if not is_known.any() and len(pc.unique(fields["zone"]).drop_null()) == 1 and _is_name(fields["zone"]):
        # One zone throughout moves nothing.
        offset = np.zeros(len(offset))
    clock = _clock(fields)
    is_sound = ~np.isnan(offset) & ~np.isinf(clock)
    return Dates(
        texts,
        np.where(is_sound, year, np.nan),
        month_first,
        day_second,
        ~is_year_first & ~is_month_first & (middle > 0),
        np.where(is_sound, clock - offset, np.nan),
        is_known & (_each(fields["zone"], len) > 0),
    )


def look_like_dates(texts: pd.Series) -> bool:
    """A bare number could be anything, so it does not count."""
    dates = read_dates(texts)
    return bool(
        (~np.isnan(dates.year + dates.first + dates.second) & texts.str.contains(r"[-/:]|\..*\.| .* ")).mean() > 0.5
    )


def are_regular(texts: pd.Series) -> bool:
    """Whether they follow each other as days, weeks or months do."""
    dates = read_dates(texts.str.strip())
    gaps = (np.abs(np.diff(hours)) for hours in (dates.hours("dmy"), dates.hours("mdy")))
    return len(texts) >= FEWEST_PERIODS and any(each.min() > 0 and np.ptp(each) <= 0.11 * each.min() for each in gaps)


def times_of_day(texts: pd.Series) -> Floats:
    """In hours, where the cell holds only that. A workbook's times come as seconds."""
    cells = pc.utf8_lower(pa.array(texts.tolist(), pa.large_string()))
    parts = pc.extract_regex(cells, rf"^{_CLOCK}(?: uhr| utc| gmt|z)?$")
    clock = _clock(dict(zip((each.name for each in parts.type), parts.flatten(), strict=True)))
    seconds = _each(pc.extract_regex(cells, r"^(?P<seconds>[\d.]+) s$").flatten()[0], _number)
    return np.where(np.isfinite(clock), clock, np.where(seconds <= 86_400, seconds / 3600, np.nan))


def settle_order(columns: Sequence[tuple[Dates, str]], source: str, stated: Order | None) -> Order | None:
    """For one file, from its columns with their headings. None if no cell depends on it."""

    def first_cell(is_meant: Sequence[Mask]) -> tuple[Dates, str, int] | None:
        found = (
            (dates, heading, mask & dates.is_numeric) for (dates, heading), mask in zip(columns, is_meant, strict=True)
        )
        return next(((dates, heading, int(mask.argmax())) for dates, heading, mask in found if mask.any()), None)

    def problem(cell: tuple[Dates, str, int], message: str, **more: object) -> InputError:
        texts, index = cell[0].texts, cell[2]
        text = f"{quoted(texts.iloc[index])} {message}"
        return InputError(Problem(text, source, int(texts.index[index]), cell[1], **more))  # type: ignore[arg-type]

    day_first = first_cell([(d.first > 12) & (d.second <= 12) for d, _ in columns])
    month_first = first_cell([(d.second > 12) & (d.first <= 12) for d, _ in columns])
    if day_first and month_first:
        other = f"{quoted(day_first[0].texts.iloc[day_first[2]])} in row {day_first[0].texts.index[day_first[2]]}"
        raise problem(month_first, f"has the month first, but {other} has the day first. Write all dates alike.")
    if proof := day_first or month_first:
        order: Order = "dmy" if day_first else "mdy"
        if stated not in (None, order):
            message = f"has the {'day' if day_first else 'month'} first, but the other order is chosen."
            raise problem(proof, message, kind="setting", flag=f"--dates {order}", options=_ORDERS)
        return order
    if stated is None and (
        cell := first_cell([(d.first != d.second) & (d.first <= 12) & (d.first > 0) for d, _ in columns])
    ):
        one, other_number = int(cell[0].first[cell[2]]), int(cell[0].second[cell[2]])
        readings = f"{one} {MONTH_NAMES[other_number - 1]} or {other_number} {MONTH_NAMES[one - 1]}"
        message = f"could be {readings}. Say whether the day or the month comes first."
        raise problem(cell, message, kind="setting", flag="--dates dmy or --dates mdy", options=_ORDERS)
    return stated


def moment(hours: float) -> np.datetime64:
    return np.datetime64(round(hours * 3_600_000), "ms")


def _each(field: pa.Array, read: Callable[[str], float]) -> Floats:
    """A part of a date has few distinct values, so each is read once."""
    coded = field.dictionary_encode()
    values = np.array([*map(read, coded.dictionary.to_pylist()), np.nan], dtype=float)
    return values[coded.indices.fill_null(-1).to_numpy()]


def _number(text: str) -> float:
    if text[:1].isalpha():
        return -_MONTHS.get(text[:4], _MONTHS.get(text[:3], np.nan))
    return float(text.replace(",", ".")) if re.fullmatch(r"\d+(?:[.,]\d+)?", text) else np.nan


def _digits(text: str) -> int:
    return len(text) if text.isdigit() else 0


def _offset(zone: str) -> float:
    zone = zone.strip(" ()")
    if match := _OFFSET.fullmatch(zone):
        return (int(match[2]) + int(match[3] or 0) / 60) * (1 if match[1] == "+" else -1)
    return _ZONES.get(zone, np.nan) if zone else 0.0


def _is_name(zones: pa.Array) -> bool:
    return bool(re.fullmatch(r"\(?(?:[a-z]{1,4}t|[a-z]+/[a-z]+)\)?", zones.drop_null()[0].as_py()))


def _clock(fields: dict[str, pa.Array]) -> Floats:
    """In hours. Infinite for a time that does not exist."""
    hour, minute, second = (_each(fields[name], _number) for name in ("hour", "minute", "second"))
    half = sum(np.nan_to_num(_each(fields[name], lambda mark: " ap".index(mark or " "))) for name in ("half", "sharp"))
    clock = (
        np.where(half, hour % 12 + 12 * (half - 1), hour) + np.nan_to_num(minute) / 60 + np.nan_to_num(second) / 3600
    )
    return np.where((clock > 24) | (minute > 59) | (second >= 61) | ((hour > 12) & (half == 1)), np.inf, clock)


def _from_numbers(cells: pa.Array) -> pa.Array:
    """Spells out Excel's day numbers, and Unix times in seconds or milliseconds."""
    is_number = pc.match_substring_regex(cells, r"^(?:[3-6]\d{4}|1\d{9}|1\d{12})(?:[.,]\d+)?$")
    if not is_number.true_count:
        return cells
    numbers = pc.replace_substring(cells.filter(is_number), ",", ".").cast(pa.float64()).to_numpy()
    seconds = np.select(
        [numbers < 1e5, numbers < 1e11], [(numbers - _EXCEL_EPOCH_DAYS) * 86_400, numbers], numbers / 1000
    )
    texts = np.datetime_as_string(np.rint(seconds).astype("datetime64[s]"))
    spelled = [
        text[:10] if is_day else text.lower()
        for text, is_day in zip(texts, (numbers < 1e5) & (numbers % 1 == 0), strict=True)
    ]
    return pc.replace_with_mask(cells, is_number, pa.array(spelled, pa.large_string()))
