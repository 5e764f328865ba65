"""Summaries of one-step-ahead scores, with errors that allow for their serial correlation."""

import numpy as np
import pandas as pd

REFERENCES = ("independent_ar", "correlated_ar", "joint_ar", "shrinkage_var")
RANK_NOTE = (
    "The ranks are the knees of the whole run, so that choice has seen the held-out scans; "
    "nothing else that was estimated has."
)


def standard_error(values: np.ndarray) -> float:
    """Return the standard error of the mean of a time series, by Newey and West's estimator with
    their usual bandwidth.
    """
    n = len(values)
    bandwidth = int(4 * (n / 100) ** (2 / 9))
    centred = values - values.mean()
    # Squared moving sums weight the autocovariances with Bartlett's triangle.
    sums = np.convolve(centred, np.ones(bandwidth + 1))
    return float(np.sqrt((sums**2).sum() / (bandwidth + 1) / (n * (n - 1))))


def log_scores(steps: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the log scores, with a column for each model, and a row for each held-out row."""
    return steps.pivot(index="row", columns="model", values="log_score")[steps["model"].unique()]


def summarise(steps: pd.DataFrame) -> pd.DataFrame:
    """Return each model's mean log score, its paired gains over each reference, and its RMSE."""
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


def prediction_findings(
    models: pd.DataFrame, config: str, labels: dict[str, str]
) -> tuple[list[str], list[str]]:
    """Return notes and warnings.

    A baseline that beats the selected model beyond doubt is a warning.
    """
    notes = [f"The best held-out log score is that of the {labels[models['log_score'].idxmax()]}."]
    losses = []
    for name in REFERENCES:
        gain, error = models.loc[config, [f"gain_over_{name}", f"gain_over_{name}_se"]]
        verdict = "better than" if gain > 0 else "worse than"
        verdict = verdict if abs(gain) > 2 * error else "within two standard errors of"
        notes.append(
            f"The selected model scores {verdict} the {labels[name]}: {gain:+.2f} a scan, "
            f"with a standard error of {error:.2f}."
        )
        if gain < -2 * error:
            losses.append(f"the {labels[name]}")
    warning = f"The selected model predicts held-out scans worse than {' and '.join(losses)}."
    return [*notes, RANK_NOTE], [warning] if losses else []
