"""Whether the network differs between tasks, or follows a regressor, across subjects.

The controls have nothing to find: they keep the series, and give tasks or regressors that did not
happen, or add a task's response to every region's level.
"""

import numpy as np
import pandas as pd
import xarray as xr
from nilearn.glm.first_level import compute_regressor

from benchmarks.change.data import TR, events, runs
from benchmarks.hybrid.data import DATA
from tvp_tvar import analyse, find_states, group_test, read_table
from tvp_tvar.shared.conventions import LEVEL

CASES = [("multitask",), ("levels only",), ("rhyme",), ("alice",)]
_CONTROLS, _PERMUTATIONS = 40, 999


def measure(study: str) -> list[dict]:
    rows = {"multitask": _multitask, "levels only": _levels_only}.get(
        study, lambda: _following(study)
    )()
    return [{"study": study} | row for row in rows]


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    each = rows.assign(found=rows["whole_p"] <= LEVEL).groupby(["study", "question"], sort=False)
    return each.agg(
        tests=("found", "size"),
        found=("found", "sum"),
        whole_p=("whole_p", "median"),
        pairs=("pairs", "median"),
        states=("states", "max"),
    )


def _row(question: str, found: xr.Dataset) -> dict:
    pairs = int((found["p"] <= LEVEL).sum()) // 2
    return {"question": question, "whole_p": float(found["whole_p"]), "pairs": pairs}


def _difference(results: dict, first: str, second: str) -> xr.Dataset:
    sides = [{n: each.during(task) for n, each in results.items()} for task in (first, second)]
    return group_test(sides[0], minus=sides[1], network="correlation", permutations=_PERMUTATIONS)


def _multitask() -> list[dict]:
    results = {
        name: analyse(y, 0, test_change=False, tr=TR, events=events()) for name, y in runs().items()
    }
    tasks = ("memory", "video", "maths")
    return [_row(f"{task} - rest", _difference(results, task, "rest")) for task in tasks]


def _levels_only() -> list[dict]:
    """Give each person made-up blocks at times of their own, which raise 30 regions' levels."""
    rng, rows = np.random.default_rng(1), []
    for _ in range(_CONTROLS):
        regions, gains, results = rng.permutation(157)[:30], rng.uniform(0.5, 2, 30), {}
        for name, y in runs().items():
            onsets = np.arange(0, TR * len(y) - 30, 30.0)
            kinds = rng.permutation(np.resize(["task", "control"], len(onsets)))
            table = pd.DataFrame({"onset": onsets, "duration": 20.0, "trial_type": kinds})
            blocks = table[kinds == "task"][["onset", "duration"]].assign(height=1).to_numpy().T
            # Another shape of response than the analysis assumes.
            response = compute_regressor(blocks, "glover", TR * np.arange(len(y)))[0]
            raised = y[:, regions] / y[:, regions].std(axis=0) + response * gains
            results[name] = analyse(raised, 0, test_change=False, tr=TR, events=table)
        rows.append(_row("task - control", _difference(results, "task", "control")))
    return rows


def _following(study: str) -> list[dict]:
    tables = _rhyme() if study == "rhyme" else _alice()
    results = {
        name: analyse(y, 0, test_change=False, tr=2, regressors=signals)
        for name, (y, signals) in tables.items()
    }
    blind = {name: analyse(y, 0, test_change=False, tr=2) for name, (y, _) in tables.items()}
    states = {"states": find_states(blind).attrs["count"]}
    regressors = next(iter(results.values())).data["regressor"].values
    return [
        _row(f"follows {signal}", group_test({n: r.following(signal) for n, r in results.items()}))
        | states
        for signal in regressors
    ]


def _rhyme() -> dict[str, tuple[pd.DataFrame, pd.DataFrame]]:
    tables = {path.stem: read_table(path) for path in sorted(DATA.glob("rhyme/sub*"))}
    return {name: (table.drop(columns="I"), table[["I"]]) for name, table in tables.items()}


def _alice() -> dict[str, tuple[pd.DataFrame, pd.DataFrame]]:
    listeners = sorted({path.name[:3] for path in DATA.glob("alice/s*-rate.txt")} - {"s33"})

    def read(name: str, part: str) -> np.ndarray:
        return np.loadtxt(DATA / f"alice/{name}-{part}.txt")

    return {
        name: (
            pd.DataFrame(read(name, "timecourses")),
            pd.DataFrame({part: read(name, part) for part in ("rate", "sndpwr")}),
        )
        for name in listeners
    }
