"""Write one analysis' networks for other tools to read."""

from pathlib import Path

from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.shared.result import load
from workflow_scripts.hybrid.relmat import write_matrix

_MEASURES = {
    "strength": "the weakest of its plain and two partial correlations",
    "correlation": "the plain correlation of the cleaned series",
    "p": "its p, before correction for the number of pairs",
    "connected": "1 if it is found",
    "probability": "its posterior probability, on average over the run",
    "mean": "its mean coefficient at this lag, between standardised series",
}


def main(analysis: Path, folder: Path, stem: str) -> None:
    """Write the matrices, whose paths begin with `folder`/`stem`."""
    result, start = load(analysis), folder / f"{stem}_meas"
    assert isinstance(result, Analysis)
    about = {"DataSet": analysis.parent.name, "Synthetic": result.data.attrs["synthetic"]}
    about |= {"Warnings": result.warnings} | ({"RepetitionTime": result.tr} if result.tr else {})
    names = ("strength", "correlation", "p", "connected")
    matrices = [("samescan", result.same_scan[name]) for name in names]
    if result.has_lags:
        matrices += [("lagged", result.lasting[name]) for name in ("probability", "connected")]
        matrices += [(f"lag{lag}", mean) for lag, mean in enumerate(result.lasting["mean"], 1)]
    # Lags that an earlier run fitted must not pass for this one's.
    for earlier in start.parent.glob(f"{start.name}-lag*_relmat.*"):
        earlier.unlink()
    for network, matrix in matrices:
        name, directed = str(matrix.name), network != "samescan"
        measure = f"{'Lagged' if directed else 'Same-scan'} connection: {_MEASURES[name]}"
        path = Path(f"{start}-{network}_stat-{name}")
        write_matrix(
            matrix, path, measure, directed, **about, ValidDiagonal=name in ("mean", "correlation")
        )
