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
    runs, abouts = list(map(read_regions, tables, infos)), list(map(read_json, infos))
    names, series = [path.stem for path in tables], [each.y for each in runs]
    trs = [about["tr"] for about in abouts]
    refuse_other_regions(dict(zip(names, map(list, series), strict=True)))
    refuse_other_trs(
        dict(zip(names, trs, strict=True)), "Such runs cannot be joined: fit each alone."
    )
    starts = np.cumsum([0, *map(len, series)])
    placed = list(zip(starts.tolist(), abouts, strict=False))
    regressors = (pd.DataFrame(each.regressors, each.y.index) for each in runs)
    about = pick(spec, "subject", "run", "label", "synthetic") | {
        "format": FORMAT_VERSION,
        "rows": starts[-1],
        "first_scan": 1,
        "tr": trs[0] if all(trs) else None,
        "regions": abouts[0]["regions"],
        "notes": [],
        "censored": np.flatnonzero(np.concatenate([each.censor for each in runs])),
        "regressors": pd.concat(regressors).fillna(0.0).to_dict("list"),
        "events": [e | {"onset": e["onset"] + row} for row, it in placed for e in it["events"]],
        "joins": [row + join for row, it in placed for join in (0, *it.get("joins", []))][1:],
        "joined": names,
    }
    write_tsv(pd.concat(series), table)
    write_json(about, info)
