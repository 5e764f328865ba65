"""Confounds, censored scans, regressors and events, and leaving out a run."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nilearn.glm.first_level import make_first_level_design_matrix
from nilearn.signal import clean

from tvp_core import InputError, read_table
from tvp_tvar.inputs.confounds import cleaned
from tvp_tvar.inputs.tables.text import InputWarning
from workflow_scripts.common.files import write_json
from workflow_scripts.sources import quality_figure, standardise
from workflow_scripts.sources.catalog import list_datasets
from workflow_scripts.sources.region_files import read_regions

RNG = np.random.default_rng(0)
SERIES = pd.DataFrame(RNG.normal(100, 1, (60, 3)), columns=["a", "b", "c"])
CONFOUNDS = pd.DataFrame(RNG.normal(size=(60, 3)), columns=["csf", "cosine00", "cosine01"]).assign(
    framewise_displacement=[np.nan] + [0.1] * 19 + [0.9] + [0.1] * 39,
    motion_outlier00=np.eye(60, dtype=int)[40],
)


@pytest.fixture
def run(tmp_path, extract, monkeypatch):
    """The one run s1 as the analysis gets it, with its description."""
    monkeypatch.chdir(tmp_path)
    CONFOUNDS.to_csv("s1-confounds.tsv", sep="\t", index=False, na_rep="n/a")

    def run(series=SERIES, gap="", **source):
        series.to_csv("s1-series.csv", index=False, na_rep=gap)
        _, info = extract(kind="table", path="{subject}-series.csv", **source)["sub-s1"]
        return read_regions(Path("regions/sub-s1.tsv"), Path("regions/sub-s1.json")), info

    return run


FILE = {"confounds_file": "{subject}-confounds.tsv"}


def test_a_table_is_cleaned_as_an_image_is(run):
    settings = {"high_pass": 0.01, "detrend": True}
    (y, censor, regressors, events), info = run(**FILE, confounds=["cos*", "csf"], tr=2, **settings)
    expected = clean(
        SERIES.values, confounds=CONFOUNDS.iloc[:, :3], t_r=2, standardize=None, **settings
    )
    np.testing.assert_allclose(y, expected, atol=1e-9)
    assert not censor.any() and regressors is None and not events and not info["notes"]
    with pytest.raises(InputError, match="Set `tr`"):
        run(high_pass=0.01)


def test_columns_of_the_table_itself_can_serve(run):
    (y, _, regressors, _), _ = run(SERIES.assign(I=CONFOUNDS["csf"]), regressors=["I"])
    np.testing.assert_allclose(y.join(regressors), SERIES.assign(I=CONFOUNDS["csf"]))
    (y, *_), _ = run(confounds=["c"])
    assert list(y) == ["a", "b"] and np.allclose(y.corrwith(SERIES["c"]), 0)


def test_what_is_asked_for_and_not_found_is_said(run):
    _, info = run(**FILE, confounds=["csf", "aroma*"])
    assert "matches 'aroma*'" in info["notes"][0]
    for source, message in (
        (FILE | {"confounds": ["csf", "cosine_*"]}, r"Did you mean `cosine\*`"),
        (FILE | {"confounds": ["CSF"]}, "Did you mean `csf`"),
        (FILE | {"confounds": ["wm"]}, "matches 'wm'"),
        (FILE, "Choose with `confounds`"),
        ({"regressors": ["I"]}, "`regressors`: no column"),
        ({"regressors": ["a"], "regions": ["a", "b"]}, "'a' cannot be in `regions`"),
        ({"regressor_files": ["{subject}-rate.txt"]}, "s1-rate.txt does not exist"),
        ({"events": "{subject}_{task}.tsv"}, "has no task label"),
        ({"censor": {"fd": 0.5}}, "no column framewise_displacement"),
        ({"censor": {"columns": ["a"]}}, "other values than 0"),
        (FILE | {"confounds": [], "censor": {"fd": 0.01}, "drop_scans": [1, 0]}, "all 59 scans"),
        ({"exclude": ["s2"]}, "no subject or data set is 's2'"),
    ):
        with pytest.raises(InputError, match=message):
            run(**source)


def test_censored_scans_keep_their_place_and_reach_nothing(run):
    source = FILE | {"confounds": ["csf"], "high_pass": 0.01, "tr": 2, "drop_scans": [2, 0]}
    source |= {"censor": {"fd": 0.5, "columns": ["motion_outlier*"]}, "regressors": ["cosine00"]}
    first, info = run(**source)
    assert info["censored"] == [18, 38] and info["notes"] == ["2 of 58 scans (3%) are censored."]
    assert len(first.y) == 58 and np.array_equal(first.y.isna().any(axis=1), first.censor)
    spoilt, confounds = SERIES.copy(), CONFOUNDS.copy()
    spoilt.loc[[0, 20, 40]] = [[np.nan, 0, 0], [1e9, np.nan, 0], [-5, 5, np.inf]]
    confounds.loc[[20, 40], ["csf", "cosine00"]] = [[np.nan, 1e6], [1e6, np.nan]]
    confounds.to_csv("s1-confounds.tsv", sep="\t", index=False, na_rep="n/a")
    second, _ = run(spoilt, **source)
    assert second.y.equals(first.y) and second.regressors.equals(first.regressors)
    with pytest.raises(InputError, match="2 of its 58 scans are censored.*needs an unbroken run"):
        standardise.main(Path("regions/sub-s1.tsv"), 1, False, Path("z.tsv"))


@given(st.sets(st.integers(0, 59), max_size=25), st.booleans())
def test_cleaning_with_gaps_is_least_squares_on_the_kept_scans(gaps, detrend):
    kept = ~np.isin(np.arange(60), list(gaps))
    confounds = CONFOUNDS[["csf", "motion_outlier00"]].to_numpy()
    design = np.column_stack([confounds, np.vander(np.arange(60), 1 + detrend)])[kept]
    y = SERIES.to_numpy()
    found = cleaned(np.where(kept[:, None], y, np.nan), confounds, ~kept, {}, None, detrend)
    expected = y[kept] - design @ np.linalg.lstsq(design, y[kept])[0]
    np.testing.assert_allclose(found[kept], expected, atol=1e-9)


def test_empty_rows_are_censored_scans(run):
    gapped = SERIES.drop([0, 7, 59]).reindex(range(60))
    for source in ({"gap": "n/a"}, {"censor": {"empty_rows": True}}):
        (y, *_), info = run(gapped, **source)
        assert info["censored"] == [0, 7, 59]
        np.testing.assert_allclose(y, gapped)
    assert read_table("s1-series.csv", empty_rows=True).equals(gapped)
    with pytest.warns(InputWarning, match="time closes up over lines 9. If they are censored"):
        assert len(read_table("s1-series.csv")) == 57


@pytest.mark.parametrize(
    ("program", "shift", "turn", "unit"), [("spm", 0, 3, 1), ("fsl", 3, 0, 1), ("afni", 3, 0, 57.3)]
)
def test_displacement_from_motion_parameters(run, program, shift, turn, unit):
    motion = np.zeros((60, 6))
    motion[10:, shift] += 0.4
    motion[20:, turn] += 0.008 * unit  # 0.4 mm
    motion[30:, [shift, turn]] -= [0.3, 0.006 * unit]
    np.savetxt("rp.txt", motion)
    _, info = run(confounds_file="rp.txt", confounds=[], censor={"fd": 0.5, "motion": program})
    assert info["censored"] == [30]


def test_regressor_files_are_named_and_aligned(run):
    rate, motion = RNG.normal(size=60), RNG.normal(size=(70, 2))
    np.savetxt("s1-rate.txt", rate)
    np.savetxt("s1-motion.txt", motion)
    source = {"regressor_files": ["{subject}-rate.txt", "{subject}-mot*"], "drop_scans": [1, 0]}
    with pytest.raises(InputError, match="70 rows, but its run has 60.*`align: end` .* first 10"):
        run(**source)
    for align, rows in (("end", motion[10:]), ("start", motion[:60])):
        (_, _, regressors, _), _ = run(**source, align=align)
        assert list(regressors) == ["rate", "motion_1", "motion_2"]
        assert np.array_equal(regressors, np.column_stack([rate, rows])[1:])
    (_, _, regressors, _), info = run(**source, align="end", confounds=["motion_*"])
    assert list(regressors) == ["rate"] and "left out: motion_1, motion_2" in info["notes"][0]


@pytest.mark.slow
def test_events_become_nilearns_regressors(run, tmp_path):
    table = pd.DataFrame(
        {"onset": [0, 20, 51, 500], "duration": [1, 10, 10, 1], "trial_type": list("xyxy")}
    )
    table.to_csv("events.tsv", sep="\t", index=False)
    source = {"events": "events.tsv", "tr": 2, "drop_scans": [3, 0]}
    (_, _, regressors, events), info = run(SERIES.drop(9).reindex(range(60)), "nan", **source)
    design = make_first_level_design_matrix(
        2.0 * np.arange(60), table[:3], "spm + derivative", None
    )
    assert list(regressors) == ["x", "x_derivative", "y", "y_derivative"]
    np.testing.assert_allclose(regressors, design[list(regressors)][3:], atol=1e-12)
    assert [tuple(event.values()) for event in events] == [(7, 5, "y"), (22.5, 5, "x")]
    assert "only 3 of 4 events" in info["notes"][1]
    files = [Path(f"regions/sub-s1.{end}") for end in ("tsv", "json", "png")]
    quality_figure.main({"kind": "table"}, [], *files[:2], "demo", files[2:])
    assert b"Censored scans are red. The task's events" in files[2].read_bytes()


def test_files_of_the_first_release_still_open(run):
    _, info = run()
    new_keys = ("format", "tr", "censored", "regressors", "events")
    write_json({key: value for key, value in info.items() if key not in new_keys}, "old.json")
    y, censor, regressors, events = read_regions(Path("regions/sub-s1.tsv"), Path("old.json"))
    assert y.shape == (60, 3) and not censor.any() and regressors is None and events == []


def test_labels_come_from_the_path_and_runs_can_be_left_out(tmp_path):
    for subject, run in (("sub-01", 1), ("sub-01", 2), ("p2", 1), ("p3", 1)):
        (tmp_path / subject).mkdir(exist_ok=True)
        SERIES.to_csv(tmp_path / subject / f"{subject}_r{run}.x.csv")
    (tmp_path / "p3/p3_r1.x.csv").write_bytes(b"\0\0broken")
    source = {"kind": "table", "path": f"{tmp_path}/{{subject}}/{{subject}}_r{{run}}.*"}

    def ids(*exclude):
        return [d.id for d in list_datasets({"sources": [source], "exclude": exclude}, tmp_path)]

    with pytest.raises(InputError, match="add sub-p3_run-1 to the list `data.exclude`"):
        ids()
    assert ids("sub-p3_run-1") == ["sub-p2_run-1", "sub-01_run-1", "sub-01_run-2"]
    assert ids("p3", 1) == ids("p3", "sub-01") == ["sub-p2_run-1"]


def test_real_confounds_table(run, real_data):
    path = real_data / "fmriprep-confounds/test-v21_desc-confounds_timeseries.tsv"
    table = pd.read_csv(path, sep="\t")
    source = {"confounds_file": path, "confounds": [], "regressors": ["rot_?", "framewise_*"]}
    (_, censor, regressors, _), _ = run(SERIES[:30], **source, censor={"columns": ["non_st*"]})
    assert np.flatnonzero(censor).tolist() == [0, 1, 2]
    assert list(regressors) == ["framewise_displacement", "rot_x", "rot_y", "rot_z"]
    np.testing.assert_allclose(regressors, table[list(regressors)].bfill())


def test_alice_with_its_stimulus_and_motion(tmp_path, extract, real_data):
    prefix = f"{real_data}/alice/{{subject}}"
    source = {"kind": "table", "path": f"{prefix}-timecourses.txt", "align": "end"}
    source |= {"regressor_files": [f"{prefix}-{name}.txt" for name in ("rate", "sndpwr", "motion")]}
    results = extract(**source, names=list("ABCDEF"), exclude=["sub-s[245]?", "sub-s3[!3]"])
    frame, info = results["sub-s18"]
    assert frame.shape == (362, 6) and info["subject"] == "s18" and not info["notes"]
    assert list(info["regressors"])[:3] == ["rate", "sndpwr", "motion_1"]
    motion = np.loadtxt(real_data / "alice/s18-motion.txt")
    assert info["regressors"]["motion_6"] == motion[10:, 5].tolist()
    with pytest.raises(InputError, match="'A' is constant.*add sub-s33 to the list `data.exclude`"):
        standardise.main(tmp_path / "regions/sub-s33.tsv", 1, False, tmp_path / "z.tsv")
