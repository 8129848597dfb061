import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.growth.dates import read_dates


def read(text, order="dmy"):
    hours = read_dates(pd.Series([text], dtype="str")).hours(order)[0]
    return None if np.isnan(hours) else dt.datetime(1970, 1, 1) + dt.timedelta(seconds=round(hours * 3600))


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-04 14:05", "2026-03-04T14:05:00Z", "2026-03-04T15:05:00.000+0100", "2026-03-04 09:05:00 -05:00"),
        *("2026/3/4 14:05:00 UTC", "04/Mar/26 2:05 PM", "4/3/2026 2:05:00 pm", "04.03.2026, 14:05", "4-3-26 14.05"),
        *(
            "March 4th, 2026 at 2:05pm",
            "Mar 4, 2026, 9:05 AM EST",
            "Wed, 04 Mar 2026 14:05:00 GMT",
            "4 mars 2026 14h05",
        ),
        *("Wed Mar  4 14:05:00 UTC 2026", "Wednesday, March 4, 2026 2:05\u202fPM", "4. März 2026 15:05 MEZ"),
        *(
            "20260304T140500Z",
            "2026年3月4日 14:05",
            "1772633100",
            "1772633100000",
            "46085.58680555556",
            "14:05 04/03/2026",
        ),
        *("4 de marzo de 2026 14:05", "2026-03-04 19:35 GMT+5:30", "Mar 04, 2026 @ 14:05:00.000", "04MAR2026:14:05:00"),
    ],
)
def test_spellings_of_one_moment(text):
    assert read(text) == dt.datetime(2026, 3, 4, 14, 5)


@pytest.mark.parametrize(
    "text", ["", "soon", "4 March", "2026-02-30", "2026-13-01", "2026-03-04 25:00", "0026-03-04", "12", "4/3/2026 9:75"]
)
def test_what_is_no_date(text):
    assert read(text) is None


@given(
    st.datetimes(dt.datetime(1975, 1, 1), dt.datetime(2060, 1, 1)),
    st.sampled_from(["%Y-%m-%d %H:%M:%S", "%d/%b/%y %I:%M:%S %p", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%y %H:%M:%S", "%c"]),
)
def test_what_strftime_writes_is_read_back(moment, spelling):
    assert read(moment.strftime(spelling), "mdy" if spelling[1] == "m" else "dmy") == moment.replace(microsecond=0)
