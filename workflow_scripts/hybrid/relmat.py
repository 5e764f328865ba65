"""Networks as labelled square tables, named as BIDS's draft for connectivity (BEP017) has them."""

from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from tvp_tvar import __version__
from workflow_scripts.common.files import write_json, write_tsv

FORMAT_VERSION = 1
_AXES = (
    "Rows receive and columns send: row i, column j is the influence of region j on region i. "
    "Transpose it for nilearn, the Brain Connectivity Toolbox and NetworkX, in which rows send."
)


def write_matrix(
    matrix: xr.DataArray, stem: Path, measure: str, directed: bool, **sidecar: Any
) -> None:
    """Write a (receiver, sender) matrix to <stem>_relmat.dense.tsv, and <stem>_relmat.json.

    The first row and the first column hold the regions' names. `sidecar` adds or replaces fields.
    """
    cells = matrix.transpose("receiver", "sender").to_pandas()
    weighted = matrix.dtype != bool
    table = pd.DataFrame(cells if weighted else cells.astype(int))
    table = (
        table.astype(object).where(table.notna(), "n/a") if table.isna().any(axis=None) else table
    )
    corner = "receiver\\sender" if directed else "region"
    write_tsv(table.reset_index(names=corner, allow_duplicates=True), f"{stem}_relmat.dense.tsv")
    described = {
        "RelationshipMeasure": measure,
        "Weighted": weighted,
        "Directed": directed,
        "ValidDiagonal": False,
        "StorageFormat": "Full",
        "Axes": _AXES if directed else "Symmetric: neither axis sends.",
        "Software": f"tvp-tvar {__version__}",
        "FormatVersion": FORMAT_VERSION,
    }
    write_json(described | sidecar, f"{stem}_relmat.json")


def main(description: Path) -> None:
    """Write the folder's dataset_description.json."""
    write_json(
        {
            "Name": "Networks from tvp-tvar's hybrid analysis",
            "BIDSVersion": "1.10.0",
            "DatasetType": "derivative",
            "GeneratedBy": [{"Name": "tvp-tvar", "Version": __version__}],
            "Description": f"Named after the draft BEP017. In directed matrices: {_AXES}",
            "FormatVersion": FORMAT_VERSION,
        },
        description,
    )
