"""Known networks in synthetic BOLD (Sanchez-Romero et al. 2019): one subject against the group.

Each subject is fitted once, and kept in the folder given.
"""

import argparse
import re
from copy import copy
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import mannwhitneyu

from tvp_tvar import analyse, group_test, load, read_table
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.hybrid.settings import SAMPLER_VERSION
from tvp_tvar.shared.autoregression import lagged

SHORT: dict[str, Any] = {"chains": 2, "iterations": 400, "burn_in": 150, "max_iterations": 400}


def fitted(table: Path, folder: Path) -> Analysis:
    path = folder / f"{table.stem}-sampler-{SAMPLER_VERSION}.nc"
    if not path.exists():
        analyse(read_table(table), test_change=False, cores=1, **SHORT).save(path)
    result = load(path)
    assert isinstance(result, Analysis)
    return result


def true_graph(network: Path, names: list[str]) -> np.ndarray:
    """Return which links are true, by (receiver, sender)."""
    truth = np.zeros((len(names), len(names)), bool)
    text = next(network.glob("*truth*")).read_text()
    for sender, receiver in re.findall(r"(\w+) --> (\w+)", text):
        truth[names.index(receiver), names.index(sender)] = True
    return truth


def least_squares(result: Analysis) -> tuple[np.ndarray, np.ndarray]:
    """Fit a VAR to the same series: its (lag, receiver, sender), and each Wald statistic."""
    y, lags = result.data["standardised"].values, result.settings["lags"]
    n_series, x = y.shape[1], lagged(y, lags).reshape(len(y) - lags, -1)
    solution, squares, *_ = np.linalg.lstsq(x, y[lags:])
    coefficients = solution.reshape(lags, n_series, n_series).transpose(0, 2, 1)
    covariance = np.linalg.inv(x.T @ x).reshape(lags, n_series, lags, n_series)
    precision = np.linalg.inv(np.einsum("pjqj->jpq", covariance))
    wald = np.einsum("pij,jpq,qij->ij", coefficients, precision, coefficients)
    return coefficients, wald / squares[:, None]


def judged(score: np.ndarray, truth: np.ndarray) -> dict[str, float]:
    """Return the AUROC of arrows and of pairs, and the share of one-way arrows that beat their
    reverse.
    """

    def auroc(values: np.ndarray, true: np.ndarray) -> float:
        return mannwhitneyu(values[true], values[~true]).statistic / true.sum() / (~true).sum()

    arrows, pairs = ~np.eye(len(truth), dtype=bool), np.triu_indices(len(truth), 1)
    return {
        "arrows": auroc(score[arrows], truth[arrows]),
        "adjacency": auroc(np.maximum(score, score.T)[pairs], (truth | truth.T)[pairs]),
        "direction": (np.sign(score - score.T)[truth & ~truth.T].mean() + 1) / 2,
    }


def _with_coefficients(result: Analysis, coefficients: np.ndarray) -> Analysis:
    other = copy(result)
    other.lasting = result.lasting.assign(mean=result.lasting["mean"].copy(data=coefficients))
    return other


def compare(network: Path, folder: Path) -> pd.DataFrame:
    results = [fitted(table, folder) for table in sorted(network.glob("sim-*"))]
    networks = xr.concat([result.lasting["mean"] for result in results], "subject")
    truth = true_graph(network, networks["sender"].values.tolist())
    coefficients, walds = zip(*map(least_squares, results), strict=True)
    group = group_test(results)
    rival = group_test(map(_with_coefficients, results, coefficients))
    scores = {
        "hybrid, one subject, by probability": [r.lasting["probability"].values for r in results],
        "hybrid, one subject, by size": (abs(networks) / networks["lag"]).max("lag").values,
        "hybrid, group, by statistic": [abs(group["statistic"]).values],
        "hybrid, group, by p": [-group["p"].values],
        "hybrid, group, by size of mean": [abs(group["mean"]).values],
        "least squares, one subject": walds,
        "least squares, group, by statistic": [abs(rival["statistic"]).values],
        "least squares, group, by size of mean": [abs(rival["mean"]).values],
    }
    found, adjacent = group["significant"].values, truth | truth.T
    print(
        f"{network.name}: the group test finds {found[truth].sum()} of {truth.sum()} arrows, "
        f"{found[adjacent & ~truth].sum()} of {(adjacent & ~truth).sum()} reversed ones, and "
        f"{found[~adjacent].sum()} of {(~adjacent).sum() - len(truth)} others"
    )
    rows = {name: pd.DataFrame(judged(s, truth) for s in each) for name, each in scores.items()}
    return pd.DataFrame({name: row.mean() for name, row in rows.items()}).T


def main(feedbacks: Path, folder: Path) -> None:
    tables = {path.name: compare(path, folder) for path in sorted(feedbacks.glob("Network*"))}
    tables["mean"] = sum(tables.values()) / len(tables)
    print(pd.concat(tables, axis=1).round(3).to_string())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feedbacks", type=Path, help="the folder that holds Network1_amp and so on")
    parser.add_argument("--folder", type=Path, default=Path("results/benchmarks/groups"))
    main(**vars(parser.parse_args()))
