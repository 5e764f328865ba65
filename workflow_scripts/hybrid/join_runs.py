"""Lay a subject's runs end to end, as one data set that knows where they join."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_tvar.groups.pooling import refuse_other_regions, refuse_other_trs
from workflow_scripts.common.files import read_json, write_json, write_tsv
from workflow_scripts.sources.dataset import pick
from workflow_scripts.sources.region_files import FORMAT_VERSION, read_regions


def main(
    spec: dict[str, Any], tables: list[Path], infos: list[Path], table: Path, info: Path
) -> None:
    """Write the joined series and their description. A region that any run lacks is left out."""
    runs, abouts = list(map(read_regions, tables, infos)), list(map(read_json, infos))
    names = [path.stem for path in tables]
    all_regions = [run.y.attrs["regions"] for run in runs]
    trs = [about["tr"] for about in abouts]
    refuse_other_regions(dict(zip(names, all_regions, strict=True)))
    refuse_other_trs(
        dict(zip(names, trs, strict=True)), "Such runs cannot be joined: fit each alone."
    )
    series = pd.concat([run.y for run in runs], join="inner")
    lengths = [len(run.y) for run in runs]
    placed = list(zip(np.cumsum([0, *lengths[:-1]]).tolist(), abouts, strict=True))
    motion = [about.get("mean_fd") for about in abouts]
    about = pick(spec, "subject", "run", "label", "synthetic") | {
        "format": FORMAT_VERSION,
        "rows": len(series),
        "first_scan": 1,
        "tr": trs[0] if all(trs) else None,
        "regions": [region for region in abouts[0]["regions"] if region["name"] in series],
        "all_regions": all_regions[0],
        "notes": [],
        "unknown_gaps": any(about.get("unknown_gaps") for about in abouts),
        "censored": np.flatnonzero(np.concatenate([run.censor for run in runs])),
        "regressors": _end_to_end(abouts, "regressors"),
        "confounds": _end_to_end(abouts, "confounds"),
        "mean_fd": None if None in motion else np.average(motion, weights=lengths),
        "events": [e | {"onset": e["onset"] + row} for row, it in placed for e in it["events"]],
        "joins": [row + join for row, it in placed for join in (0, *it.get("joins", []))][1:],
        "joined": names,
    }
    write_tsv(series, table)
    write_json(about, info)


def _end_to_end(abouts: list[dict[str, Any]], key: str) -> dict[Any, list[float]]:
    """Join the runs' regressors or confounds by name, with 0 where a run lacks one."""
    tables = [pd.DataFrame(about.get(key) or {}, range(about["rows"])) for about in abouts]
    return pd.concat(tables).fillna(0.0).to_dict("list")
