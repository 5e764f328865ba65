"""The one door: what a run gets from Python, beside what the same file gets."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from tvp_core import InputError
from tvp_tvar import read_table
from tvp_tvar.inputs.checked import checked_run
from tvp_tvar.inputs.spectrum import low_pass_warning

RNG = np.random.default_rng(0)
Y = pd.DataFrame(signal.lfilter([1], [1, -0.5], RNG.normal(size=(4, 120))).T, columns=list("ABCD"))
BAD = np.isin(np.arange(120), [20, 21, 100])
DATES = pd.date_range("2001-01-01", periods=120)
MOTION = pd.DataFrame(RNG.normal(size=(120, 2)).cumsum(axis=0), columns=["x", "z"])


@pytest.mark.parametrize(
    "y",
    [
        Y.convert_dtypes(),
        Y.astype(str),
        Y.set_index(DATES),
        Y.set_index(DATES.to_period()),
        Y.assign(time=0.72 * np.arange(120), subject="s1", run=1, date=DATES),
        Y.to_dict("list"),
        Y.to_records(index=False),
        Y.to_xarray(),
        xr.DataArray(Y.values, {"region": list(Y)}, ("time", "region")),
        xr.DataArray(Y.values.T, {"region": list(Y)}, ("region", "time")).to_dataset(name="bold"),
    ],
)
def test_any_labelled_table_keeps_its_names(y):
    run = checked_run(y)
    assert run.names == list("ABCD") and not run.notes and not run.censored.any()
    np.testing.assert_allclose(run.values, Y)


@pytest.mark.parametrize(
    "censor",
    [
        BAD.astype(int).tolist(),
        BAD[None],
        pd.Series(BAD).sort_values(),
        pd.Series(BAD, dtype="boolean").shift(-1).shift(1),
        pd.DataFrame({"outlier": BAD.astype(float)}),
        pd.DataFrame(np.eye(120)[:, BAD]),
        xr.DataArray(BAD, dims="time"),
    ],
)
def test_any_form_of_mask_marks_the_same_scans(censor):
    run = checked_run(Y.mask(np.outer(BAD, [1, 0, 0, 1]) > 0, np.inf), censor)
    assert np.array_equal(run.censored, BAD) and not run.notes
    np.testing.assert_array_equal(run.values, Y.mask(pd.Series(BAD), axis=0))


def test_regressors_are_matched_by_label_and_a_difference_needs_no_first_row():
    changes = MOTION.diff().convert_dtypes().assign(unused=np.nan)
    run = checked_run(Y, regressors=changes.sample(frac=1, random_state=0))
    assert run.regressor_names == ["x", "z"] and "left out: unused" in run.notes[0]
    np.testing.assert_allclose(run.regressors, MOTION.diff().bfill())
    assert checked_run(Y, regressors=Y.mean(axis=1)).regressor_names == ["regressor1"]


@pytest.mark.slow
@given(st.sets(st.integers(1, 119), min_size=4, max_size=40), st.sampled_from([0, np.nan, -999]))
def test_filled_scans_are_censored_and_a_second_pass_changes_nothing(scans, filler):
    bad = np.isin(np.arange(120), [*scans, 1, 119])
    run = checked_run(np.where(bad[:, None], filler, 100 + Y), regressors=MOTION)
    assert np.array_equal(run.censored, bad) and "are censored: 2, " in run.notes[0]
    again = checked_run(run.values, run.censored, run.regressors)
    np.testing.assert_array_equal(again.values, run.values)
    assert np.array_equal(again.regressors, MOTION) and not again.notes


def test_zeros_that_are_data_stay():
    for y in (Y - Y.iloc[0], RNG.poisson(1, (120, 3)), Y.round()):
        assert not checked_run(y).censored.any()


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (Y.set_index(DATES)[::-1], {}, "index is not in order"),
        (Y.set_index(DATES.strftime("%d/%m/%Y"))[::-1], {}, "are not in order"),
        (xr.DataArray(Y.values, {"time": DATES[::-1]}, ("time", "roi")), {}, "not in order"),
        (Y.assign(date=DATES[::-1]), {}, "are not in order"),
        (Y.assign(time=RNG.permutation(120) * 0.72), {}, "does not rise"),
        (Y.assign(run=np.arange(120) // 60), {}, "stack several runs"),
        (pd.concat([Y, Y + 1], keys=[1, 2], names=["run", "scan"]), {}, "stack several runs"),
        (Y.assign(B=Y["B"].astype(object).mask(BAD, "?!")), {}, "'B', row 21: '.!' is not a"),
        (Y.assign(B=Y["B"].convert_dtypes().mask(BAD)), {}, "'B', row 21: missing"),
        (signal.lfilter([1], [1, -0.8], RNG.normal(size=(60, 200))), {}, "pass y.T"),
        (np.ones((2, 60, 3)), {}, "three dimensions.* pass a list"),
        ("run.csv", {}, "read_table"),
        (Y, {"censor": ~BAD}, "117 of 120 .* inverted"),
        (Y, {"censor": np.flatnonzero(BAD)}, "If they are positions"),
        (Y, {"censor": MOTION["x"]}, "other values than 0"),
        (Y, {"censor": pd.Series(BAD, dtype="boolean").mask(BAD)}, "nan in row 21"),
        (Y, {"censor": pd.Series(BAD, DATES[::-1])}, "out of order"),
        (Y, {"regressors": MOTION[["x", "x"]]}, "regressors: two series are named 'x'"),
        (Y * 1j, {}, "not real numbers"),
        (Y, {"regressors": MOTION.diff(2)}, "regressors: series 'x', row 1"),
    ],
)
def test_what_cannot_be_read_is_named(y, options, message):
    with pytest.raises(InputError, match=message):
        checked_run(y, **options)


@pytest.mark.parametrize(
    ("y", "options", "note"),
    [
        (Y[~BAD], {}, "uneven steps"),
        (pd.concat([Y, Y + 1]), {}, "starts again at rows 121"),
        (Y.assign(E=np.nan), {}, "no value were left out: E"),
        (Y, {"censor": np.arange(120) < 70}, "may be inverted"),
    ],
)
def test_what_is_assumed_is_said(y, options, note):
    run = checked_run(y, **options)
    assert run.names == list("ABCD") and note in run.notes[0]


def test_a_mask_may_keep_one_condition_of_a_long_run():
    y, other = np.random.default_rng(1).normal(size=(400, 3)), np.arange(400) % 100 >= 20
    run = checked_run(y, other)
    assert np.array_equal(run.censored, other) and "marks 320 of 400" in run.notes[0]
    with pytest.raises(InputError, match="inverted"):
        checked_run(y, np.arange(400) >= 20)


def test_a_filter_is_seen_after_scrubbing():
    band = signal.butter(2, [0.01, 0.08], "band", fs=0.5, output="sos")
    y = signal.sosfiltfilt(band, RNG.normal(size=(300, 6)), axis=0)
    for scans in ([100, 101, 102, 200, 201, 202], RNG.choice(300, 15)):
        bad = np.isin(np.arange(300), scans)[:, None]
        for scrubbed in (y[~bad[:, 0]], y * ~bad, np.where(bad, np.nan, y)):
            assert "low-pass" in low_pass_warning(scrubbed)


@pytest.mark.filterwarnings("error")
def test_infinities_in_censored_scans_of_whole_numbers_raise_no_warning():
    censor = np.isin(np.arange(len(Y)), [4, 5])
    counts = (100 * Y).round().mask(pd.Series(censor), np.inf, axis=0)
    assert np.array_equal(checked_run(counts, censor).censored, censor)


@pytest.mark.filterwarnings("ignore:.*columns with no value")
@pytest.mark.parametrize("filler", [0.0, np.nan])
def test_an_empty_region_keeps_its_place_among_the_names(tmp_path, filler):
    y = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 4)), columns=list("abcd"))
    y["b"] = filler
    y.to_csv(tmp_path / "y.tsv", sep="\t", index=False, na_rep="n/a")
    for table in (y, read_table(tmp_path / "y.tsv")):
        run = checked_run(table, allow_empty=True)
        assert (run.names, run.all_names) == (list("acd"), list("abcd"))
        np.testing.assert_allclose(run.values, y[list("acd")])
        assert not run.censored.any()
