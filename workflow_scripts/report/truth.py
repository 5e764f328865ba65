"""What each method found in the synthetic subject, beside what is true."""

from typing import Any

import numpy as np

from tvp_core.settings import model_label
from tvp_tvar.shared.timeline import stretches
from workflow_scripts.common.files import read_tsv
from workflow_scripts.report.findings import HYBRID, PAPER, counted
from workflow_scripts.report.network_data import POSITIVE_BIT, RULE_BITS, View
from workflow_scripts.report.sections import Analysed
from workflow_scripts.sources.study_design import SYNTHETIC_MODEL

_TITLES = {"hybrid": HYBRID, "paper": PAPER}
_FALSE_ROWS = 5


def comparison(dataset: Analysed, views: dict[str, View]) -> dict[str, Any] | None:
    """Sentences by method, and for each connection the spans in which each method has it."""
    results = dataset.results
    path = results.out / "synthetic/truth.tsv"
    if not (results.info["synthetic"] and path.exists()):
        return None
    info, names = results.info, [region["name"] for region in results.info["regions"]]
    truth = np.zeros((info["rows"], len(names), len(names)))
    for link in read_tsv(path).itertuples():
        if link.run == str(info["run"]) and {link.receiver, link.sender} <= set(names):
            pair = names.index(link.receiver), names.index(link.sender)
            truth[link.row - 1, *pair] = np.sign(link.coefficient)
    real = np.asarray(truth.any(axis=0))
    switching: np.ndarray = real & ~truth.all(axis=0)
    signs = {_TITLES[method]: _signs(view, method, len(truth)) for method, view in views.items()}

    sentences = {
        "The truth": f"Lasting connections: {(real & ~switching).sum()}. "
        f"Switching on or off: {switching.sum()}."
    }
    for title, found in signs.items():
        ever = found.any(axis=0)
        sentences[title] = (
            f"At some time it finds {(ever & real).sum()} of the {real.sum()} true connections, "
            f"and {counted((ever & ~real).sum(), 'false one')}."
        )
    if hybrid := dataset.hybrid:
        named = [switching[names.index(to), names.index(of)] for of, to in hybrid["changing"]]
        sentences[HYBRID] += (
            f" It names as changing {sum(named)} of the {switching.sum()} that switch, and "
            f"{counted(len(named) - sum(named), 'other')}."
        )
    if dataset.has_paper:
        config, rank = SYNTHETIC_MODEL
        right = (results.selected["config"], results.selected["rank"]) == SYNTHETIC_MODEL
        sentences[PAPER] += (
            f" The true model is {model_label(config, results.selected['lags'])} at rank {rank}, "
            + ("which it selects." if right else f"but it selects {results.model_name}.")
        )

    wrong: np.ndarray = sum(np.abs(found).sum(axis=0) for found in signs.values()) * ~real
    worst = sorted(map(tuple, np.argwhere(wrong)), key=lambda pair: -wrong[pair])
    kinds = {"lasts": np.argwhere(real & ~switching), "switches": np.argwhere(switching)}
    rows = [
        {
            "name": f"{names[sender]} → {names[receiver]}",
            "kind": kind,
            "spans": [_spans(path[:, receiver, sender]) for path in (truth, *signs.values())],
        }
        for kind, pairs in (kinds | {"false": worst[:_FALSE_ROWS]}).items()
        for receiver, sender in pairs
    ]
    return {"sentences": sentences, "rows": rows, "unshown": max(len(worst) - _FALSE_ROWS, 0)}


def _signs(view: View, rule: str, rows: int) -> np.ndarray:
    """(row, receiver, sender), and 0 in the first rows, which serve only as lags."""
    signs = np.where(view.codes & POSITIVE_BIT, 1, -1) * (view.codes & RULE_BITS[rule] > 0)
    return np.pad(signs, [(rows - len(signs), 0), (0, 0), (0, 0)])


def _spans(path: np.ndarray) -> list[tuple[str, int, int]]:
    return [
        (name, start, end - start)
        for name, sign in (("positive", 1), ("negative", -1))
        for start, end in stretches(path == sign)
    ]
