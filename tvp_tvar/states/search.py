"""`find_states`, from a study's results to its states."""

from textwrap import fill

import numpy as np
import xarray as xr

from tvp_core.errors import InputError
from tvp_core.settings import require_whole, seed_from
from tvp_tvar.groups.entries import Results
from tvp_tvar.groups.pooling import pooling_warnings, run_warnings
from tvp_tvar.shared.cautions import code_of
from tvp_tvar.shared.conventions import PAIR, ratio
from tvp_tvar.states import checks
from tvp_tvar.states.findings import describe_states
from tvp_tvar.states.measures import STATE, subject_measures
from tvp_tvar.states.model import Bins, Layout, Patterns
from tvp_tvar.states.scans import StudyRun, averaging, likeness, study_runs, units_of

FORMAT_VERSION = 1
_STARTS = 8
# The patterns are fitted to at most about so many scans and bins, and then applied to all.
_MOST_SCANS, _MOST_BINS = 40_000, 4_000
_NARROWEST_BIN, _INDEPENDENT_SCANS_IN_A_BIN = 5, 3


def find_states(results: Results, count: int | None = None, *, seed: int = 1) -> xr.Dataset:
    """Find the patterns of connection that recur across a study, and when each run is in which.

    A state is a way in which the whole network departs from a subject's own average. The runs need
    not share their timing.

    Parameters
    ----------
    results : list or mapping
        The results of `analyse`, or their paths, as for `group_test`. Two runs are the least.
    count : int, optional
        The number of states. By default it is chosen by how well the states hold in subjects who
        were left out of finding them, and is 1 if none hold.
    seed : int
        Decides the starts of the search, and which subjects are left out together.

    Returns
    -------
    xarray.Dataset
        `state` by (run, scan) numbers the states from 1, the commonest first. It is 0 at censored
        scans, and after a run's end. By `state_number` there is each state's `network` of
        correlations. By subject there are its `share` of the time in each state, its mean `dwell`
        in scans, its `transitions`, and their `switch_rate` in 100 scans. `holding` is what each
        `tried` number of states accounts for in left-out subjects, against the best, with its
        `holding_p`. `start_agreement` and `half_agreement` are adjusted Rand indices, which are 1
        for the same states and 0 by chance. The attribute `count` is the number of states, and
        `summary` gives the `findings` and the `warnings` in words. `group_test` compares the
        subjects' measures, and `plot_group` draws the states.

    Examples
    --------
    >>> states = find_states({name: analyse(y, lags=0) for name, y in tables.items()})
    >>> print(states.summary)
    >>> group_test(states, participants="participants.tsv", by="group")
    """
    require_whole("seed", seed, least=0)
    if count is not None:
        require_whole("count", count, least=1)
    runs, regions = study_runs(results)
    units, seed = units_of(runs), seed_from("states", seed)
    units = [units[place] for place in np.random.default_rng(seed).permutation(len(units))]
    scans = np.cumsum([sum(len(run.z) for run in unit) for unit in units])
    fitted = max(int((scans <= _MOST_SCANS).sum()), min(len(units), 4))
    independent = _INDEPENDENT_SCANS_IN_A_BIN * np.median([run.stride for run in runs])
    width = round(max(_NARROWEST_BIN, independent, scans[fitted - 1] / _MOST_BINS))
    bins = Bins(likeness(units[:fitted], width), _layout(units[:fitted], width))
    most = len(bins.likeness) // 8
    if count and count > max(most, 1):
        raise InputError(f"these runs are too short for {count} states; ask for at most {most}")

    tried = range(2, min(checks.MOST_STATES, most) + 1)
    if count:
        tried = range(max(count, 2), count + 1)
    holdings = checks.holdings(bins, tried, seed)
    chosen = count or checks.chosen_count(holdings)
    gains = np.array([holding.gains.sum() for holding in holdings.values()])
    states = xr.Dataset(
        {
            "holding": ("tried", ratio(gains, np.abs(gains).max(initial=0))),
            "holding_p": ("tried", np.array([holding.p for holding in holdings.values()])),
        },
        {"tried": np.array(list(holdings), int)},
        {"count": chosen, "count_given": int(count is not None), "format_version": FORMAT_VERSION},
    )
    labels = {id(run): np.zeros(len(run.z), int) for run in runs}
    if chosen > 1:
        fits = bins.fits(chosen, _STARTS, seed)
        labels = _scan_states(units, fitted, fits[0], width)
        states["start_agreement"] = "start", checks.agreement_of_starts(fits)
        states["half_agreement"] = checks.agreement_of_halves(bins, chosen, _STARTS // 2, seed)
    states = states.merge(_by_run(runs, [labels[id(run)] for run in runs], chosen, regions))
    states = states.merge(subject_measures(states))

    findings, warnings = describe_states(states, left_out_runs=len(units) > states.sizes["subject"])
    facts = [run.facts for run in runs]
    warnings += pooling_warnings(facts) + run_warnings(facts)
    paragraphs = [*findings, *(f"Warning: {warning}" for warning in warnings)]
    return states.assign_attrs(
        findings="\n".join(findings),
        warnings="\n".join(warnings),
        warning_codes="\n".join(map(code_of, warnings)),
        summary="\n\n".join(fill(text, 88) for text in paragraphs),
    )


def _layout(units: list[list[StudyRun]], width: int) -> Layout:
    lengths = [max(len(run.z) // width, 1) for unit in units for run in unit]
    return Layout(np.array(lengths), np.arange(len(units)).repeat(list(map(len, units))), width)


def _scan_states(
    units: list[list[StudyRun]], fitted: int, patterns: Patterns, width: int
) -> dict[int, np.ndarray]:
    """Decode every kept scan, with patterns from the first `fitted` units other than its own.

    Returns each run's states from 0, by the run's `id`.
    """
    ends = np.cumsum([_layout([unit], width).lengths.sum() for unit in units[:fitted]])
    weights = np.split(patterns.weights.astype(np.float32), ends[:-1])

    def part_of(index: int) -> np.ndarray:
        """Return (states, N, N): what one unit adds to the patterns."""
        z = np.vstack([run.z for run in units[index]])
        by_scan = averaging([len(run.z) for run in units[index]], width)[0].T @ weights[index]
        return np.array([(z.T * own) @ z for own in by_scan.T])

    total = sum(map(part_of, range(fitted)))
    scores = []
    for index, unit in enumerate(units):
        others = np.subtract(total, part_of(index) if index < fitted else np.float32(0))
        z = np.vstack([run.z for run in unit])
        own = np.column_stack([((z @ pattern) * z).sum(axis=1) for pattern in others])
        scores.append(own - own.mean(axis=0))
    layout = _layout(units, width=1)
    labels = patterns.decoded(np.vstack(scores), layout).argmax(axis=1)
    runs = [id(run) for unit in units for run in unit]
    return dict(zip(runs, np.split(labels, np.cumsum(layout.lengths)[:-1]), strict=True))


def _by_run(
    runs: list[StudyRun], labels: list[np.ndarray], count: int, regions: list[str]
) -> xr.Dataset:
    """Number the states by how common they are, and lay out each run's, and each one's network."""
    rank = np.argsort(np.argsort(-np.bincount(np.concatenate(labels), minlength=count)))
    first, last = min(run.scans[0] for run in runs), max(run.scans[-1] for run in runs)
    state = np.zeros((len(runs), last - first + 1), np.int16)
    join, task = np.zeros(state.shape, bool), np.zeros(state.shape, np.int16)
    conditions = list(dict.fromkeys(event["name"] for run in runs for event in run.events))
    products, squares = np.zeros((2, count, len(regions), len(regions)))
    for row, (run, own) in enumerate(zip(runs, labels, strict=True)):
        columns, rows = run.scans - first, np.arange(len(run.scans))
        # A spike takes the state of the scan before it.
        latest = rank[own][np.maximum(np.cumsum(run.kept) - 1, 0)]
        state[row, columns] = np.where(run.censored, 0, latest + 1)
        join[row, columns[run.joins]] = True
        for event in run.events:
            during = (rows >= event["onset"]) & (rows < event["onset"] + max(event["duration"], 1))
            task[row, columns[during]] = 1 + conditions.index(event["name"])
        for number in np.unique(own):
            values = run.values[own == number]
            products[rank[number]] += values.T @ values
            squares[rank[number]] += np.outer((values**2).sum(axis=0), run.values.any(axis=0))
    network = ratio(products, np.sqrt(squares * squares.mT))
    names = [run.name for run in runs]
    numbered = [f"{name}_run-{names[: n + 1].count(name)}" for n, name in enumerate(names)]
    unique = [a if names.count(a) == 1 else b for a, b in zip(names, numbered, strict=True)]
    by_scan = {"state": state, "join": join, "event": task}
    return xr.Dataset(
        {name: (("run", "scan"), values) for name, values in by_scan.items()}
        | {"network": ((STATE, *PAIR), network)},
        {"run": unique, "run_subject": ("run", [run.facts.subject for run in runs])}
        | {"scan": np.arange(first, last + 1), STATE: np.arange(1, count + 1)}
        | {"condition": np.array(conditions, str), **dict.fromkeys(PAIR, regions)},
    )
