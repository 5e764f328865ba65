"""The Methods of a manuscript, written from what a run did, with the references that it cites.

Each template in resources/report/methods/ writes the paragraphs of one analysis, or nothing if
that was not run. They follow in the order of their names, and cite resources/report/references/.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import yaml

from tvp_tvar.inputs.denoising import confound_kinds, scrubbing_defaults, strategy_of
from tvp_tvar.shared.wording import listed
from workflow_scripts.report.sections import Analysed
from workflow_scripts.report.templates import RESOURCES, filled


@dataclass(frozen=True)
class Methods:
    paragraphs: list[str]
    references: list[str]

    def text(self) -> str:
        """Return it all with each paragraph on one line, as a word processor wants it."""
        blocks = ["Methods", *self.paragraphs, "References", *self.references]
        return "\n\n".join(blocks).replace("`", "") + "\n"


def methods_of(run: dict[str, Any]) -> Methods:
    """Fill in every template with `run`, which is what the report's own templates are given."""
    known, cited = references(), set[str]()

    def cite(*works: str) -> str:
        cited.update(known[work] for work in works)
        return f"({'; '.join(works)})"

    paragraphs = []
    for template in sorted((RESOURCES / "report/methods").glob("*.txt")):
        text = filled(f"report/methods/{template.name}", cite=cite, span=span, **run)
        blocks = re.split(r"\n\s*\n", text)
        paragraphs += [" ".join(block.split()) for block in blocks if block.strip()]
    return Methods(paragraphs, sorted(cited, key=str.casefold))


def study_facts(datasets: Sequence[Analysed]) -> dict[str, Any]:
    """Gather over the runs what was read, removed and left out."""
    runs = [dataset.info for dataset in datasets if "joined" not in dataset.info]
    cleanings = [run.get("cleaning", {}) for run in runs]
    censors = [cleaning.get("censor", {}) for cleaning in cleanings]
    hybrids = [dataset.hybrid for dataset in datasets if dataset.hybrid]
    kinds = {event["name"] for run in runs for event in run.get("events", [])}
    regressors = _distinct(name for run in runs for name in run.get("regressors") or ())
    strategies = [cleaning["denoise"] for cleaning in cleanings if "denoise" in cleaning]
    return {
        "runs": len(runs),
        "subjects": len({run["subject"] for run in runs}),
        "synthetic": sum(run["synthetic"] for run in runs),
        "scans": [run["rows"] for run in runs],
        "regions": [len(run.get("all_regions") or run["regions"]) for run in runs],
        "with_empty": sum(len(run.get("all_regions", ())) > len(run["regions"]) for run in runs),
        "trs": [run["tr"] for run in runs if run.get("tr")],
        "atlases": _distinct(run.get("atlas") for run in runs),
        "dropped": Counter(
            tuple(c["drop_scans"]) for c in cleanings if any(c.get("drop_scans", ()))
        ),
        "dated": bool(runs) and all(run.get("dates") for run in runs),
        "strategies": _distinct(map(_strategy, strategies)),
        "confounds": [len(run["confounds"]) for run in runs if run.get("confounds")],
        "confound_kinds": confound_kinds(
            _distinct(n for r in runs for n in r.get("confounds") or ())
        ),
        "high_pass": [cleaning["high_pass"] for cleaning in cleanings if "high_pass" in cleaning],
        "low_pass": [cleaning["low_pass"] for cleaning in cleanings if "low_pass" in cleaning],
        "fd": [censor["fd"] for censor in censors if "fd" in censor],
        "flags": _distinct(
            name for c in censors for name in c.get("columns", []) + c.get("keep", [])
        ),
        "censored": [round(100 * len(run.get("censored", ())) / run["rows"], 1) for run in runs],
        "spikes": sum(hybrid.get("spikes", 0) for hybrid in hybrids),
        "events": sorted(kinds),
        "regressors": [n for n in regressors if n.removesuffix("_derivative") not in kinds],
        "lags_left_out": sum(bool(hybrid["lags_left_out"]) for hybrid in hybrids),
    }


def span(values: Sequence[float]) -> str:
    """Return the one value that all have, or their range."""
    low, high = f"{min(values):,g}", f"{max(values):,g}"
    return low if low == high else f"{low} to {high}"


def _strategy(given: Any) -> str:
    """Name one of nilearn's strategies with its settings, and the thresholds that it scrubs by."""
    settings = dict(strategy_of({"denoise": given}))
    name = settings.pop("denoise_strategy")
    if name == "scrubbing":
        settings = scrubbing_defaults() | settings
    return f"{name} ({listed([f'{k} {v}' for k, v in settings.items()])})" if settings else name


def _distinct(values: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(filter(None, values)))


def references() -> dict[str, str]:
    """Return every work's full reference, by the name under which a text cites it."""
    found: dict[str, str] = {}
    for file in sorted((RESOURCES / "report/references").glob("*.yaml")):
        found |= yaml.safe_load(file.read_bytes())
    return found
