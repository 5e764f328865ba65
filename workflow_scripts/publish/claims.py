"""One row of the scorecard, and the rules that turn a result and its error into a verdict."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import sqrt
from typing import Any

from tvp_tvar.paper.findings import FIRM_SHARE
from workflow_scripts.publish.evidence import LIMITS

REPRODUCED, INCONCLUSIVE, DIFFERS, NOT_RUN = "reproduced", "inconclusive", "differs", "not run"


@dataclass(frozen=True)
class Finding:
    ours: str = ""
    verdict: str = NOT_RUN
    error: str = ""


@dataclass(frozen=True)
class Row:
    place: str
    claim: str
    paper: str
    ours: str
    monte_carlo_error: str
    verdict: str
    criterion: str
    source: str
    main_claim: str  # a key of `main_claims` in paper_values.yaml, or empty


def judge(
    evidence: Any,
    place: str,
    main_claim: str,
    claim: str,
    paper: object,
    criterion: str,
    measure: Callable[..., Finding],
    *arguments: Any,
) -> Row:
    """Return a claim's row, measured by `measure(evidence, *arguments)` if there is evidence."""
    found = measure(evidence, *arguments) if evidence else Finding()
    verdict = found.verdict
    if verdict != NOT_RUN and evidence.sweeps < LIMITS["sweeps"]:
        verdict = INCONCLUSIVE
    source = evidence.source if evidence else ""
    return Row(
        place, claim, str(paper), found.ours, found.error, verdict, criterion, source, main_claim
    )


def by_margin(margin: float, error: float = 0) -> str:
    """Judge a claim that `margin` is positive. An unknown error, NaN, decides nothing."""
    if not abs(margin) >= 2 * error:
        return INCONCLUSIVE
    return REPRODUCED if margin > 0 else DIFFERS


def by_resampling(share: float) -> str:
    """Judge a choice of the paper's by the share of resampled chains that make it too."""
    if share >= FIRM_SHARE:
        return REPRODUCED
    return DIFFERS if 1 - share >= FIRM_SHARE else INCONCLUSIVE


def overall(verdicts: Iterable[str]) -> str:
    """Return the worst verdict, since a claim of several parts holds only if they all do."""
    return min(verdicts, key=(DIFFERS, NOT_RUN, INCONCLUSIVE, REPRODUCED).index)


def binomial_error(count: float, total: int) -> float:
    return sqrt(count * (1 - count / total))


def with_commas(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))
