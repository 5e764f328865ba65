"""Synthetic published folders whose numbers say just what the paper says."""

import numpy as np
import pandas as pd

from tvp_tvar.inputs.region_sets import PAPER_REGIONS
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.planning.configuration import load_config
from workflow_scripts.publish.paper import paper_values

PAPER = paper_values()
ROWS = {1: 325, 2: 337, 3: 264, 4: 365}
LABELS = [region["label"] for region in PAPER_REGIONS.values()]


def write_settings(folder, *analyses, **changes):
    changes = {"preset": "paper", "publish": {"include": list(analyses)}} | changes
    write_json({"settings": load_config(command_line=changes)}, folder / "provenance.json")


def write_simulation(folder):
    write_settings(folder, "simulation")
    choices = [
        (truth, n, "c1", config, 3, 3 if n <= 70 else 2, 9 if n > 10 else 2)
        for truth, row in PAPER["simulation"]["confusion"].items()
        for n, config in enumerate(np.repeat(list(row), list(row.values())), start=1)
    ]
    columns = ["truth", "dataset", "dic", "config", "rank", "knee_rank", "lowest_dic_rank"]
    write_tsv(pd.DataFrame(choices, columns=columns), folder / "simulation/selections.tsv")
    large, rising = [50] * 100, [0.1, 0.5, 0.6, 0.7]
    for name, values in {
        "errors": {"se_c1": 0.3, "se_c2": large, "se_marginal": large},
        "tables/mixing": dict.fromkeys(["autocorrelation", "variance", "sd_of_means"], rising)
        | {"autocorrelation_se": 0.01, "variance_se": 0.01},
    }.items():
        both = pd.concat(pd.DataFrame({"scheme": s} | values) for s in ("plain", "fast"))
        write_tsv(both, folder / f"simulation/{name}.tsv")


def write_scans(folder, runs):
    write_settings(folder, "fmri", "controls")
    listing = [(f"sub-{s}_run-{r}", s, r, False, ROWS[r]) for s, r in runs]
    columns = ["dataset", "subject", "run", "synthetic", "rows"]
    write_tsv(pd.DataFrame(listing, columns=columns), folder / "datasets.tsv")
    for name, subject, run, *_ in listing:
        write_tsv(pd.DataFrame({"label": LABELS}), folder / f"tables/{name}/regions.tsv")
        config = "static" if subject == 3 and run < 4 else "response"
        config = "predictor" if subject > 3 and run == 2 else config
        rank = 6 if (subject, run) == (1, 1) else 4
        selected = {"config": config, "rank": rank, "lags": 4, "knees": PAPER["fmri"]["knees"]}
        write_json(selected, folder / f"selection/{name}/selected.json")
    if (1, 1) in runs:
        for name, table in _first_run().items():
            write_tsv(table, folder / f"{name.format('sub-1_run-1')}.tsv")


def _first_run():
    dics = pd.DataFrame(
        {
            "config": config,
            "rank": rank,
            "knee_share": float(PAPER["fmri"]["knees"][config] == rank),
        }
        | {"selected_share": float((config, rank) == ("response", 6))}
        | {f"{x}_{k}": v for k in ("c1", "c2", "marginal") for x, v in (("dic", dic), ("se", 2))}
        for config, row in PAPER["fmri"]["dic"].items()
        for rank, dic in enumerate(row, start=1)
    )
    t = np.arange(1, 322)
    counts = pd.DataFrame({"t": t, "paper": np.interp(t, [1, 100, 200, 321], [10, 95, 195, 95])})
    counts = counts.assign(paper_chain_1=counts["paper"] - 1, paper_chain_2=counts["paper"] + 1)
    controls = {"prior": "stated", "control": ["recorded", "reversed", "late"], "rise": [60, -5, 9]}
    controls |= {"rise_se": 3, "as_recorded": [60, 0, 10], "follows_start": False}
    index = pd.MultiIndex.from_product([[1, 171, 300], LABELS], names=["t", "region"])
    signals = pd.DataFrame({"sent": 0, "received": 1}, index).sort_index()
    signals.loc[[(1, "ST.R"), (171, "IFG1.L"), (171, "IFG3.R")], "sent"] = [30, 10, 7]
    signals.loc[[(171, "F.R"), (300, "AG.L"), (300, "ST.R")], "received"] = [7, 9, 6]
    signals = signals.reset_index()
    return {
        "selection/{}/dic": dics,
        "convergence/{}/resampling": dics,
        "connectivity/{}/counts": counts,
        "connectivity/{}/left_out_counts": pd.concat(
            counts.assign(left_out=chain, paper=counts["paper"] + chain) for chain in (1, 2, 3)
        ),
        "tables/{}/signals": signals,
        "tables/{}/controls": pd.DataFrame(controls),
        "connectivity/{}/left_out_signals": pd.concat(
            signals.assign(left_out=n) for n in (1, 2, 3)
        ),
    }
