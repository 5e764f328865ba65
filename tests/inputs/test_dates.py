import numpy as np
import pandas as pd
import pytest

from tvp_tvar import read_table
from tvp_tvar.inputs.checked import checked_run
from tvp_tvar.inputs.dates import date_labels, dates_of, later_dates

ROWS = 40
QUARTERS = pd.date_range("1959-01-01", periods=ROWS, freq="QS")
MONTHS = pd.date_range("1959-01-01", periods=ROWS, freq="MS")
DAYS = pd.bdate_range("1999-01-25", periods=ROWS)
YEARS = pd.date_range("1959-01-01", periods=ROWS, freq="YS")
HOURS = pd.date_range("2020-03-01", periods=ROWS, freq="h")


def series():
    return pd.DataFrame(np.random.default_rng(0).normal(size=(ROWS, 3)), columns=list("abc"))


@pytest.mark.parametrize(
    ("dates", "columns"),
    [
        (QUARTERS, {"year": QUARTERS.year * 1.0, "quarter": QUARTERS.quarter * 1.0}),
        (QUARTERS, {"Year": QUARTERS.year, "Quarter": "Q" + QUARTERS.quarter.astype(str)}),
        (QUARTERS, {"date": QUARTERS.to_period("Q").astype(str)}),
        (QUARTERS, {"date": [f"Q{d.quarter} {d.year}" for d in QUARTERS]}),
        (QUARTERS, {"date": [f"{d.year}:{d.quarter}" for d in QUARTERS]}),
        (QUARTERS, {"time": QUARTERS.year + (QUARTERS.quarter - 1) / 4}),
        (MONTHS, {"year": MONTHS.year, "month": MONTHS.strftime("%B")}),
        (MONTHS, {"sasdate": [f"{d.month}/1/{d.year}" for d in MONTHS]}),
        (MONTHS, {"date": MONTHS.strftime("%d.%m.%Y")}),
        (MONTHS, {"date": MONTHS.strftime("%YM%m")}),
        (MONTHS, {"date": MONTHS.strftime("%b %Y")}),
        (MONTHS, {"date": MONTHS.strftime("%Y%m").astype(int)}),
        (DAYS, {"date": DAYS}),
        (DAYS, {"Date": DAYS.strftime("%d/%m/%Y")}),
        (DAYS, {"Date": DAYS.strftime("%m/%d/%y")}),
        (DAYS, {"date": DAYS.strftime("%Y%m%d").astype(int)}),
        (DAYS, {"year": DAYS.year, "month": DAYS.month, "day": DAYS.day}),
        (YEARS, {"year": YEARS.year}),
        (HOURS, {"timestamp": HOURS.tz_localize("Europe/Berlin")}),
    ],
)
@pytest.mark.filterwarnings("ignore::tvp_tvar.inputs.tables.text.InputWarning")
def test_dates_are_found_in_a_frame_its_index_and_its_file(tmp_path, dates, columns):
    table = pd.DataFrame(columns).join(series())
    table.to_csv(tmp_path / "y.csv", index=False)
    read = read_table(tmp_path / "y.csv")
    pd.testing.assert_frame_equal(read, series())
    for y in (table, table.set_index(list(columns)), read):
        assert list(dates_of(y)) == list(dates)
        assert checked_run(y).names == list("abc")


def test_periods_and_labelled_arrays_have_dates():
    y = series().set_axis(QUARTERS.to_period("Q"))
    assert list(dates_of(y)) == list(QUARTERS)
    assert list(dates_of(y.set_axis(DAYS).rename_axis("time").to_xarray())) == list(DAYS)


def test_scans_have_no_dates():
    clock = pd.date_range("2020-01-01 10:00", periods=ROWS, freq="2s").strftime("%H:%M:%S")
    for time in (2.0 * np.arange(ROWS), 1600 + 2.0 * np.arange(ROWS), clock):
        assert dates_of(series().assign(time=time)) is None
    assert dates_of(series()) is None
    assert dates_of(series().to_numpy()) is None


def test_a_files_dates_follow_its_rows(tmp_path):
    series().set_axis(DAYS).to_csv(tmp_path / "y.csv")
    y = read_table(tmp_path / "y.csv")
    assert list(dates_of(y.diff().dropna())) == list(DAYS[1:])
    assert list(dates_of(y[:30])) == list(DAYS[:30])
    assert dates_of(y.diff().dropna().reset_index(drop=True)) is None
    assert dates_of(y[::-1]) is None


def test_the_workflow_keeps_the_dates_of_the_rows_that_it_keeps(tmp_path, extract):
    from workflow_scripts.sources.region_files import read_regions

    series().set_axis(DAYS).to_csv(tmp_path / "y.csv")
    extract(kind="table", path=tmp_path / "y.csv", drop_scans=[2, 1])
    y = read_regions(tmp_path / "regions/y.tsv", tmp_path / "regions/y.json").y
    assert list(dates_of(y)) == list(DAYS[2:-1])


@pytest.mark.parametrize(
    ("dates", "label"),
    [
        (QUARTERS, "1959Q1"),
        (MONTHS, "1959-01"),
        (YEARS, "1959"),
        (DAYS.delete(10), "1999-01-25"),
        (HOURS, "2020-03-01 00:00"),
    ],
)
def test_dates_are_continued_and_written_by_their_calendar(dates, label):
    assert list(later_dates(pd.DatetimeIndex(dates[:-7].to_numpy()), 7)) == list(dates[-7:])
    assert date_labels(dates)[0] == label
