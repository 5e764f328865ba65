"""Lay a subject's runs end to end, as one data set that knows where they join."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.hybrid.standardising import matched
from workflow_scripts.common.files import read_json, write_json, write_tsv
from workflow_scripts.sources.dataset import naming_run, pick
from workflow_scripts.sources.region_files import FORMAT_VERSION, read_regions

_SAME_TR = 0.01


def main(
    spec: dict[str, Any], tables: list[Path], infos: list[Path], table: Path, info: Path
) -> None:
    runs, abouts = list(map(read_regions, tables, infos)), list(map(read_json, infos))
    series = []
    for path, each in zip(tables, runs, strict=True):
        with naming_run(path.stem):
            series.append(matched(each.y, runs[0].y, tables[0].stem))
    starts = np.cumsum([0, *map(len, series)])
    placed = list(zip(starts.tolist(), abouts, strict=False))
    regressors = (pd.DataFrame(each.regressors, each.y.index) for each in runs)
    about = pick(spec, "subject", "run", "label", "synthetic") | {
        "format": FORMAT_VERSION,
        "rows": starts[-1],
        "first_scan": 1,
        "tr": _common_tr({path.stem: it["tr"] for path, it in zip(infos, abouts, strict=True)}),
        "regions": abouts[0]["regions"],
        "notes": [],
        "censored": np.flatnonzero(np.concatenate([each.censor for each in runs])),
        "regressors": pd.concat(regressors).fillna(0.0).to_dict("list"),
        "events": [e | {"onset": e["onset"] + row} for row, it in placed for e in it["events"]],
        "joins": [row + join for row, it in placed for join in (0, *it.get("joins", []))][1:],
        "joined": [path.stem for path in tables],
    }
    write_tsv(pd.concat(series), table)
    write_json(about, info)


def _common_tr(stated: dict[str, float | None]) -> float | None:
    known = {name: tr for name, tr in stated.items() if tr}
    if known and max(known.values()) > (1 + _SAME_TR) * min(known.values()):
        raise InputError(
            "data.join_runs: runs with different repetition times cannot be fitted together: "
            f"{', '.join(f'{name} has {tr:g} s' for name, tr in known.items())}. Add some to the "
            "list `data.exclude`, or fit each alone."
        )
    return next(iter(known.values())) if known == stated else None
