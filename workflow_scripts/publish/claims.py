"""One row of the scorecard: what the paper says, what we found, and the verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt
from typing import Any, Protocol

REPRODUCED, DIFFERS, NOT_RUN = VERDICTS = ("reproduced", "differs", "not run")


class Evidence(Protocol):
    @property
    def source(self) -> str: ...


@dataclass(frozen=True)
class Finding:
    ours: str = ""
    met: bool | None = None  # None: what was run cannot decide the claim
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


def judge(
    place: str,
    claim: str,
    paper: object,
    criterion: str,
    evidence: Evidence | None,
    measure: Callable[..., Finding],
    *arguments: Any,
) -> Row:
    """The row for a claim, from `measure(evidence, *arguments)` if there is any evidence."""
    found = Finding() if evidence is None else measure(evidence, *arguments)
    verdict = NOT_RUN if found.met is None else REPRODUCED if found.met else DIFFERS
    source = "" if evidence is None else evidence.source
    return Row(place, claim, str(paper), found.ours, found.error, verdict, criterion, source)


def share(count: int, total: int, met: bool) -> Finding:
    """A count of simulated data sets, with its binomial standard error."""
    return Finding(f"{count} of {total}", bool(met), f"{sqrt(count * (1 - count / total)):.1f}")


def prior_variances(place: str, printed: list[float], ours: list[float]) -> Row:
    """Arithmetic that needs no run."""
    rounded = [round(value, 3) for value in ours]
    verdict = REPRODUCED if rounded == printed else DIFFERS
    claim = "Prior variances of the coefficients"
    criterion = "Equal to three decimals"
    return Row(place, claim, listed(printed), listed(rounded), "", verdict, criterion, "Rσ⁶/p²")


def listed(values: Any) -> str:
    return ", ".join(map(str, values))
