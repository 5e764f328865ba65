"""The paper's claims about its Monte Carlo study."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
from scipy.stats import fisher_exact

from tvp_core.settings import CONFIGS
from workflow_scripts.publish.claims import Finding, Row, judge, listed, prior_variances, share
from workflow_scripts.publish.evidence import Simulation
from workflow_scripts.simulation import design
from workflow_scripts.simulation.wording import DICS, MODELS, SAMPLERS

SAME_SHARE = "Fisher's exact test against the paper's count, p ≥ 0.05"
RANK_FIGURES = {"static": "Figure 9", "predictor": "Figure 10", "temporal": "Figure 11"}


def simulation_claims(paper: dict, run: Simulation | None) -> Iterator[Row]:
    variances = [design.TRUE_RANK * design.SIGMA2**3 / (lag + 1) ** 2 for lag in range(design.LAGS)]
    yield prior_variances("Section 5.1", paper["prior_variances"], variances)
    knee = paper["example_knee"]
    claim = "Knee of one example data set (ours is the first generated)"
    yield judge("Figure 1", claim, knee, "Equal", run, _example_knee, knee)
    yield from _error_claims(paper, run)
    yield from _margin_claims(run)
    yield from _confusion_claims(paper["confusion"], run)
    yield from _rank_claims(paper["lowest_dic_ranks"], run)


def _error_claims(paper: dict, run: Simulation | None) -> Iterator[Row]:
    figure = partial(judge, "Figure 2")
    few, shown = paper["errors_below_one_at_most"], paper["errors_shown"]
    for scheme, sampler in SAMPLERS.items():
        claim = f"{sampler}: errors of {DICS['c1']} below 1"
        yield figure(claim, "most", "Over half", run, _below_one, scheme, "c1", None)
        for kind in ("c2", "marginal"):
            claim = f"{sampler}: errors of {DICS[kind]} below"
            printed, criterion = f"at most {few} of 100", f"At most {few}%"
            yield figure(f"{claim} 1", printed, criterion, run, _below_one, scheme, kind, few / 100)
            limit, count = shown[kind], shown["datasets"]
            arguments = (run, _below_limit, scheme, kind, limit, count)
            yield figure(f"{claim} {limit}", f"{count} of 100", SAME_SHARE, *arguments)
        claim = f"{sampler}: median error of DIC c,1, c,2 and marginal"
        yield figure(claim, "c,1 is lowest", "The first is lowest", run, _median_errors, scheme)


def _margin_claims(run: Simulation | None) -> Iterator[Row]:
    for place, column, what in (
        ("Figure 3", "autocorrelation", "autocorrelation"),
        ("Figure 3", "variance", "variance"),
        ("Figure 4", "sd_of_means", "spread of chain means"),
    ):
        for scheme, sampler in SAMPLERS.items():
            claim = f"{sampler}: {what} of the coefficient and of its three margins"
            printed, criterion = "the coefficient's is lowest", "The first is lowest"
            yield judge(place, claim, printed, criterion, run, _mixing, scheme, column)


def _confusion_claims(printed: dict, run: Simulation | None) -> Iterator[Row]:
    table = partial(judge, "Table 1")
    for truths in (*([truth] for truth in CONFIGS), CONFIGS):
        correct = sum(printed[truth][truth] for truth in truths)
        total = sum(sum(printed[truth].values()) for truth in truths)
        name = MODELS[truths[0]] if len(truths) == 1 else "The configuration"
        arguments = (run, _correct, truths, correct, total)
        yield table(
            f"{name} is selected when true", f"{correct} of {total}", SAME_SHARE, *arguments
        )
    for truth in CONFIGS:
        claim = f"Selections of TVAR, j = 1, 2, 3 for {MODELS[truth]} data"
        counts = [printed[truth][config] for config in CONFIGS]
        criterion = "Fisher's exact test against the paper's count, p ≥ 0.05/4 in every cell"
        yield table(claim, listed(counts), criterion, run, _confusion_row, truth, counts)
    yield table("TVAR(3) is selected when it is not true", "never", "Never", run, _false_static)
    for truth in ("static", "temporal"):
        claim = f"Accuracy for the simpler {MODELS[truth]}"
        yield table(claim, "over 90%", "Over 90%", run, _accurate, truth)


def _rank_claims(lowest: dict, run: Simulation | None) -> Iterator[Row]:
    figure = partial(judge, "Figure 5")
    true = design.TRUE_RANK
    claim = "The knee is at the true rank"
    yield figure(claim, "over 50 of 100", "Over half", run, _knee_among, [true], 0.5)
    claim = "The knee is at or next to the true rank"
    yield figure(claim, "almost all", "Over 90%", run, _knee_among, [true - 1, true, true + 1], 0.9)
    span = f"{lowest['least']} to {lowest['most']}"
    yield figure("Ranks of the lowest DIC", span, "Equal", run, _lowest_span, span)
    mode = lowest["commonest"]
    yield figure("Commonest rank of the lowest DIC", mode, "Equal", run, _lowest_mode, mode)
    for truth, place in RANK_FIGURES.items():
        claim = f"{MODELS[truth]} data sets given the true rank by the knee, and by the lowest DIC"
        yield judge(place, claim, "the knee is better", "The first is higher", run, _better, truth)


def _same_share(count: int, total: int, printed: int, printed_total: int, level: float) -> bool:
    table = [[count, total - count], [printed, printed_total - printed]]
    return bool(fisher_exact(table).pvalue >= level)


def _example_knee(run: Simulation, printed: int) -> Finding:
    choices = run.choices([design.EXAMPLE_CONFIG]).set_index("dataset")
    rank = choices.loc[design.EXAMPLE_DATASET, "knee_rank"]
    return Finding(str(rank), bool(rank == printed))


def _below_one(run: Simulation, scheme: str, kind: str, at_most: float | None) -> Finding:
    below = run.errors(scheme, kind) < 1
    met = below.mean() > 0.5 if at_most is None else below.mean() <= at_most
    return share(below.sum(), below.size, met)


def _below_limit(run: Simulation, scheme: str, kind: str, limit: float, printed: int) -> Finding:
    below = run.errors(scheme, kind) <= limit
    return share(below.sum(), below.size, _same_share(below.sum(), below.size, printed, 100, 0.05))


def _median_errors(run: Simulation, scheme: str) -> Finding:
    return _first_is_lowest(pd.Series([run.errors(scheme, kind).median() for kind in DICS]))


def _mixing(run: Simulation, scheme: str, column: str) -> Finding:
    table = run.mixing(scheme)
    return _first_is_lowest(table[column], table.get(f"{column}_se"))


def _first_is_lowest(values: pd.Series, errors: pd.Series | None = None) -> Finding:
    error = "" if errors is None else listed(errors.round(3))
    return Finding(listed(values.round(3)), bool(values.iloc[0] < values.iloc[1:].min()), error)


def _correct(run: Simulation, truths: list[str], printed: int, printed_total: int) -> Finding:
    choices = run.choices(truths)
    count, total = (choices["config"] == choices["truth"]).sum(), len(choices)
    return share(count, total, _same_share(count, total, printed, printed_total, 0.05))


def _confusion_row(run: Simulation, truth: str, printed: list[int]) -> Finding:
    chosen = run.choices([truth])["config"]
    counts = [(chosen == config).sum() for config in CONFIGS]
    met = all(
        _same_share(count, chosen.size, theirs, sum(printed), 0.05 / len(CONFIGS))
        for count, theirs in zip(counts, printed, strict=True)
    )
    return Finding(listed(counts), met, listed(share(n, chosen.size, met).error for n in counts))


def _false_static(run: Simulation) -> Finding:
    wrong = run.choices(CONFIGS[1:])["config"] == "static"
    return share(wrong.sum(), wrong.size, not wrong.any())


def _accurate(run: Simulation, truth: str) -> Finding:
    right = run.choices([truth])["config"] == truth
    return share(right.sum(), right.size, right.mean() > 0.9)


def _knee_among(run: Simulation, ranks: list[int], over: float) -> Finding:
    among = run.choices([design.EXAMPLE_CONFIG])["knee_rank"].isin(ranks)
    return share(among.sum(), among.size, among.mean() > over)


def _lowest_span(run: Simulation, printed: str) -> Finding:
    ranks = run.choices([design.EXAMPLE_CONFIG])["lowest_dic_rank"]
    span = f"{ranks.min()} to {ranks.max()}"
    return Finding(span, span == printed)


def _lowest_mode(run: Simulation, printed: int) -> Finding:
    modes = run.choices([design.EXAMPLE_CONFIG])["lowest_dic_rank"].mode().tolist()
    return Finding(listed(modes), printed in modes)


def _better(run: Simulation, truth: str) -> Finding:
    right = run.choices([truth])[["knee_rank", "lowest_dic_rank"]] == design.TRUE_RANK
    knee, lowest = (share(count, len(right), True) for count in right.sum())
    met = right["knee_rank"].sum() > right["lowest_dic_rank"].sum()
    return Finding(f"{knee.ours}, {lowest.ours}", bool(met), f"{knee.error}, {lowest.error}")
