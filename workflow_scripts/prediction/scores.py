"""Summaries of one-step-ahead scores, with errors that allow for their serial correlation."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

REFERENCES = ("independent_ar", "correlated_ar", "shrinkage_var")


def standard_error(values: np.ndarray) -> float:
    """Of the mean of a time series, by Newey and West's estimator with their usual bandwidth."""
    n = len(values)
    bandwidth = int(4 * (n / 100) ** (2 / 9))
    centred = values - values.mean()
    # Squared moving sums weight the autocovariances with Bartlett's triangle.
    sums = np.convolve(centred, np.ones(bandwidth + 1))
    return float(np.sqrt((sums**2).sum() / (bandwidth + 1) / (n * (n - 1))))


def summarise(log_scores: Mapping[str, np.ndarray], errors: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """A row for each model: mean log score, paired gains over each reference, and RMSE."""
    rows = []
    for model, scores in log_scores.items():
        series = {"log_score": scores}
        series |= {f"gain_over_{name}": scores - log_scores[name] for name in REFERENCES}
        row: dict[str, object] = {"model": model, "steps": len(scores)}
        for name, values in series.items():
            row |= {name: values.mean(), f"{name}_se": standard_error(values)}
        rows.append(row | {"rmse": np.sqrt((errors[model] ** 2).mean())})
    return pd.DataFrame(rows)
