"""The paper's claims about its Monte Carlo study."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import hypot, sqrt

import pandas as pd

from tvp_core.settings import CONFIGS
from workflow_scripts.publish.claims import (
    DIFFERS,
    INCONCLUSIVE,
    REPRODUCED,
    Finding,
    Row,
    binomial_error,
    by_margin,
    judge,
    with_commas,
)
from workflow_scripts.publish.evidence import Rerun, Simulation
from workflow_scripts.simulation.design import EXAMPLE_CONFIG, TRUE_RANK
from workflow_scripts.simulation.wording import DICS, MODELS

RANK_FIGURES = dict(zip(CONFIGS, ("Figure 9", "Figure 5", "Figure 10", "Figure 11"), strict=True))


def simulation_claims(paper: dict, run: Simulation | None, rerun: Rerun | None) -> Iterator[Row]:
    yield from _error_claims(paper["errors_below_one_at_most"], run)
    yield from _confusion_claims(paper["confusion"], run, rerun)
    yield from _rank_claims(paper["commonest_lowest_dic_rank"], run)


def _error_claims(few: int, run: Simulation | None) -> Iterator[Row]:
    figure, where = partial(judge, run, "Figure 2"), "Data sets where the Monte Carlo error of"
    yield figure("steady", f"{where} DIC c,1 is the lowest", "most", "Over half", _steadiest)
    yield figure("steady", f"{where} DIC c,1 is below 1", "most", "Over half", _below_one, "c1")
    for kind in ("c2", "marginal"):
        claim, printed = f"{where} {DICS[kind]} is 1 or more", f"at least {100 - few} of 100"
        yield figure("", claim, printed, f"At least {100 - few}%", _not_below_one, kind, few)
    for place, column, what in (
        ("Figure 3", "autocorrelation", "Autocorrelation"),
        ("Figure 3", "variance", "Variance"),
        ("Figure 4", "sd_of_means", "Spread of chain means"),
    ):
        claim = f"{what} of a coefficient, and the lowest of its three loadings'"
        printed = "the coefficient's is lower"
        yield judge(run, place, "", claim, printed, "The first is lower", _mixing, column)


def _confusion_claims(printed: dict, run: Simulation | None, rerun: Rerun | None) -> Iterator[Row]:
    table = partial(judge, run, "Table 1")
    for truths in (CONFIGS, *([truth] for truth in CONFIGS)):
        correct = sum(printed[truth][truth] for truth in truths)
        total = sum(sum(printed[truth].values()) for truth in truths)
        main, name = ("", MODELS[truths[0]]) if len(truths) == 1 else ("accurate", "Configuration")
        criterion = f"Same share, to within {100 / sqrt(total):.0f} points"
        claim = f"{name} selected when true", f"{correct} of {total}", criterion
        yield table(main, *claim, _correct, truths, correct, total)
        if main and rerun:
            longer = "The same, estimated for longer chains", *claim[1:]
            yield judge(rerun, "Table 1", main, *longer, _estimated, correct, total)
    yield table("", "TVAR(3) selected when it is not true", "never", "Never", _false_static)


def _rank_claims(commonest: int, run: Simulation | None) -> Iterator[Row]:
    figure = partial(judge, run, "Figure 5", "")
    claim = f"{MODELS[EXAMPLE_CONFIG]} data sets whose knee is at"
    yield figure(f"{claim} the true rank", "over 50 of 100", "Over half", _knee_within, 0, 0.5)
    yield figure(f"{claim} or next to it", "almost all", "Over 90%", _knee_within, 1, 0.9)
    yield figure("Commonest rank of their lowest DIC", commonest, "Equal", _lowest_mode, commonest)
    claim = "given the true rank by the knee, and by the lowest DIC"
    better = "the knee does better", "The first is higher", _knee_is_better
    yield judge(run, "Figures 5, 9 to 11", "knee", f"Data sets {claim}", *better, CONFIGS)
    for truth, place in RANK_FIGURES.items():
        yield judge(run, place, "", f"{MODELS[truth]} data sets {claim}", *better, [truth])


def _over(hits: pd.Series, share: float) -> Finding:
    """Judge a claim that more than `share` of the `hits` are true."""
    count, total = hits.sum(), hits.size
    error = binomial_error(count, total)
    return Finding(f"{count} of {total}", by_margin(count - share * total, error), f"{error:.1f}")


def _steadiest(run: Simulation) -> Finding:
    return _over(run.errors[[f"se_{kind}" for kind in DICS]].idxmin(axis=1) == "se_c1", 0.5)


def _below_one(run: Simulation, kind: str) -> Finding:
    return _over(run.errors[f"se_{kind}"] < 1, 0.5)


def _not_below_one(run: Simulation, kind: str, few: int) -> Finding:
    return _over(run.errors[f"se_{kind}"] >= 1, 1 - few / 100)


def _mixing(run: Simulation, column: str) -> Finding:
    table = run.table("simulation/tables/mixing.tsv").query("scheme == 'plain'")
    chains = run.settings["simulation"]["error_chains"]
    table["sd_of_means_se"] = table["sd_of_means"] / sqrt(2 * (chains - 1))
    pair = table.loc[[table.index[0], table[column].iloc[1:].idxmin()]]
    values, error = pair[column], hypot(*pair[f"{column}_se"])
    verdict = by_margin(values.iloc[1] - values.iloc[0], error)
    return Finding(with_commas(values.round(3)), verdict, f"{error:.3f}")


def _correct(run: Simulation, truths: Sequence[str], printed: int, printed_total: int) -> Finding:
    choices = run.choices(truths)
    count, total = (choices["config"] == choices["truth"]).sum(), len(choices)
    return _same_share(count, total, 0, printed, printed_total)


def _estimated(rerun: Rerun, printed: int, printed_total: int) -> Finding:
    last = rerun.table("accuracy.tsv").iloc[-1]
    return _same_share(last["estimate"], last["datasets"], last["se"], printed, printed_total)


def _same_share(count: float, total: int, se: float, printed: int, printed_total: int) -> Finding:
    """Judge whether `count` of `total` is the paper's share.

    `se` is the error of a count that is itself an estimate.
    """
    error = hypot(binomial_error(count, total), se)
    gap = abs(count / total - printed / printed_total)
    reach = 2 * hypot(error / total, binomial_error(printed, printed_total) / printed_total)
    if gap > reach:
        verdict = DIFFERS
    elif gap + reach <= 1 / sqrt(printed_total):
        verdict = REPRODUCED
    else:
        verdict = INCONCLUSIVE
    return Finding(f"{count:.0f} of {total}", verdict, f"{error:.1f}")


def _false_static(run: Simulation) -> Finding:
    wrong = run.choices(CONFIGS[1:])["config"] == "static"
    count, error = wrong.sum(), binomial_error(wrong.sum(), wrong.size)
    return Finding(f"{count} of {wrong.size}", by_margin(0.5 - count, error), f"{error:.1f}")


def _knee_within(run: Simulation, distance: int, share: float) -> Finding:
    return _over((run.choices([EXAMPLE_CONFIG])["knee_rank"] - TRUE_RANK).abs() <= distance, share)


def _lowest_mode(run: Simulation, printed: int) -> Finding:
    counts = run.choices([EXAMPLE_CONFIG])["lowest_dic_rank"].value_counts()
    named, rival = counts.get(printed, 0), max(counts.drop(printed, errors="ignore"), default=0)
    ours = f"{counts.idxmax()} in {counts.max()} data sets; {printed} in {named}"
    error = sqrt(named + rival)
    return Finding(ours, by_margin(named - rival, error), f"{error:.1f}")


def _knee_is_better(run: Simulation, truths: Sequence[str]) -> Finding:
    right = run.choices(truths)[["knee_rank", "lowest_dic_rank"]] == TRUE_RANK
    gains = right["knee_rank"].astype(int) - right["lowest_dic_rank"]
    error = gains.sem() * gains.size
    ours = f"{with_commas(right.sum())} of {gains.size}"
    return Finding(ours, by_margin(gains.sum(), error), f"{error:.1f}")
