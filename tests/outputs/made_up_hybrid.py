"""A synthetic hybrid analysis in the workflow's layout, written without sampling."""

from dataclasses import asdict

import numpy as np
import xarray as xr

from tests.outputs.made_up_run import LAGS
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.shared.result import network_dataset
from workflow_scripts.common.files import read_json, write_json
from workflow_scripts.hybrid import show

EVENTS = [{"name": "<b>story", "onset": 4, "duration": 6}]
CENSORED = [15, 16]


def analysis(info, mean, warnings=(), p=0.025):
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
    data = xr.Dataset(
        {
            "censored": ("scan", censored),
            "usable": ("scan", ~censored),
            "regressors": (("scan", "regressor"), np.zeros((len(scans), 0))),
        },
        {"scan": scans, "series": names, "regressor": np.array([], str)},
        {key: info[key] for key in ("label", "synthetic", "events")},
    )
    return Analysis(
        network=network,
        lasting=lasting.assign(sd=0 * lasting["mean"] + 0.05, connected=lasting["connected"] > 0),
        changes=xr.Dataset(
            {
                "size": abs(departure).max(["receiver", "sender"]),
                "direction": np.sign(departure.round(6)).astype(np.int8) * (p <= 0.05),
            }
        ),
        data=data,
        posterior=xr.Dataset(),
        traces=xr.Dataset(),
        change_size=0.2,
        change_test={"p": p, "size": 0.2, "surrogates": [0.05, 0.1, 0.15]},
        r_hat=1.01,
        iterations=1400,
        settings=asdict(HybridSettings(lags=LAGS)),
        warnings=list(warnings),
    )


def write_hybrid(out, dataset, mean, **options):
    """For a data set whose regions/<dataset>.json is there. Returns the report's entries."""
    described = out / f"regions/{dataset}.json"
    info = read_json(described) | {"run": "1", "events": EVENTS, "censored": CENSORED}
    # The brain view is slow to start, and is tested with the paper's method.
    info["regions"] = [region | dict.fromkeys("xyz") for region in info["regions"]]
    write_json(info, described)
    folder = out / "hybrid" / dataset
    analysis(info, mean, **options).save(folder / "analysis.nc")
    figures = [[out / f"figures/{dataset}/hybrid_{n}.png"] for n in ("lasting", "paths", "change")]
    tables = [[folder / f"{n}.tsv", folder / f"{n}.tex"] for n in ("connections", "changes")]
    summary = folder / "summary.json"
    show.main(folder / "analysis.nc", "made-up", summary, *figures, *tables, folder / "size.tsv")
    return [files[-1] for files in ([summary], *figures, *tables)]
