"""The settings of the failure history."""

from dataclasses import replace

from engine.growth.selection import filter_options
from engine.growth.window import HOURS_PER_WEEK, SINCE, UNTIL
from engine.tables.spec import Column, Kind
from reliscope.declaration import Setting


def _filter(name: str, label: str, meaning: str) -> Setting:
    column = Column(name, label, Kind.TEXT, f'{meaning} Each reads "Heading: value", as in "Severity: High".')
    return Setting(column, options=filter_options, several=True, placeholder="Choose values")


TARGET_RATE = Setting(
    Column(
        "target_rate",
        "Target rate",
        Kind.RATE,
        "The most failures that you accept, such as 2 a month or 1 per 1000 h. A bare number is per hour.",
        above_minimum=True,
    ),
    placeholder="such as 2 a month",
    verdict_only=True,
)
TARGET_AVAILABILITY = Setting(
    Column("target_availability", "Target availability", Kind.PROBABILITY, "For an outage log, such as 99.9%."),
    verdict_only=True,
    after_analysis=True,
)
WINDOW = (
    Setting(
        Column("since", SINCE, Kind.TEXT, "The first day that counts, such as 2026-01-05, or a running time."),
        placeholder="the first failure's day",
    ),
    Setting(
        Column(
            "until",
            UNTIL,
            Kind.TEXT,
            "The last day of the record, or its running time, such as 500 h. Quiet time at its end is evidence.",
        ),
        placeholder="the last row",
        follows_data=True,
    ),
)
ONLY = _filter("only", "Count only", "Rows with one of these values, in every column that is named.")
LEAVE_OUT = _filter("leave_out", "Leave out", "Rows with any of these values.")
DATES = Setting(
    Column(
        "dates",
        "Dates such as 03/04/2026",
        Kind.CHOICE,
        "Which comes first, where the file does not show it.",
        choices=(("dmy",), ("mdy",)),
    ),
    labels={"": "as the file shows", "dmy": "have the day first", "mdy": "have the month first"},
    follows_data=True,
)
CLOSED_IS_RESTORED = Setting(
    Column(
        "closed_is_restored",
        "A ticket was closed when its outage ended",
        Kind.YES_NO,
        "Only then is the time to close a ticket down time, which gives an MTTR and an availability.",
    ),
    default="no",
)
USE = (
    Setting(
        Column(
            "hours_per_week",
            "Hours of use a week",
            Kind.TIME,
            "Of one copy.",
            above_minimum=True,
            maximum=HOURS_PER_WEEK,
        ),
        placeholder="168",
    ),
    Setting(
        Column(
            "copies", "Copies in use", Kind.WHOLE, "How many copies report their failures here.", minimum=1, maximum=1e9
        ),
        placeholder="1",
    ),
    Setting(
        Column(
            "period",
            "A period lasts",
            Kind.TIME,
            "For counts whose heading does not say so, such as 2 weeks.",
            above_minimum=True,
        ),
        placeholder="as its heading says",
    ),
    Setting(
        Column(
            "ahead",
            "Forecast for",
            Kind.TIME,
            "In hours; 6 weeks works too. By the calendar if the record has one, and else in running time.",
            above_minimum=True,
        ),
        placeholder="a month, or a fifth of a short record",
    ),
)
TEST = (
    Setting(
        Column(
            "confidence",
            "Confidence",
            Kind.PROBABILITY,
            "Of a demonstration test, such as 90%.",
            required=True,
            minimum=0.5,
            maximum=0.999999,
        ),
        default="90%",
        after_analysis=True,
    ),
    Setting(
        Column(
            "allowed_failures", "Failures allowed", Kind.WHOLE, "In a demonstration test.", required=True, maximum=1e6
        ),
        default="0",
        after_analysis=True,
    ),
)
_IN_MENUS = (ONLY, LEAVE_OUT, DATES, CLOSED_IS_RESTORED, *USE, *TEST)
ALL = (TARGET_RATE, TARGET_AVAILABILITY, *WINDOW, *(replace(each, shown=lambda texts: False) for each in _IN_MENUS))
