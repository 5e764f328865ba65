"""The paper's claims about the models selected for its fMRI data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from tvp_core.selection import parameter_counts
from tvp_core.settings import CONFIGS, model_label
from workflow_scripts.publish.claims import (
    DIFFERS,
    REPRODUCED,
    Finding,
    Row,
    by_margin,
    by_resampling,
    judge,
    with_commas,
)
from workflow_scripts.publish.evidence import Scan, region_labels

LARGEST_DIC_TOLERANCE = 0.01
COUNT_TOLERANCE = 2


@dataclass(frozen=True)
class FmriStudy:
    """The study consists of those of the paper's data sets that were run."""

    scans: list[Scan]
    paper: dict

    @property
    def source(self) -> str:
        return with_commas(dict.fromkeys(scan.source for scan in self.scans))

    @property
    def sweeps(self) -> int:
        return min(scan.sweeps for scan in self.scans)

    def selecting(self, config: str) -> list[Scan]:
        return [scan for scan in self.scans if scan.selected["config"] == config]


def dic_claims(paper: dict, scan: Scan | None) -> Iterator[Row]:
    table = partial(judge, scan, "Table 2")
    labels = {config: model_label(config, paper["model"]["lags"]) for config in CONFIGS}
    printed = pd.DataFrame(paper["dic"], index=paper["ranks"])
    for config, label in labels.items():
        main = "static_dics" if config == "static" else "varying_dics"
        for rank, dics in printed.iterrows():
            # Under half the way to the nearest row, no DIC can pass for two configurations.
            nearest = (dics.drop(config) - dics[config]).abs().min()
            tolerance = min(nearest / 2, LARGEST_DIC_TOLERANCE * dics[config])
            stated = f"DIC c,1 of {label}, rank {rank}", f"{dics[config]:.1f}"
            arguments = (config, rank, dics[config], tolerance)
            yield table(main, *stated, f"Within {tolerance:.1f}", _dic, *arguments)
    chosen = paper["selected"]["config"]
    yield table("selected", "Configuration selected", labels[chosen], "Equal", _selected, chosen)
    for config, rank in paper["knees"].items():
        yield table("", f"Knee of {labels[config]}", rank, "Equal", _knee, config, rank)
    claim = f"Ranks at which {labels[chosen]} has the lowest DIC"
    yield table("", claim, f"all {len(printed)}", "All", _always_lowest, chosen)


def study_claims(paper: dict, scans: list[Scan]) -> Iterator[Row]:
    study, total = FmriStudy(scans, paper) if scans else None, paper["datasets"]

    def row(place: str, main: str, claim: str, printed: str, criterion: str, *test: object) -> Row:
        criterion = f"{criterion}, with all {total} data sets run"
        return judge(study, place, main, claim, printed, criterion, _if_complete, *test)

    figure = partial(row, "Figure 6")
    for config, count in paper["selections"].items():
        claim = f"Data sets that select {model_label(config, paper['model']['lags'])}"
        printed = f"{count} of {total}"
        yield figure("study", claim, printed, f"Within {COUNT_TOLERANCE}", _selections, config)
    claim = "Fewer parameters than a standard VAR, for each configuration selected"
    printed = f"over {paper['parameter_saving']:.0%}"
    yield row("Table 3", "study", claim, printed, "Each is over it", _savings)
    printed = f"mostly {' and '.join(map(str, paper['commonest_ranks']))}"
    yield figure("", "Ranks selected", printed, "Over half are these", _ranks)
    for config, places in paper["selected_only_in"].items():
        claim = f"Where {model_label(config, paper['model']['lags'])} is selected"
        printed = " or ".join(f"{key} {with_commas(values)}" for key, values in places.items())
        yield figure("", claim, printed, "Nowhere else", _places, config, places)


def _dic(scan: Scan, config: str, rank: int, printed: float, tolerance: float) -> Finding:
    dic, error = scan.dics.loc[(config, rank), ["dic_c1", "se_c1"]]
    verdict = by_margin(tolerance - abs(dic - printed), error)
    return Finding(f"{dic:.1f} ({dic / printed - 1:+.2%})", verdict, f"{error:.1f}")


def _choice(ours: object, share: float) -> Finding:
    error = "" if np.isnan(share) else f"the paper's in {share:.0%} of resamples"
    return Finding(str(ours), by_resampling(share), error)


def _resampled(scan: Scan) -> pd.DataFrame:
    return scan.own("convergence", "resampling").set_index(["config", "rank"]).sort_index()


def _selected(scan: Scan, config: str) -> Finding:
    ours = model_label(scan.selected["config"], scan.selected["lags"])
    return _choice(ours, _resampled(scan)["selected_share"][config].sum(skipna=False))


def _knee(scan: Scan, config: str, rank: int) -> Finding:
    return _choice(scan.selected["knees"][config], _resampled(scan)["knee_share"][config, rank])


def _always_lowest(scan: Scan, config: str) -> Finding:
    dics, errors = (scan.dics[column].unstack("config") for column in ("dic_c1", "se_c1"))
    leads = dics.drop(columns=config).sub(dics[config], axis=0)
    in_errors = leads / np.hypot(errors[leads.columns], errors[[config]].to_numpy())
    ours = f"{(leads > 0).all(axis=1).sum()} of {len(leads)}"
    return Finding(ours, by_margin(in_errors.to_numpy().min(), 1))


def _if_complete(
    study: FmriStudy, measure: Callable[..., tuple[str, bool]], *arguments: object
) -> Finding:
    ours, met = measure(study, *arguments)
    if len(study.scans) < study.paper["datasets"]:
        return Finding(f"{ours} (of {len(study.scans)} run)")
    return Finding(ours, REPRODUCED if met else DIFFERS)


def _selections(study: FmriStudy, config: str) -> tuple[str, bool]:
    count = len(study.selecting(config))
    return str(count), abs(count - study.paper["selections"][config]) <= COUNT_TOLERANCE


def _ranks(study: FmriStudy) -> tuple[str, bool]:
    ranks = pd.Series([scan.selected["rank"] for scan in study.scans])
    counts = with_commas(
        f"{n} at rank {rank}" for rank, n in ranks.value_counts().sort_index().items()
    )
    return counts, bool(ranks.isin(study.paper["commonest_ranks"]).mean() > 0.5)


def _places(study: FmriStudy, config: str, allowed: dict[str, list[int]]) -> tuple[str, bool]:
    scans = study.selecting(config)
    met = all(any(getattr(scan, key) in allowed[key] for key in allowed) for scan in scans)
    return with_commas(f"subject {scan.subject} run {scan.run}" for scan in scans) or "nowhere", met


def _savings(study: FmriStudy) -> tuple[str, bool]:
    lags, series = study.paper["model"]["lags"], len(region_labels(study.paper))
    savings = {}
    for config in CONFIGS:
        counts = [
            parameter_counts(config, scan.selected["rank"], series, lags, scan.rows - lags)
            for scan in study.selecting(config)
        ]
        if counts:
            tensor, full = np.mean(counts, axis=0)
            savings[model_label(config, lags)] = 1 - tensor / full
    ours = with_commas(f"{model} {saving:.1%}" for model, saving in savings.items())
    return ours, bool(min(savings.values()) > study.paper["parameter_saving"])
