"""From the config's `data` section to data sets, and on to standardised series."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

from tvp_core import InputError
from workflow_scripts.common.files import read_tsv, write_tsv
from workflow_scripts.planning.checks import is_cleaned
from workflow_scripts.sources import standardise
from workflow_scripts.sources.catalog import list_datasets
from workflow_scripts.sources.dataset import safe_id
from workflow_scripts.sources.sample_sheet import read_sheet

FRAME = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 3)), columns=["a", "=b", "c"])


def listed(*sources):
    return list_datasets({"sources": list(sources)}, "results")


def test_the_papers_design_needs_no_files(tmp_path):
    datasets = listed({"kind": "study", "path": str(tmp_path), "regions": "paper"})
    assert len(datasets) == 32 and {dataset.series for dataset in datasets} == {27}
    assert [dataset.rows for dataset in datasets[:4]] == [325, 337, 264, 365]
    assert str(tmp_path) not in str(datasets[0].spec)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, False),
        ({"high_pass": 0.01}, True),
        ({"confounds": ["a"]}, True),
        ({"confounds_file": "motion.csv"}, True),
        ({"confounds_file": "motion.csv", "confounds": []}, False),
    ],
)
def test_the_prediction_check_knows_a_cleaned_run(tmp_path, monkeypatch, settings, expected):
    monkeypatch.chdir(tmp_path)
    for name in ("series.csv", "motion.csv"):
        FRAME.to_csv(name, index=False)
    (dataset,) = listed({"kind": "table", "path": "series.csv"} | settings)
    assert is_cleaned(dataset) == expected


def test_listing_loads_no_heavy_library():
    code = (
        "import sys; from workflow_scripts.sources.catalog import list_datasets;"
        "list_datasets({'sources': [{'kind': 'nitime'}, {'kind': 'study'}]}, 'out');"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pandas", "scipy", "nibabel", "nilearn", "numba"} & set(loaded)


def test_nitime_leaves_out_its_nuisance_signals(extract):
    frame, info = extract(kind="nitime")["nitime"]
    assert frame.shape == (250, 28) and frame["LCau"][0] == -7.39443 and not info["synthetic"]


def test_subject_1_tables_give_the_papers_regions(extract, real_data):
    path = real_data / "wehbe-subject1" / "sub-1_run-[12].tsv"
    results = extract(kind="table", path=path, regions="paper")
    frame, info = results["sub-1_run-2"]
    assert len(results) == 2 and frame.shape == (337, 27)
    assert (info["subject"], info["run"], info["label"]) == ("1", "2", "Subject 1, run 2")
    regions = {region["label"]: region for region in info["regions"]}
    assert regions["ST.R"]["description"] == "Right superior temporal gyrus"
    assert regions["SG.R"]["name"] == "SupraMarginal_R" and "SG.L" not in regions


def test_tables_with_one_name_in_two_folders(tmp_path, extract):
    for folder in ("it's $1", "b"):
        write_tsv(FRAME.assign(task="rest"), tmp_path / folder / "y.tsv")
    results = extract(
        kind="table", path=tmp_path / "*" / "y.tsv", regions=["c", "a"], drop_scans=[2, 3]
    )
    assert {info["label"] for _, info in results.values()} == {"it's $1_y", "b_y"}
    apart = listed(*({"kind": "table", "path": str(path)} for path in tmp_path.glob("*/y.tsv")))
    assert {dataset.id for dataset in apart} == set(results)
    frame, info = results["b_y"]
    assert (
        np.array_equal(frame, FRAME[["c", "a"]][2:-3]) and "'task' holds text" in info["notes"][0]
    )


@given(st.text(), st.text())
def test_ids_are_safe_and_distinct(one, other):
    assert re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]*", safe_id(one)) or not one
    assert (safe_id(one) == safe_id(other)) == (one == other)


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        ([{"kind": "table"}], "entry 1: .* needs `path`"),
        ([{"kind": "nitime"}, {"kind": "study", "atlas": "x"}], "entry 2: `atlas` is not for"),
        ([{"kind": "table", "path": "none/*.csv"}], "No file matches"),
        ([{"kind": "study", "subjects": [9]}], "subjects 1 to 8, not '9'"),
        ([{"kind": "nitime"}] * 2, "would both be the data set 'nitime'"),
    ],
)
def test_bad_sources(sources, message):
    with pytest.raises(InputError, match=message):
        listed(*sources)


@pytest.mark.parametrize(
    "content",
    [
        "subject,run,path\nZoé,01,a b.csv\n".encode("utf-16"),
        "Our runs;;\r\n\r\n Subject ;RUN;Path;mask;age\r\nZoé; 01;a b.csv;n/a;31\r\n;;\r\n".encode(
            "utf-8-sig"
        ),
        'path\tsubject\trun\n# left out\n"a b.csv"\t\x1b[32mZoé\x1b[0m\t01\n'.encode(),
    ],
)
def test_sample_sheet_forms(tmp_path, content):
    (tmp_path / "sheet.txt").write_bytes(content)
    rows = read_sheet(tmp_path / "sheet.txt")
    assert list(rows.values()) == [{"subject": "Zoé", "run": "01", "path": "a b.csv"}]


def test_sample_sheet_of_tables(tmp_path):
    write_tsv(FRAME, tmp_path / "runs" / "y.tsv")
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("subject,run,path\n=O'Neil & <co>,2.0,runs\\y.tsv\n")
    (dataset,) = listed({"kind": "sheet", "path": str(sheet)})
    assert (dataset.subject, dataset.run, dataset.rows) == ("=O'Neil & <co>", "2", 30)
    for text, message in (
        ("subject,path,confound\n", "line 1: the column 'confound' is unknown. Did you mean"),
        ("subject,path\n,runs/y.tsv\n", "line 2: the column `subject` is empty"),
        ("subject,path\na,runs/y.tsv,3\n", "line 2: a value stands under no column"),
        ("subject,path\na,gone.tsv\n", "line 2: .*gone.tsv does not exist"),
        ("subject,path,mask\na,runs/y.tsv,m.nii\n", "images only"),
    ):
        sheet.write_text(text)
        with pytest.raises(InputError, match=message):
            listed({"kind": "sheet", "path": str(sheet)})


@pytest.mark.parametrize("detrend", [False, True])
def test_standardising(tmp_path, detrend):
    raw = 500 + FRAME.add(np.arange(30), axis=0)
    write_tsv(raw, tmp_path / "raw.tsv")
    standardise.main(tmp_path / "raw.tsv", 4, detrend, tmp_path / "z.tsv")
    z = read_tsv(tmp_path / "z.tsv")
    expected = stats.zscore(signal.detrend(raw, axis=0) if detrend else raw, ddof=1)
    assert list(z) == list(FRAME)
    np.testing.assert_allclose(z, expected, atol=1e-10)
    # The later rows have no say in how the fitted ones are scaled.
    early = standardise.standardise(raw, detrend, fit_rows=20)[:20]
    np.testing.assert_allclose(early, standardise.standardise(raw[:20], detrend), atol=1e-10)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FRAME.assign(c=7.0), "'c' is constant"),
        (FRAME.assign(c=np.arange(30.0)), "'c' is a straight line"),
        (FRAME.assign(c=FRAME["a"] + np.arange(30)), "'c' is collinear with 'a'"),
        (FRAME[:5], "too few rows"),
    ],
)
def test_series_that_cannot_be_fitted(tmp_path, frame, message):
    write_tsv(frame, tmp_path / "sub-1.tsv")
    with pytest.raises(InputError, match=f"data set sub-1: .*{message}"):
        standardise.main(tmp_path / "sub-1.tsv", 4, True, tmp_path / "z.tsv")
