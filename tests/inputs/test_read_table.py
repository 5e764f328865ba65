"""A table reads as the clean file does, or the error says why it cannot."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tvp_core import InputError, read_table
from tvp_tvar.inputs.tables import cells, text
from tvp_tvar.inputs.tables.text import InputWarning

pytestmark = pytest.mark.filterwarnings("ignore::tvp_tvar.inputs.tables.text.InputWarning")

VALUES = (np.random.default_rng(0).normal(size=(12, 3)) * [1, 10, 3000]).round(4)
CLEAN = pd.DataFrame(VALUES, columns=["Région A", "b", "c"])
CSV = CLEAN.to_csv(index=False)
BARE = CLEAN.to_csv(index=False, header=False)
DAYS = pd.date_range("2023-12-25", periods=12)


def with_column(name, values, **options):
    return pd.concat([pd.Series(values, name=name), CLEAN], axis=1).to_csv(index=False, **options)


def with_cell(cell, row=4, column=1, **options):
    frame = CLEAN.astype(object)
    frame.iloc[row, column] = cell
    return frame.to_csv(index=False, **options)


@pytest.fixture
def read(tmp_path):
    def read(content, name="table.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(tmp_path / name, **options)

    return read


SAME = {
    **{name: CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "decomposed accent": CSV.replace("é", "e\u0301"),
    "old Mac lines": CSV.replace("\n", "\r"),
    "Windows lines": CSV.replace("\n", "\r\n"),
    "padded": CSV.replace(",", " , "),
    "tabs": CSV.replace(",", "\t"),
    "spaces": CLEAN.to_csv(index=False, sep=" "),
    "declared separator": "sep=:\n" + CSV.replace(",", ":"),
    "semicolons and decimal commas": CLEAN.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": CLEAN.to_csv(index=False, decimal=","),
    "spaces and decimal commas": with_column("date", DAYS, sep=" ", decimal=","),
    "thousands": CLEAN.to_csv(index=False, float_format="{:,.4f}".format),
    "typographic minus": CSV.replace("-", "−"),
    "title": "Resting state, wave 2\nTR,2.0\n\n" + CSV,
    "padded title": "My study,,\n,,\n" + CSV,
    "empty rows": CSV.replace("\n", "\n\n,,\n"),
    "trailing separators": CSV.replace("\n", ",,\n"),
    "comments": '# a "quote\n' + CSV + "# end\n",
    "commented header": "# " + CSV,
    "closing note": CSV + "\nSource: our scanner\n",
    "units": CSV.replace("\n", "\nmV,mV,mV\n", 1),
    "units in brackets": CSV.replace("\n", "\n(a),[b],%\n", 1),
    "dashes for units": with_column("date", DAYS).replace("\n", "\n,-,-,-\n", 1),
    "dashes under every name": CSV.replace("\n", "\n-,-,-\n", 1),
    "units under a date": with_column("date", DAYS).replace("\n", "\nISO,tons,feet,ells\n", 1),
    "commented units": "# " + CSV.replace("\n", "\n# mV,s,Hz\n", 1),
    "a row of multipliers": with_column("on", DAYS).replace("\n", "\nScale:,0.1,1,1e3\n", 1),
    "quarters": with_column("QTR", [3, 4, 1, 2] * 3),
    "months in German": with_column("Monat", np.roll(range(1, 13), 3)),
    "years of two digits": with_column("YY", [98] * 4 + [99] * 4 + [0] * 4),
    "pandas index": CLEAN.to_csv(),
    "R row names": CLEAN.set_axis(range(1, 13)).to_csv(index_label=False),
    "ISO dates": with_column("date", DAYS),
    "US dates": with_column("when", DAYS.strftime("%m/%d/%Y")),
    "named months": with_column("when", DAYS.strftime("%b %d, %Y")),
    "compact dates": with_column("Date", DAYS.strftime("%Y%m%d")),
    "seconds": with_column("Time (s)", np.arange(12) * 0.72),
    "oddly named counter": with_column("Messung", np.arange(12) + 5),
}


@pytest.mark.parametrize("form", SAME)
def test_reads_as_the_clean_file(read, form):
    pd.testing.assert_frame_equal(read(SAME[form]), CLEAN, check_exact=True)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (BARE, ["y1", "y2", "y3"]),
        ("Title\n" + BARE, ["y1", "y2", "y3"]),
        ("# made by AFNI 3dmaskave\n" + BARE.replace(",", "   "), ["y1", "y2", "y3"]),
        (CLEAN.to_csv(header=False), ["y1", "y2", "y3"]),
        (pd.DataFrame(VALUES).to_csv(), ["0", "1", "2"]),
        (pd.DataFrame(VALUES).to_csv(index=False), ["0", "1", "2"]),
        (pd.DataFrame(VALUES, DAYS, [17, 53, 18]).to_csv(index_label="date"), ["17", "53", "18"]),
        ("# time series data\n# a b c\n" + BARE.replace(",", " "), ["a", "b", "c"]),
        (
            "Time series of three rates\nA/B A/C B/C\n" + BARE.replace(",", " "),
            ["A/B", "A/C", "B/C"],
        ),
        ("NA,EU,T\n" + BARE, ["NA", "EU", "T"]),
    ],
)
def test_names(read, content, names):
    pd.testing.assert_frame_equal(read(content), CLEAN.set_axis(names, axis=1), check_exact=True)


REFUSED = {
    r"row 5 \(line 6\), column 'b': the value is missing\.": with_cell(""),
    r"row 1 \(line 2\), column 'Région A': the value is missing": with_cell("#N/A", 0, 0),
    r"row 1 \(line 1\), column 'y2': the value is missing": with_cell("", 0, header=False),
    r"row 1 \(line 1\), column 'y1': the value is missing": with_cell("NaN", 0, 0, header=False),
    r"row 12 \(line 13\), column 'c': the value is missing": CSV[: CSV.rindex(",")],
    r"row 13 \(line 14\), column 'Région A'": with_column("date", DAYS) + "2024-01-06,,,1\n",
    "'1_0' is not a finite number": with_cell("1_0"),
    "'1e999' is not a finite number": with_cell("1e999"),
    "'1,5' has another decimal mark": with_cell("1,5"),
    "'5%' is not a finite number": with_column("rate", ["5%", "6%"] * 6),
    "line 6 has 4 values": with_cell("1|2").replace("|", ","),
    "more than one column is named 'b'": "b,b,c\n" + BARE,
    "column 2 has values but no name": "a,,c\n" + BARE,
    "lines 1 and 2 could both be the column names": "a,b,c\nx,y,z\n" + BARE,
    "may be column names or data": "17,53,18\n" + BARE,
    "comma may mark decimals or thousands": "a;b\n1,234;5,678\n7,100;2,000\n3,141;9,265\n",
    "likely transposed": CLEAN.T.to_csv(),
    "'Total' is a summary": with_column("date", DAYS) + "Total,1,2,3\n",
    "are not in order": with_column("date", DAYS[::-1]),
    "from 'Jan 05, 2024'": with_column("date", DAYS[::-1].strftime("%b %d, %Y")),
    "named like an index but does not rise": with_column("time", range(12, 0, -1)),
    "years are not in order": with_column("YR", [2001] * 6 + [2000] * 6),
    "'File' has several values": with_column("File", ["a.nii"] * 6 + ["b.nii"] * 6),
    r"row 13 \(line 14\), column 'Région A': the value is missing \('n/a'": CSV + "n/a,n/a,1\n",
    "it may be time": with_column("x", np.arange(12) ** 2),
    "stack several runs": with_column("run", [1] * 6 + [2] * 6),
    "line 1: the text is not UTF-8": ("Область,b,c\n" + BARE).encode("cp1251"),
    "line 14: the text is not UTF-8": CSV.encode() + b"\xe9",
    "not a text file": b"\xd0\xcf\x11\xe0" + bytes(100),
    "not a readable xlsx": b"PK\x03\x04 cut short",
    "no rows of numbers": "a,b,c\n",
    "is empty": " \n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals_name_the_file_and_the_cause(read, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        read(REFUSED[message])


def test_keywords_settle_each_ambiguity(read):
    assert read(CLEAN.T.to_csv(), transpose=True).equals(CLEAN)
    assert read(CLEAN.T.to_csv(index=False, header=False), transpose=False).shape == (3, 12)
    assert list(read("17,53,18\n" + BARE, header=True)) == ["17", "53", "18"]
    assert len(read("17,53,18\n" + BARE, header=False)) == 13
    assert read(REFUSED["it may be time"], index=["x"]).equals(CLEAN)
    assert list(read(REFUSED["it may be time"], index=[])) == ["x", *CLEAN]
    assert read(REFUSED["line 1: the text is not UTF-8"], encoding="cp1251").columns[0] == "Область"
    grouped = REFUSED["comma may mark decimals or thousands"]
    assert [read(grouped, decimal=mark).iloc[0, 0] for mark in ",."] == [1.234, 1234]


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (SAME["commented header"], "taken as the column names"),
        (SAME["cp1252"], "Windows-1252"),
        (SAME["oddly named counter"], "'Messung' rises in equal steps"),
        (with_column("scan", [*range(6), *range(8, 14)]), "uneven steps"),
        (with_column("condition", ["rest", "task"] * 6), "'condition' holds text"),
    ],
)
def test_assumptions_are_reported(read, content, note):
    with pytest.warns(InputWarning, match=note):
        assert read(content).equals(CLEAN)


def test_workbooks(read):
    def book(**sheets):
        content = io.BytesIO()
        with pd.ExcelWriter(content) as writer:
            for name, frame in sheets.items():
                frame.to_excel(writer, sheet_name=name, startrow=2, startcol=1)
        return content.getvalue()

    assert read(book(notes=pd.DataFrame({"a": ["Read me"]}), data=CLEAN.set_axis(DAYS))).equals(
        CLEAN
    )
    two = book(first=-CLEAN, second=CLEAN)
    assert read(two, worksheet="second").equals(CLEAN)
    with pytest.raises(InputError, match=r"\['first', 'second'\]. Set `worksheet`"):
        read(two)


def test_arrays(tmp_path):
    path = tmp_path / "y.npy"
    whole_top = np.vstack([[0, 1, 2], 100 * VALUES]).astype(int)
    for array in (VALUES.astype(np.float32), whole_top, CLEAN.to_records(index=False)):
        np.save(path, array)
        assert np.array_equal(read_table(path), pd.DataFrame(array))
    for array in (VALUES.astype(object), VALUES.astype(complex), VALUES[None]):
        np.save(path, array)
        with pytest.raises(InputError, match="y.npy"):
            read_table(path)


def test_macrodata_loses_only_its_calendar(read):
    macro = pytest.importorskip("statsmodels.datasets.macrodata").load().data
    for frame in (macro, macro.astype({"year": int, "quarter": int})):
        assert read(frame.to_csv(index=False)).equals(macro.drop(columns=["year", "quarter"]))


def test_limits(read, monkeypatch):
    with pytest.raises(InputError, match="past the limit"):
        read("1,2\n" * (2 * cells.MAX_ROWS + 2))
    with pytest.raises(InputError, match="past the limit"):
        read("1," * (cells.MAX_CELLS + 1))
    assert read(gzip.compress(CSV.encode()), "table.csv.gz").equals(CLEAN)
    monkeypatch.setattr(text, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="more than the limit"):
        read(gzip.compress(100 * CSV.encode()), "table.csv.gz")


@pytest.mark.slow
@settings(max_examples=100)
@given(
    seed=st.integers(0, 999),
    scale=st.sampled_from([1e-9, 1, 1e4]),
    series=st.integers(2, 6),
    sep=st.sampled_from(",;\t |"),
    decimal=st.sampled_from(".,"),
    header=st.booleans(),
    index=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-16"]),
)
def test_whatever_pandas_writes_comes_back(tmp_path_factory, seed, scale, series, **options):
    frame = pd.DataFrame(scale * np.random.default_rng(seed).normal(size=(20, series)))
    path = tmp_path_factory.getbasetemp() / "written.txt"
    frame.add_prefix("r").to_csv(path, **options)
    assert np.array_equal(read_table(path), frame)


@pytest.mark.slow
@settings(max_examples=300)
@given(st.lists(st.sampled_from([*'12,,;\t \n\n\n"#.-a', "1.5", "NA", "time"]), max_size=40))
def test_any_text_gives_finite_numbers_or_an_input_error(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "noise.csv"
    path.write_text("".join(pieces))
    try:
        frame = read_table(path)
    except InputError as error:
        assert "noise.csv" in str(error)
    else:
        assert frame.size and np.isfinite(frame.to_numpy()).all()


def test_names_that_a_workbook_holds_as_formulas_stay_names(tmp_path):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(9, 3)), columns=["a", "=b", "=1+1"])
    frame.to_excel(tmp_path / "table.xlsx")
    pd.testing.assert_frame_equal(read_table(tmp_path / "table.xlsx"), frame)
