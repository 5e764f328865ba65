"""Synthetic results in the workflow's layout, written without sampling, with known answers."""

import numpy as np
import pandas as pd
import yaml

from tests.workflow.project import ROOT
from tvp_core.connectivity import Connectivity
from tvp_core.selection import knee, lowest_knee
from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.paper.granger import pool_networks
from workflow_scripts.common.files import read_json, write_json
from workflow_scripts.dataset_results import DatasetResults
from workflow_scripts.figures import (
    count_figure,
    dic_table,
    knee_figures,
    networks,
    region_table,
    selection_summary,
)
from workflow_scripts.report import write_report

LAGS, FIRST_SCAN, DRAWS = 2, 11, 4000
RULES = {"delta": 0.01, "threshold": 0.999, "fdr": 0.05}
DICS = {"static": [900, 800, 700, 690], "response": [850, 600, 580, 570]}
AWKWARD = ["=1+1", "$a_b^$ & 5%", "</script><b>", "\"q\" 'r' \\input{x}", "[é] #~ 脳"]
AWKWARD_LABEL = "<img src=x onerror=alert(1)> {{ 7*7 }} $_&"


def write_dataset(out, dataset, names, label="Made up", n_times=20, flagged=(), placed=False):
    """Region 1 drives region 2 throughout, and region 3 too in the second half.

    Region 3 drives region 1 by the paper's rule alone: its coefficient has either sign.
    """
    places = np.random.default_rng(0).uniform(-45, 45, (len(names), 3)).tolist()
    regions = [
        {"name": name, "label": name, "description": ""}
        | dict(zip("xyz", place if placed else [None] * 3, strict=True))
        for name, place in zip(names, places, strict=True)
    ]
    info = {"label": label, "synthetic": True, "rows": n_times + LAGS, "first_scan": FIRST_SCAN}
    write_json(
        info | {"subject": dataset, "regions": regions, "notes": []},
        out / f"regions/{dataset}.json",
    )
    results = DatasetResults(out, dataset)
    results.write_comparison(_comparison(flagged))

    pooled = Connectivity.empty([RULES["delta"]], len(names), LAGS, n_times, varies=True)
    pooled.draws = DRAWS
    pooled.any_lag[:] = np.random.default_rng(0).integers(1, DRAWS // 2, pooled.any_lag.shape)
    pooled.sums[1] = DRAWS * 0.1**2
    for receiver, sender, start, mean in [(1, 0, 0, 0.3), (2, 0, n_times // 2, -0.5), (0, 2, 0, 0)]:
        pooled.any_lag[0, receiver, sender, start:] = DRAWS
        pooled.signed[0, int(mean < 0), receiver, sender, 1, start:] = DRAWS if mean else DRAWS // 2
        pooled.sums[:, receiver, sender, 1, start:] += DRAWS * np.array([[mean], [mean**2]])
    model = read_json(out / f"selection/{dataset}/selected.json")
    fault = "chains disagree" * ((model["config"], model["rank"]) in flagged)
    checks = {
        "fixed": False,
        "convergence_warning": fault,
        "replay_warning": fault and "Not again.",
    }
    results.write_networks(pool_networks([pooled], RULES, FIRST_SCAN + LAGS), model | checks)


def _comparison(flagged):
    curves = {config: dict(enumerate(dics, 1)) for config, dics in DICS.items()}
    winner = lowest_knee(curves)
    keys = [(config, rank) for config in curves for rank in curves[config]]
    models = pd.DataFrame(keys, columns=["config", "rank"])
    dics = [float(curves[config][rank]) for config, rank in keys]
    warnings = ["chains disagree" if key in flagged else "" for key in keys]
    shares = [{winner: 0.7, ("response", 3): 0.2, ("static", 3): 0.1}.get(key, 0) for key in keys]
    return Comparison(
        config=winner[0],
        rank=winner[1],
        knees={config: knee(curve) for config, curve in curves.items()},
        dic=models.assign(chains=2, dic_c1=dics, se_c1=1.5),
        dic_by_chain=models.assign(cpu_seconds=1.0),
        convergence=models.assign(warning=warnings, knee_share=shares, selected_share=shares),
        rank_limit=models,
        settings={"lags": LAGS},
    )


def table(out, name):
    return [out / f"tables/{name}.{kind}" for kind in ("tsv", "tex")]


def write_outputs(out, dataset, times=(1, 300), top=4, kinds=("pdf", "png")):
    def figure(name):
        return [out / f"figures/{dataset}/{name}.{kind}" for kind in kinds]

    results = DatasetResults(out, dataset)
    dic_table.main(results, table(out, f"{dataset}/dic"))
    region_table.main(results, table(out, f"{dataset}/regions"))
    knee_figures.main(results, figure("knee"), figure("knee_normalised"))
    count_figure.main(results, RULES, figure("granger_count"))
    tables = table(out, f"{dataset}/connections"), table(out, f"{dataset}/signals")
    networks.main(results, list(times), top, RULES["threshold"], figure("networks"), *tables)


def write_page(out, datasets, top=4):
    """`out` must be results/<preset>, relative to the working folder."""
    tables = table(out, "selected_models"), table(out, "parameters")
    figure = [out / "figures/selected_models.png"]
    selection_summary.main(out, datasets, False, figure, *tables)
    settings = yaml.safe_load((ROOT / "config.yaml").read_text()) | {"preset": "made-up"}
    settings["model"] |= {"lags": LAGS, "configs": list(DICS), "ranks": [1, 2, 3, 4]}
    settings["granger"]["top"] = top
    contents = {"figures": [file for file in sorted(out.rglob("*.*")) if file.suffix != ".json"]}
    files = out / "report.html", out / "captions", out / "findings.txt", out / "methods.txt"
    write_report.main(out, datasets, contents, settings, *files)
