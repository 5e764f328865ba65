"""One table as TSV, for programs, and as LaTeX, for a manuscript."""

import json
import re
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from string import Formatter

import numpy as np
import pandas as pd

from tvp_tvar.shared.files import atomic_path
from workflow_scripts.common.files import write_tsv
from workflow_scripts.common.latex import escape
from workflow_scripts.common.stamp import Stamp

TableFiles = tuple[Path, Path]  # the TSV and the LaTeX
ROWS_ON_A_PAGE = 40
# Longer cells are prose, which wraps.
LONGEST_UNWRAPPED = 45

_OPENING = r"""% Compile this file alone, or \input it with booktabs, graphicx and longtable loaded.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\endtvptable{}\else
\documentclass{article}\usepackage[margin=2cm]{geometry}\usepackage{booktabs,graphicx,longtable}
\def\endtvptable{\end{document}}\begin{document}\fi"""
_RECORD = "%: "

# A cell that is empty, or begins with a number that is no part of a name such as 7Networks_LH.
_NUMBER = re.compile(r"[-+−(]?\d++(?![A-Za-z_]{2})|–$|$")


@dataclass(frozen=True)
class ShownTable:
    """A table as its reader sees it. The LaTeX file carries this in comments, for the reports."""

    caption: str
    warning: str
    header: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    bold: list[list[int]]


def format_cell(value: object) -> str:
    if value is None or value is pd.NA or (isinstance(value, float) and np.isnan(value)):
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating):
        return f"{value:.0f}" if abs(float(value)) >= 1000 else f"{value:.4g}"
    return str(value)


def formatted(frame: pd.DataFrame, columns: Mapping[str, str]) -> pd.DataFrame:
    """Return a table with a column for each header, from a template such as "{mean:.2f}
    ({se:.2f})".

    A cell stays empty where the template's first value is missing.
    """
    rows, shown = frame.to_dict("records"), {}
    for header, template in columns.items():
        (_, first, _, _), *_ = Formatter().parse(template)
        shown[header] = [None if pd.isna(row[first]) else template.format_map(row) for row in rows]
    return pd.DataFrame(shown)


def write_table(
    frame: pd.DataFrame,
    tsv: Path,
    tex: Path,
    caption: str,
    stamp: Stamp,
    bold: Collection[tuple[int, int]] = (),
    shown: pd.DataFrame | None = None,
) -> None:
    """Write `frame` at full precision to `tsv`, and `shown` (default: `frame`) to `tex`.

    `bold` holds (row, column) positions in `shown`. All text is plain, never markup.
    """
    origin = {"preset": stamp.preset, "synthetic": stamp.synthetic}
    if stamp.warning:
        origin["warning"] = stamp.warning
    write_tsv(frame.assign(**{k: v for k, v in origin.items() if k not in frame}), tsv)

    shown = frame if shown is None else shown
    rows = [list(map(format_cell, row)) for row in shown.itertuples(index=False, name=None)]
    table = ShownTable(
        caption=f"{caption} {stamp.origin}".strip(),
        warning=stamp.warning,
        header=[str(name) for name in shown.columns],
        numeric=[
            all(_NUMBER.match(row[column]) and len(row[column]) < 25 for row in rows)
            for column in range(shown.shape[1])
        ],
        rows=rows,
        bold=[[int(row), int(column)] for row, column in bold],
    )
    record = json.dumps(asdict(table))
    comments = [_RECORD + record[start : start + 2000] for start in range(0, len(record), 2000)]
    lines = [_OPENING, *_latex(table, stamp), r"\endtvptable", *comments, ""]
    with atomic_path(tex) as partial:
        partial.write_text("\n".join(lines), encoding="utf-8")


def read_shown(tex: Path) -> ShownTable:
    lines = tex.read_text(encoding="utf-8").split("\n")
    parts = [line.removeprefix(_RECORD) for line in lines if line.startswith(_RECORD)]
    return ShownTable(**json.loads("".join(parts)))


def _alignment(table: ShownTable) -> str:
    widths = [max(map(len, column)) for column in zip(table.header, *table.rows, strict=True)]
    prose = [width > LONGEST_UNWRAPPED for width in widths]
    # About 110 small characters fill a line; prose columns share what the others leave.
    taken = sum(width + 3 for width, wraps in zip(widths, prose, strict=True) if not wraps) / 110
    share = max(0.15, (0.92 - taken) / max(1, sum(prose)))
    return "".join(
        f"p{{{share:.2f}\\linewidth}}" if wraps else "r" if numeric else "l"
        for wraps, numeric in zip(prose, table.numeric, strict=True)
    )


def _latex(table: ShownTable, stamp: Stamp) -> list[str]:
    def line(cells: list[str], row: int) -> str:
        texts = (
            rf"\textbf{{{escape(cell)}}}" if [row, column] in table.bold else escape(cell)
            for column, cell in enumerate(cells)
        )
        return " & ".join(texts) + r" \\"

    caution = rf" \textbf{{{escape(stamp.caution)}}}" if stamp.warning else ""
    caption = rf"\caption{{{escape(table.caption)}{caution}}}"
    head = [r"\toprule", line(table.header, -1), r"\midrule"]
    body = [*(line(cells, row) for row, cells in enumerate(table.rows)), r"\bottomrule"]
    if len(table.rows) > ROWS_ON_A_PAGE:
        return [
            r"\begingroup\footnotesize\setlength{\tabcolsep}{4pt}\setlength{\LTcapwidth}{\linewidth}",
            rf"\begin{{longtable}}{{{_alignment(table)}}}",
            *[caption + r"\\", *head, r"\endfirsthead", *head, r"\endhead", *body],
            r"\end{longtable}\endgroup",
        ]
    return [
        r"\begin{table}[htbp]\centering\footnotesize",
        caption + r"\smallskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{_alignment(table)}}}",
        *head,
        *body,
        r"\end{tabular}}",
        r"\end{table}",
    ]
