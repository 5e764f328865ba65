"""Tables as other programs write them. The files in cases/ are synthetic."""

from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import signal
from scipy.io import loadmat, savemat

from tvp_core import InputError, read_table
from tvp_tvar.inputs.spectrum import low_pass_warning
from tvp_tvar.inputs.tables.text import InputWarning
from workflow_scripts.sources import standardise

pytestmark = pytest.mark.filterwarnings("ignore::tvp_tvar.inputs.tables.text.InputWarning")

CASES = Path(__file__).parent / "cases"
NOISE = np.random.default_rng(0).normal(size=(200, 10))
SERIES = NOISE[:20, :3]


def cell(*items):
    array = np.empty((1, len(items)), dtype=object)
    for position, item in enumerate(items):
        array[0, position] = item
    return array


@pytest.mark.parametrize(
    ("name", "columns", "rows", "first_row", "note"),
    [
        ("fred_md.csv", ["A", "B"], 3, [101.2, 4.1], "line 2 was taken as units or codes"),
        ("fred_qd.csv", ["A", "B"], 3, [101.2, 4.1], "line 3 was taken as units or codes"),
        ("yr_mon.csv", ["A", "B"], 4, [0.3, 1.2], "'MON' counts like part of a date"),
        ("abide.1D", ["2001", "2002", "2101"], 4, [1.5, 2.1, 0.3], "taken as the column names"),
        ("xcpd_timeseries.tsv", ["A", "C"], 5, [0.1, 0.5], "were left out: "),
        ("roistats.1D", ["Mean_1", "Mean_2"], 3, [1.5, 2.1], ""),
    ],
)
def test_python_and_the_workflow_read_alike(extract, recwarn, name, columns, rows, first_row, note):
    frame = read_table(CASES / name)
    assert (list(frame), len(frame), frame.iloc[0].tolist()) == (columns, rows, first_row)
    assert note in " ".join(str(warning.message) for warning in recwarn)
    ((extracted, info),) = extract(kind="table", path=CASES / name).values()
    assert extracted.equals(frame) and note in " ".join(info["notes"])


def test_a_heart_rate_is_not_an_hour(tmp_path):
    frame = pd.DataFrame({"HR": (70 + 3 * NOISE[:, 0]).round(), "MON": NOISE[:, 1]})
    frame.assign(task=np.arange(200) // 20 % 2).to_csv(tmp_path / "t.csv", index=False)
    assert list(read_table(tmp_path / "t.csv")) == ["HR", "MON", "task"]


def test_regions_are_chosen_before_anything_is_checked(tmp_path, extract):
    source = {"kind": "table", "path": CASES / "xcpd_timeseries.tsv"}
    frame, info = extract(**source, regions=["C", "A"])["xcpd_timeseries"]
    assert list(frame) == ["C", "A"] and not info["notes"]
    with pytest.raises(InputError, match="column 'B': the value is missing"):
        extract(**source, regions=["A", "B"])
    rows = "".join(f"{t * t},{a},{b},5%,{a},\n" for t, (a, b, _) in enumerate(SERIES))
    (tmp_path / "t.csv").write_text(f"x,a,b,rate,twin,twin\n{rows}")
    assert np.array_equal(read_table(tmp_path / "t.csv", regions=["a", "b"]), SERIES[:, :2])


def test_a_header_settles_the_direction(tmp_path, extract):
    with pytest.warns(InputWarning, match="12 rows for 20 series. Choose fewer with `regions`"):
        assert read_table(CASES / "wide.1D").shape == (12, 20)
    extract(kind="table", path=CASES / "wide.1D")
    with pytest.raises(InputError, match="Choose fewer with `regions`") as refusal:
        standardise.main(tmp_path / "regions/wide.tsv", 1, False, tmp_path / "z.tsv")
    assert "transpose" not in str(refusal.value).replace(str(tmp_path), "")
    frame, _ = extract(kind="table", path=CASES / "wide.1D", regions=[3, 1])["wide"]
    assert frame.iloc[0].tolist() == [0.78, 1.23]


def test_regions_in_rows_are_refused(tmp_path):
    right = read_table(CASES / "regions_in_rows.csv", transpose=True)
    assert right.shape == (40, 60)
    with pytest.raises(InputError, match="smooth along its rows.*`transpose`"):
        read_table(CASES / "regions_in_rows.csv")
    shared = NOISE[:40, 1:2]
    white = pd.DataFrame(NOISE.reshape(40, 50) + 3 * shared)
    for sign, frame in (
        ("smooth along its rows", right + shared),
        ("level of its own in each row", white + 100 * NOISE[:50, 0]),
        ("rows of one mean", white - white.mean()),
    ):
        frame.T.reset_index(drop=True).to_csv(tmp_path / "t.csv")
        with pytest.raises(InputError, match=f"{sign}.*`transpose`"):
            read_table(tmp_path / "t.csv")
        np.save(tmp_path / "t.npy", frame.iloc[:, :30])
        assert read_table(tmp_path / "t.npy").shape == (40, 30)


def test_real_regions_in_rows_are_refused(tmp_path, real_data):
    raw = pd.read_csv(real_data / "wehbe-subject1/sub-1_run-1.tsv", sep="\t")
    for frame in (raw[:60], (raw[:60] - raw[:60].mean()) / raw[:60].std()):
        np.save(tmp_path / "t.npy", frame.T)
        with pytest.raises(InputError, match="`transpose`"):
            read_table(tmp_path / "t.npy")
    np.save(tmp_path / "t.npy", raw)
    assert read_table(tmp_path / "t.npy").shape == raw.shape


def test_band_passed_series_are_told_their_rank(tmp_path, extract):
    extract(kind="table", path=CASES / "bandpassed.txt")
    with pytest.raises(InputError, match="rank 12.*filter"):
        standardise.main(tmp_path / "regions/bandpassed.tsv", 1, False, tmp_path / "z.tsv")


@pytest.mark.parametrize(("order", "cut"), [(2, 0.16), (5, 0.07), (5, 0.2), (5, 0.3)])
def test_a_low_pass_filter_is_seen(tmp_path, extract, order, cut):
    filtered = signal.sosfiltfilt(signal.butter(order, cut, fs=1, output="sos"), NOISE, axis=0)
    np.savetxt(tmp_path / "t.txt", 500 + filtered, fmt="%.3f")
    assert "low-pass" in extract(kind="table", path=tmp_path / "t.txt")["t"][1]["notes"][0]
    with pytest.warns(InputWarning, match="low-pass"):
        read_table(tmp_path / "t.txt")
    filtered[[30, 150]] = np.nan
    assert low_pass_warning(filtered)


def test_slow_series_do_not_pass_for_filtered():
    for poles in ([1], [1, -0.95], [1, -1], [1, -1.2, 0.5], [1, 0.9]):
        for rows in (40, 200):
            series = signal.lfilter([1], poles, NOISE[:rows], axis=0)
            assert not low_pass_warning(series + np.arange(rows)[:, None])


def test_mat_files(tmp_path):
    def read(variables, **options):
        savemat(tmp_path / "t.mat", variables)
        return read_table(tmp_path / "t.mat", **options)

    dparsf = CASES / "roisignals.mat"
    assert np.array_equal(read_table(dparsf), loadmat(dparsf)["ROISignals"])
    with pytest.warns(InputWarning, match="stacks 2 subjects"):
        assert np.array_equal(
            read({"ts": SERIES, "net": np.ones((2, 3, 3)), "Nsubjects": 2}), SERIES
        )
    two = {"fc": np.eye(3), "run": {"tc": SERIES.T}, "tr": 2}
    with pytest.raises(InputError, match=r"fc \(3 by 3\), run.tc \(3 by 20\). Set `variable`"):
        read(two)
    assert np.array_equal(read(two, variable="run.tc", transpose=True), SERIES)
    conn = {
        "data": cell(SERIES[:, :1], NOISE[:20, 1:6], SERIES[:, 2:]),
        "names": cell("PCC", "White Matter", "MPFC"),
        "xyz": cell(*np.eye(3)),
    }
    assert read(conn).equals(pd.DataFrame(SERIES, columns=["PCC", "White Matter", "MPFC"]))
    with pytest.raises(InputError, match="holds no matrix"):
        read({"subjects": cell(SERIES, SERIES)})
    (tmp_path / "t.mat").write_bytes(dparsf.read_bytes()[:200])
    with pytest.raises(InputError, match="t.mat is not a readable MAT file"):
        read_table(tmp_path / "t.mat")


def test_mat_files_of_version_7_3(tmp_path):
    def put(name, values, kind):
        file.create_dataset(name, data=np.transpose(values)).attrs["MATLAB_class"] = np.bytes_(kind)
        return file[name].ref

    path = tmp_path / "t.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        put("ts", SERIES, "double")
        regions = [put(f"#refs#/{j}", SERIES[:, [j]], "double") for j in range(3)]
        names = [put(f"#refs#/{n}", np.uint16([[ord(n), ord("é")]]), "char") for n in "abc"]
        for name, references in (("data", regions), ("names", names)):
            put(name, np.array([references], dtype=h5py.ref_dtype), "cell")
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")
    expected = pd.DataFrame(SERIES, columns=["aé", "bé", "cé"])
    assert read_table(path).equals(expected) and read_table(path, variable="ts").equals(expected)


def test_names_for_a_table_without_a_header(tmp_path):
    pd.DataFrame(SERIES).to_csv(tmp_path / "t.csv", header=False)
    for names in (["a", "b", "c"], ["scan", "a", "b", "c"]):
        frame = read_table(tmp_path / "t.csv", names=names, regions=["c", "a"])
        assert list(frame) == ["c", "a"] and np.array_equal(frame, SERIES[:, [2, 0]])
    with pytest.raises(InputError, match="has 3 series, but `names` has 2"):
        read_table(tmp_path / "t.csv", names=["a", "b"])
