"""Summaries of one-step-ahead scores, with errors that allow for their serial correlation."""

import numpy as np
import pandas as pd

REFERENCES = ("independent_ar", "correlated_ar", "joint_ar", "shrinkage_var")


def standard_error(values: np.ndarray) -> float:
    """Of the mean of a time series, by Newey and West's estimator with their usual bandwidth."""
    n = len(values)
    bandwidth = int(4 * (n / 100) ** (2 / 9))
    centred = values - values.mean()
    # Squared moving sums weight the autocovariances with Bartlett's triangle.
    sums = np.convolve(centred, np.ones(bandwidth + 1))
    return float(np.sqrt((sums**2).sum() / (bandwidth + 1) / (n * (n - 1))))


def log_scores(steps: pd.DataFrame) -> pd.DataFrame:
    """A column for each model, and a row for each held-out row."""
    return steps.pivot(index="row", columns="model", values="log_score")[steps["model"].unique()]


def summarise(steps: pd.DataFrame) -> pd.DataFrame:
    """For each model: the mean log score, the paired gains over each reference, and the RMSE."""
    by_model = log_scores(steps)
    rmse = np.sqrt(steps.groupby("model")["squared_error"].mean())
    rows = []
    for model, scores in by_model.items():
        series = {"log_score": scores}
        series |= {f"gain_over_{name}": scores - by_model[name] for name in REFERENCES}
        row = {"model": model, "steps": len(scores)}
        for name, values in series.items():
            row |= {name: values.mean(), f"{name}_se": standard_error(values.to_numpy())}
        rows.append(row | {"rmse": rmse[model]})
    return pd.DataFrame(rows)
