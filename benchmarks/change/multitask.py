"""Switches and states against the known tasks. Each rival is shown at its best setting."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import adjusted_rand_score

from benchmarks.change import rivals
from benchmarks.change.data import TR, blind_results, events, runs, task_of_scans
from benchmarks.series import RESULTS
from tvp_tvar import analyse, find_states, plot_group
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.shared.conventions import LEVEL

_RIVALS = {
    "windows and k-means": rivals.windows_and_k_means,
    "hmmlearn": rivals.hidden_markov_model,
}
CASES = [("ours",), ("ours, given the events",), *((name,) for name in _RIVALS)]
_TASKS, _WITHIN = 4, 15


def measure(method: str) -> list[dict]:
    if method in _RIVALS:
        tried = _RIVALS[method](np.array(list(runs().values())), _TASKS)
        return [{"method": method, "setting": name} | _of_states(each) for name, each in tried]
    if method != "ours":
        told = {n: analyse(y, lags=0, tr=TR, events=events()) for n, y in runs().items()}
        rows = _ours(told)[0]
        return [row | {"method": f"{row['method']}, given the events"} for row in rows]
    rows, states = _ours(blind_results())
    _draw(states)
    return rows


def _ours(results: dict[str, Analysis]) -> tuple[list[dict], xr.Dataset]:
    """Return the scores of our switches and states, and the states whose number was chosen."""
    switches = [result.switches()["scan"].to_numpy() - 1 for result in results.values()]
    changing = sum(float(result.same_scan["change_p"]) <= LEVEL for result in results.values())
    rows = [{"method": "switches()", "runs with change": changing} | _of_switches(switches)]
    for method, count in {"find_states(count=4)": _TASKS, "find_states()": None}.items():
        states = find_states(results, count)
        setting = f"{states.attrs['count']} states"
        rows.append({"method": method, "setting": setting} | _of_states(states["state"].values))
    return rows, states


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    best = rows.sort_values("adjusted Rand index", ascending=False).drop_duplicates("method")
    return best.sort_index().set_index("method")


def _draw(states: xr.Dataset) -> None:
    """Draw the states under the tasks, of which the analysis knew nothing."""
    tasks = task_of_scans(states.sizes["scan"])
    numbers, names = pd.Series(tasks).replace("", None).factorize()
    states = states.assign_coords(condition=names.to_numpy(str))
    states["event"] = states["event"] + (1 + numbers)
    (RESULTS / "change").mkdir(parents=True, exist_ok=True)
    plot_group(states).savefig(RESULTS / "change/states.png", dpi=150)


def _of_states(labels: np.ndarray) -> dict:
    tasks = task_of_scans(labels.shape[1])
    truth = np.tile(tasks[tasks != ""], len(labels))
    index = adjusted_rand_score(truth, labels[:, tasks != ""].ravel())
    changes = [np.flatnonzero(np.diff(run)) + 1 for run in labels]
    return _of_switches(changes) | {"adjusted Rand index": index}


def _of_switches(reported: list[np.ndarray]) -> dict:
    """Count the true switches that have a reported one of their own within 15 scans."""
    true, found = events()["onset"].to_numpy()[1:] / TR, 0
    for rows in reported:
        near = np.abs(rows[:, None] - true) <= _WITHIN
        found += near[linear_sum_assignment(near, maximize=True)].sum()
    return {
        "switches": len(true) * len(reported),
        "found": found,
        "reported": sum(map(len, reported)),
    }
