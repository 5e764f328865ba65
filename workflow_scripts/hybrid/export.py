"""Write one analysis' networks for other tools to read."""

from pathlib import Path

from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.shared.result import load
from workflow_scripts.hybrid.relmat import write_matrix

_SAME_SCAN = {
    "strength": "Same-scan connection: the weakest of its plain and two partial correlations",
    "p": "Same-scan connection: its p, before correction for the number of pairs",
    "connected": "Same-scan connection: 1 if it is found",
}
_LAGGED = {
    "probability": "Lagged connection, on average over the run: its posterior probability",
    "connected": "Lagged connection, on average over the run: 1 if it is found",
}


def main(analysis: Path, folder: Path, stem: str) -> None:
    """The files' paths begin with `folder`/`stem`."""
    result = load(analysis)
    assert isinstance(result, Analysis)
    facts = result.data.attrs
    about = {
        "DataSet": analysis.parent.name,
        "Synthetic": facts["synthetic"],
        "Warnings": result.warnings,
    } | ({"RepetitionTime": result.tr} if result.tr else {})
    start = folder / f"{stem}_meas"
    # Lags that an earlier run fitted must not pass for this one's.
    for earlier in start.parent.glob(f"{start.name}-lag*_relmat.*"):
        earlier.unlink()
    for name, measure in _SAME_SCAN.items():
        write_matrix(
            result.same_scan[name], Path(f"{start}-samescan_stat-{name}"), measure, False, **about
        )
    if result.has_lags:
        for name, measure in _LAGGED.items():
            write_matrix(
                result.lasting[name], Path(f"{start}-lagged_stat-{name}"), measure, True, **about
            )
        for lag in result.lasting["lag"].values:
            measure = f"Mean coefficient at lag {lag}, between standardised series"
            mean = result.lasting["mean"].sel(lag=lag)
            write_matrix(
                mean,
                Path(f"{start}-lag{lag}_stat-mean"),
                measure,
                True,
                **about,
                ValidDiagonal=True,
            )
