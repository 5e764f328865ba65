"""The paper's claims about the fMRI data and the models selected for it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from tvp_core.selection import parameter_counts
from tvp_core.settings import CONFIGS, model_label
from workflow_scripts.publish.claims import Finding, Row, judge, listed, prior_variances
from workflow_scripts.publish.evidence import Scan, region_labels
from workflow_scripts.simulation.wording import DICS

DIC_TOLERANCE = 0.01
COUNT_TOLERANCE = 2


@dataclass(frozen=True)
class Study:
    """Those of the paper's data sets that were run."""

    scans: list[Scan]
    paper: dict

    @property
    def source(self) -> str:
        return listed(dict.fromkeys(scan.source for scan in self.scans))

    def selecting(self, config: str) -> list[Scan]:
        return [scan for scan in self.scans if scan.selected["config"] == config]


def data_claims(paper: dict, scans: list[Scan]) -> Iterator[Row]:
    study = Study(scans, paper) if scans else None
    section = partial(judge, "Section 6.1")
    criterion = "Equal when rounded, over all four runs, whose lengths the subjects share"
    yield section("Mean length of a run", paper["mean_rows"], criterion, study, _mean_rows)
    criterion = "Needs the voxel files, of which nothing is published"
    yield section("Voxels of a subject", paper["voxels"], criterion, None, Finding)
    variances = [rank * paper["model"]["sigma2"] ** 3 for rank in (1, max(paper["ranks"]))]
    yield prior_variances("Section 6.1", paper["prior_variances"], variances)
    count = len(region_labels(paper))
    yield judge("Table 4", "Regions analysed", count, "The same labels", study, _regions)


def dic_claims(paper: dict, scan: Scan | None) -> Iterator[Row]:
    table = partial(judge, "Table 2")
    labels = {config: model_label(config, paper["model"]["lags"]) for config in CONFIGS}
    config, rank = paper["selected"]["config"], paper["selected"]["rank"]
    printed = f"{labels[config]}, R = {rank}"
    yield table("Model selected", printed, "Equal", scan, _selected, config, rank)
    for config, rank in paper["knees"].items():
        yield table(f"Knee of {labels[config]}", rank, "Equal", scan, _knee, config, rank)
    claim = f"Ranks at which {labels['response']} has the lowest DIC"
    yield table(claim, f"all {len(paper['ranks'])}", "All", scan, _response_lowest)

    for config, dics in paper["dic"].items():
        for kind in ["c1"] if config == "static" else DICS:
            criterion = f"Within {DIC_TOLERANCE:.0%}"
            if kind != "c1":
                criterion += " of the paper's DIC c,1"
            for rank, dic in zip(paper["ranks"], dics, strict=True):
                claim = f"{labels[config]}, R = {rank}: {DICS[kind]}"
                yield table(claim, f"{dic:.2f}", criterion, scan, _dic, config, rank, kind, dic)


def study_claims(paper: dict, scans: list[Scan]) -> Iterator[Row]:
    study, total = Study(scans, paper) if scans else None, paper["datasets"]

    def about_all(
        place: str, claim: str, printed: object, criterion: str, measure: Callable[..., Finding]
    ) -> Row:
        criterion = f"{criterion}, with all {total} data sets run"
        return judge(place, claim, printed, criterion, study, _if_complete, measure)

    figure = partial(about_all, "Figure 6")
    for config, count in paper["selections"].items():
        claim = f"Data sets that select {model_label(config, paper['model']['lags'])}"
        measure = partial(_selections, config=config)
        yield figure(claim, f"{count} of {total}", f"Within {COUNT_TOLERANCE}", measure)
    printed = f"mostly {' and '.join(map(str, paper['commonest_ranks']))}"
    yield figure("Ranks selected", printed, "Over half are these", _ranks)
    static = paper["static_only_for"]
    printed = f"subject {static['subject']} or run {static['or_run']}"
    yield figure("Where TVAR(4) is selected", printed, "Nowhere else", _static_places)
    printed = f"runs {listed(paper['predictor_only_in_runs'])}"
    yield figure("Where TVP-TVAR(4,2) is selected", printed, "Nowhere else", _predictor_places)
    claim = "Fewer parameters than a standard VAR, for each configuration selected"
    printed = f"over {paper['parameter_saving']:.0%}"
    yield about_all("Table 3", claim, printed, "Each is over it", _savings)


def _mean_rows(study: Study) -> Finding:
    rows = {scan.run: scan.rows for scan in study.scans}
    mean, complete = np.mean(list(rows.values())), len(rows) == len(study.paper["runs"])
    met = round(mean) == study.paper["mean_rows"] if complete else None
    return Finding(f"{mean:g} over runs {listed(sorted(rows))}", met)


def _regions(study: Study) -> Finding:
    labels = set(study.scans[0].own("tables", "regions")["label"])
    return Finding(str(len(labels)), labels == region_labels(study.paper))


def _resampled(scan: Scan, column: str, config: str, rank: int) -> str:
    shares = scan.own("convergence", "resampling").set_index(["config", "rank"])[column]
    share = shares[config, rank]
    return "" if pd.isna(share) else f"the paper's in {share:.0%} of resampled chains"


def _selected(scan: Scan, config: str, rank: int) -> Finding:
    ours = scan.selected
    name = f"{model_label(ours['config'], ours['lags'])}, R = {ours['rank']}"
    met = (ours["config"], ours["rank"]) == (config, rank)
    return Finding(name, met, _resampled(scan, "selected_share", config, rank))


def _knee(scan: Scan, config: str, rank: int) -> Finding:
    ours = scan.selected["knees"][config]
    return Finding(str(ours), ours == rank, _resampled(scan, "knee_share", config, rank))


def _response_lowest(scan: Scan) -> Finding:
    lowest = scan.dics["dic_c1"].unstack("config").idxmin(axis=1) == "response"
    return Finding(f"{lowest.sum()} of {lowest.size}", bool(lowest.all()))


def _dic(scan: Scan, config: str, rank: int, kind: str, printed: float) -> Finding:
    model = scan.dics.loc[config, rank]
    dic, error = model[f"dic_{kind}"], model[f"se_{kind}"]
    gap = dic / printed - 1
    shown_error = "" if pd.isna(error) else f"{error:.1f}"
    return Finding(f"{dic:.1f} ({gap:+.2%})", bool(abs(gap) <= DIC_TOLERANCE), shown_error)


def _if_complete(study: Study, measure: Callable[[Study], Finding]) -> Finding:
    found, count = measure(study), len(study.scans)
    if count == study.paper["datasets"]:
        return found
    return replace(found, ours=f"{found.ours} (of {count} run)", met=None)


def _selections(study: Study, config: str) -> Finding:
    count = len(study.selecting(config))
    return Finding(str(count), abs(count - study.paper["selections"][config]) <= COUNT_TOLERANCE)


def _ranks(study: Study) -> Finding:
    ranks = pd.Series([scan.selected["rank"] for scan in study.scans])
    counts = listed(f"{n} at R = {rank}" for rank, n in ranks.value_counts().sort_index().items())
    return Finding(counts, bool(ranks.isin(study.paper["commonest_ranks"]).mean() > 0.5))


def _places(scans: list[Scan], allowed: Callable[[Scan], bool]) -> Finding:
    places = listed(f"subject {scan.subject} run {scan.run}" for scan in scans)
    return Finding(places or "nowhere", all(map(allowed, scans)))


def _static_places(study: Study) -> Finding:
    subject, run = (study.paper["static_only_for"][key] for key in ("subject", "or_run"))
    return _places(study.selecting("static"), lambda s: s.subject == subject or s.run == run)


def _predictor_places(study: Study) -> Finding:
    runs = study.paper["predictor_only_in_runs"]
    return _places(study.selecting("predictor"), lambda scan: scan.run in runs)


def _savings(study: Study) -> Finding:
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
    ours = listed(f"{model} {saving:.1%}" for model, saving in savings.items())
    return Finding(ours, bool(min(savings.values()) > study.paper["parameter_saving"]))
