"""A synthetic hybrid analysis in the workflow's layout, written without sampling."""

from dataclasses import asdict

import numpy as np
import xarray as xr

from tests.outputs.made_up_run import LAGS
from tvp_core.settings import seed_from
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.shared.result import network_dataset
from workflow_scripts.common.files import read_json, write_json
from workflow_scripts.hybrid import draw, show
from workflow_scripts.hybrid.planning import shown_names

EVENTS = [{"name": "<b>story", "onset": 4, "duration": 6}]
CENSORED = [15, 16]


def same_scan(names, scans):
    """Regions 1 and 2 are connected, and so are 2 and 3, though weakly in the last 8 scans."""
    strength = np.zeros((len(names), len(names)))
    strength[[0, 1], [1, 2]] = strength[[1, 2], [0, 1]] = 0.5, -0.3
    late = scans > scans[-1] - 8
    matrices = dict.fromkeys(["strength", "correlation"], strength)
    matrices |= {"p": 1.0 * (strength == 0), "connected": strength != 0, "changing": strength < 0}
    return xr.Dataset(
        {name: (("receiver", "sender"), matrix) for name, matrix in matrices.items()}
        | {"change_p": 0.005, "change_score": 3.0, "surrogate_scores": ("surrogate", [1.0, 1.2])}
        | {"independent_scans": 200.0, "spike": ("scan", np.zeros_like(late))}
        | {"path": (("pair", "scan"), [np.where(late, -0.1, -0.4), np.full(len(late), 0.5)])}
        | {"direction": (("pair", "scan"), np.int8([late, 0 * late]))},
        {"receiver": names, "sender": names, "scan": scans}
        | {"first": ("pair", names[1::-1]), "second": ("pair", names[2:0:-1])},
    )


def analysis(info, mean, warnings=(), p=0.025, lags_left_out=""):
    """`mean` is (time, receiver, sender), at lag 1. It is a connection wherever it is not 0."""
    names = [region["name"] for region in info["regions"]]
    scans = info["first_scan"] + np.arange(info["rows"])
    by_lag = np.stack([mean, *[0 * mean] * (LAGS - 1)], axis=1)
    network = network_dataset(
        names, mean=by_lag, probability=1.0 * (mean != 0), connected=mean != 0
    )
    network.coords["scan"] = ("time", scans[LAGS:])
    lasting = network.mean("time")
    departure = (network["mean"] - lasting["mean"]).isel(lag=0, drop=True)
    censored = np.isin(np.arange(info["rows"]), info["censored"])
    noise = np.random.default_rng(seed_from(info["label"])).normal(size=(len(scans), len(names)))
    data = xr.Dataset(
        {
            "standardised": (("scan", "series"), noise),
            "drift": (("scan", "series"), 0 * noise),
            "scale": ("series", np.ones(len(names))),
            "censored": ("scan", censored),
            "usable": ("scan", ~censored),
            "regressors": (("scan", "regressor"), np.zeros((len(scans), 0))),
        },
        {"scan": scans, "series": names, "regressor": np.array([], str)},
        {key: info[key] for key in ("label", "synthetic", "events")},
    )
    both = {"data": data, "same_scan": same_scan(names, scans), "warnings": list(warnings)}
    if lags_left_out:
        settings = asdict(HybridSettings(lags=0))
        return Analysis(**both, settings=settings, lags_left_out=lags_left_out)
    return Analysis(
        **both,
        network=network,
        lasting=lasting.assign(sd=0 * lasting["mean"] + 0.05, connected=lasting["connected"] > 0),
        changes=xr.Dataset(
            {
                "size": abs(departure).max(["receiver", "sender"]),
                "direction": np.sign(departure.round(6)).astype(np.int8) * (p <= 0.05),
            }
        ),
        posterior=xr.Dataset(),
        traces=xr.Dataset(),
        change_size=0.2,
        change_test={"p": p, "size": 0.2, "surrogates": [0.05, 0.1, 0.15]},
        r_hat=1.01,
        iterations=1400,
        settings=asdict(HybridSettings(lags=LAGS)),
    )


def write_hybrid(out, dataset, mean, facts=(), **options):
    """For a data set whose regions/<dataset>.json is there. Returns the report's entries."""
    described = out / f"regions/{dataset}.json"
    info = read_json(described) | {"run": "1", "events": EVENTS, "censored": CENSORED}
    info |= dict(facts)
    # The brain view is slow to start, and is tested with the paper's method.
    info["regions"] = [region | dict.fromkeys("xyz") for region in info["regions"]]
    write_json(info, described)
    folder = out / "hybrid" / dataset
    analysis(info, mean, **options).save(folder / "analysis.nc")
    show.main(folder / "analysis.nc", "made-up", LAGS)
    draw.main(folder / "analysis.nc", "made-up", out / "figures" / dataset, LAGS)
    figures, tables = shown_names(LAGS)
    return [
        folder / "summary.json",
        *(out / f"figures/{dataset}/{name}.png" for name in figures),
        *(folder / f"{name}.tex" for name in tables),
    ]
