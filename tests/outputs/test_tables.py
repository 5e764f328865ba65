import shutil
import subprocess

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.outputs.made_up_run import AWKWARD, AWKWARD_LABEL
from workflow_scripts.common.files import read_tsv
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import read_shown, write_table

pytestmark = pytest.mark.slow

needs_latex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="needs pdflatex and pdftotext on the PATH",
)


def typeset(tex, folder):
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-jobname=out", tex]
    result = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    assert result.returncode == 0, result.stdout.decode(errors="replace")
    return subprocess.check_output(["pdftotext", "-layout", "out.pdf", "-"], cwd=folder, text=True)


def test_dic_table_has_knees_in_bold_with_errors_below(made_up):
    shown = read_shown(made_up / "tables/plain/dic.tex")
    assert shown.rows[0] == ["TVAR(2)", "900.0", "800.0", "700.0", "690.0"]
    assert shown.rows[1] == ["", *["(1.5)"] * 4]
    assert [shown.rows[row][column] for row, column in shown.bold] == ["700.0", "600.0"]
    latex = (made_up / "tables/plain/dic.tex").read_text()
    assert r"TVP-TVAR(2,1) & 850.0 & \textbf{600.0} & 580.0" in latex
    assert "Preset: made-up. Synthetic data." in latex
    assert "Warning" not in latex


def test_a_convergence_warning_marks_the_table_and_changes_no_number(made_up):
    plain, odd = (read_tsv(made_up / f"tables/{name}/dic.tsv") for name in ("plain", "odd"))
    pd.testing.assert_frame_equal(plain.drop(columns="warning"), odd.drop(columns="warning"))
    shown = read_shown(made_up / "tables/odd/dic.tex")
    assert [cell for row in shown.rows for cell in row if "†" in cell] == ["690.0†", "600.0†"]
    assert shown.warning.startswith("2 of 8 models fail")
    assert "chains disagree" in read_shown(made_up / "tables/odd/signals.tex").warning


def test_parameter_counts_are_averaged_at_each_knee(made_up):
    table = read_tsv(made_up / "tables/parameters.tsv").set_index("config")
    # 3 and 5 regions, 2 lags, 20 times; knees at ranks 3 and 2.
    assert table["tensor_parameters"].to_dict() == {"static": (24 + 36) / 2, "response": 172}
    assert table["full_var_parameters"].to_dict() == {"static": (18 + 50) / 2, "response": 680}
    assert table["times_selected"].to_dict() == {"static": 0, "response": 2}


def test_names_are_text_to_a_spreadsheet_and_read_back_unchanged(made_up):
    assert read_tsv(made_up / "tables/odd/regions.tsv")["name"].tolist() == AWKWARD
    for path in made_up.glob("tables/**/*.tsv"):
        cells = pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False).to_numpy().ravel()
        assert not [cell for cell in cells if cell.startswith("=")], path


@needs_latex
def test_every_table_compiles_in_a_manuscript_with_names_as_written(made_up, tmp_path):
    inputs = "".join(rf"\input{{{path}}}" for path in made_up.glob("tables/**/*.tex"))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{booktabs,graphicx,longtable}"
        rf"\begin{{document}}{inputs}\clearpage The end\end{{document}}"
    )
    text = typeset("paper.tex", tmp_path)
    for name in [*AWKWARD[:4], AWKWARD_LABEL, "[U+8133]", "The end"]:
        assert name in text.replace("’", "'")


@needs_latex
def test_a_table_longer_than_a_page_compiles_alone_with_any_character(tmp_path):
    characters = [chr(code) for code in [*range(1, 0x250), *range(0x370, 0x3D0), 0x2020, 0x1F9E0]]
    names = ["".join(characters[start : start + 6]) for start in range(0, len(characters), 6)]
    frame = pd.DataFrame({"name": ["[1]", "*", *names, "last row"]})
    write_table(frame, tmp_path / "t.tsv", tmp_path / "t.tex", "A\n\nB", Stamp("p", True, "100%"))
    text = typeset("t.tex", tmp_path)
    assert "last row" in text and "Warning: 100%" in text


@given(st.lists(st.text(), min_size=1, max_size=3), st.text())
def test_the_reports_read_back_any_text(tmp_path_factory, cells, caption):
    folder = tmp_path_factory.getbasetemp()
    frame = pd.DataFrame({"name": cells})
    write_table(frame, folder / "any.tsv", folder / "any.tex", caption, Stamp("p"))
    shown = read_shown(folder / "any.tex")
    assert (shown.rows, shown.caption) == (
        [[cell] for cell in cells],
        f"{caption} Preset: p.".strip(),
    )


def test_a_name_that_begins_with_a_digit_is_not_aligned_as_a_number(tmp_path):
    table = pd.DataFrame({"region": ["17Networks_LH_1"], "p": [1e-9], "interval": ["-1 to +2"]})
    write_table(table, tmp_path / "t.tsv", tmp_path / "t.tex", "", Stamp("made-up", True))
    assert read_shown(tmp_path / "t.tex").numeric == [False, True, True]
