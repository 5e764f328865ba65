import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.workflow.project import ROOT
from tvp_core import InputError
from tvp_tvar.shared.files import atomic_path
from workflow_scripts import chain_files
from workflow_scripts.chain_files import Chain, read_chain, write_chain
from workflow_scripts.common.files import read_series, read_tsv, write_tsv
from workflow_scripts.common.records import Format

TEXT = st.text("=+-@'\" \t\n1aN#é", min_size=1, max_size=5)
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@given(rows=st.lists(st.tuples(TEXT, NUMBERS), min_size=1, max_size=4))
@example(rows=[("NA", 0.1), ("01", -1.0), ("'=a", 0.0), ("-1", 0.0)])
def test_tables_round_trip(folder, rows):
    write_tsv(pd.DataFrame(rows, columns=["name", "value"]), folder / "table.tsv")
    assert list(read_tsv(folder / "table.tsv").itertuples(index=False, name=None)) == rows


@given(names=st.lists(TEXT, min_size=2, max_size=2, unique=True), row=st.tuples(NUMBERS, NUMBERS))
def test_series_round_trip(folder, names, row):
    write_tsv(pd.DataFrame([row], columns=names), folder / "series.tsv")
    values, read_names = read_series(folder / "series.tsv")
    assert (values.tolist(), read_names) == ([list(row)], names)


def test_a_spreadsheet_would_run_no_cell(tmp_path):
    write_tsv(
        pd.DataFrame({"=a": ["@b", "+c", "-d", " =e", "\r=f", "-1.5"]}), tmp_path / "table.tsv"
    )
    lines = (tmp_path / "table.tsv").read_text().splitlines()
    assert lines == ["'=a", "'@b", "'+c", "'-d", "' =e", "\"'", '=f"', "-1.5"]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "result.txt"
    path.write_text("old")
    with pytest.raises(OSError, match="disk full"), atomic_path(path) as partial:
        partial.write_text("half")
        raise OSError("disk full")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def write_small_chain(path):
    traces = {"deviance": np.arange(50.0)}
    write_chain(Chain({"rank": 2}, 1.0, {"c1": 3.0}, {"c1": 1.0}, {}, traces, {}, {}), path)


@given(share=st.floats(0, 0.999))
def test_a_chain_file_cut_anywhere_is_refused(folder, share):
    path = folder / "chain-1.npz"
    write_small_chain(path)
    assert read_chain(path, {"rank": 2}).traces["deviance"][-1] == 49
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=r"chain-1\.npz is truncated"):
        read_chain(path)


def test_another_format_version_is_refused(tmp_path, monkeypatch):
    write_small_chain(tmp_path / "chain-1.npz")
    monkeypatch.setattr(chain_files, "CHAIN_FILES", Format(99))
    with pytest.raises(InputError, match=r"format version \d+, not 99"):
        read_chain(tmp_path / "chain-1.npz")


@pytest.mark.slow
def test_a_chain_job_imports_no_heavy_library_but_numba():
    script = (
        "import sys, tvp_core.fitting, workflow_scripts.fitting.run_chain;"
        "print({'pandas', 'matplotlib', 'snakemake', 'nilearn'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "set()\n"
