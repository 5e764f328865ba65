"""The paper's whole method on one table.

The workflow samples each chain as a job, and calls the same `compare_models` and `pool_networks`.
"""

import re
from collections.abc import Iterable
from dataclasses import asdict, fields
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_core.fitting import Fit, fit_chain
from tvp_core.recording import Keep
from tvp_core.settings import CONFIGS, Settings, require_fraction, require_whole, seed_from
from tvp_core.validation import check_series
from tvp_core.warm_up import warm_up
from tvp_tvar.inputs.checked import checked_run
from tvp_tvar.inputs.spectrum import low_pass_warning
from tvp_tvar.inputs.standardise import standardise
from tvp_tvar.paper.comparison import compare_models
from tvp_tvar.paper.findings import convergence_findings
from tvp_tvar.paper.granger import pool_networks
from tvp_tvar.paper.posterior import draws_of
from tvp_tvar.paper.selection import Selection
from tvp_tvar.shared.parallel import run_tasks

_OPTIONS = [field.name for field in fields(Settings) if field.name not in ("config", "rank")]


def select_model(
    y: Any,
    lags: int = 4,
    configs: str | Iterable[str] = CONFIGS,
    ranks: int | Iterable[int] = range(1, 11),
    chains: int = 3,
    iterations: int = 4000,
    burn_in: int = 1000,
    seed: int = 1,
    *,
    detrend: bool = False,
    delta: float = 0.01,
    threshold: float = 0.999,
    fdr: float = 0.05,
    draws: int = 1500,
    name: str = "y",
    cores: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Selection:
    """Apply the paper's method to one run: select a model, and find its connections.

    Every configuration (which part of the model varies in time) is sampled at every rank (how many
    patterns of senders and receivers it has), and scored by its DIC, a measure of fit with a
    penalty for size. A configuration's knee is the rank past which the DIC gains little. The knee
    with the lowest DIC is selected, and its chains are run again to record the network.

    Parameters
    ----------
    y : array or DataFrame
        A row for each scan and a column for each series, with no gap. It is standardised here.
    lags : int
        How many past rows predict each row.
    configs, ranks : one value or several
        The models to compare, of "static", "response", "predictor" and "temporal". Give one of
        each to get that model's network.
    chains, iterations, burn_in : int
        For each model. `iterations` includes the burn-in. The paper has 10 chains of 10,000.
    seed, name : int, str
        They decide the seeds. With a data set's id as `name`, the chains are the workflow's.
    detrend : bool
        Remove each series' linear trend first.
    delta, threshold : float
        The paper's rule: a pair is connected when some lag's coefficient exceeds `delta` in size,
        with a probability above `threshold`.
    fdr : float
        The false discovery rate of the network's `connected_fdr`.
    draws : int
        How many of each chain's draws go into the network.
    cores : int, optional
        By default all; 1 starts no other process. The numbers do not depend on it.
    progress : bool, optional
        Show a progress bar. By default only on a terminal or in a notebook.
    **options
        The priors and the sampler's settings, as in `tvp_core.fit`.

    Returns
    -------
    Selection
        Print it for the findings and warnings.

    Examples
    --------
    >>> y = tvp_tvar.read_table("resources/nitime/fmri_timeseries.csv").iloc[:, 3:9]
    >>> result = tvp_tvar.select_model(y, lags=2, ranks=range(1, 6))
    >>> share_of_run = result.network["connected"].sel(sender="LCau").mean("time")
    >>> result.plot_dic().savefig("dic.pdf")
    """
    models = _models(configs, ranks, lags=lags, iterations=iterations, burn_in=burn_in, **options)
    for setting, value, least in [("chains", chains, 1), ("draws", draws, 2), ("seed", seed, 0)]:
        require_whole(setting, value, least)
    require_fraction("threshold", threshold)
    require_fraction("fdr", fdr)
    record_networks = Keep(connectivity_draws=draws, deltas=(delta,))
    series, names, notes = _prepared(y, lags, detrend)
    for model in models.values():
        model.check_size(len(names))
        model.degrees_of_freedom(len(names))
    if cores != 1:
        warm_up("general")  # or each worker would compile the sampler for itself

    def sample(chosen: Iterable[Settings], keep: Keep, label: str) -> list[Fit]:
        tasks = [
            (series, model, seed_from(seed, name, model.config, model.rank, chain), keep)
            for model, chain in product(chosen, range(1, chains + 1))
        ]
        return run_tasks(fit_chain, tasks, cores, label, progress)

    comparison = compare_models(sample(models.values(), Keep(parameter_draws=0), "chains"), name)
    found, winner = convergence_findings(comparison), models[comparison.config, comparison.rank]
    # The paths of the coefficients are too large to keep for every model.
    replays = sample([winner], record_networks, "networks")
    rules = {"delta": delta, "threshold": threshold, "fdr": fdr}
    networks = pool_networks(
        filter(None, (f.recorded_connectivity for f in replays)), rules, lags + 1
    )
    given = {"chains": chains, "seed": seed, "name": name, "detrend": detrend, "draws": draws}
    comparison.settings = asdict(winner) | rules | given
    warnings = [*notes, low_pass_warning(series), *found["warnings"], networks.warning]
    return Selection(
        **vars(comparison),
        **draws_of(replays, names),
        r_hat=float(comparison.winner["rhat_max"]),
        network=networks.labelled(names),
        counts=networks.counts,
        notes=found["notes"],
        # The advice names the workflow's settings, which are arguments here.
        warnings=[re.sub(r"\b(?:mcmc|granger)\.(\w+)", r"`\1`", text) for text in warnings if text],
    )


def _models(configs: Any, ranks: Any, **options: Any) -> dict[tuple[str, int], Settings]:
    for name in sorted(options.keys() - set(_OPTIONS)):
        raise InputError(
            f"unknown setting {name!r}: the models are chosen by `configs` and `ranks`, and their "
            f"settings are {', '.join(_OPTIONS)}"
        )
    configs, ranks = (
        [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)
        for values in (configs, ranks)
    )
    for rank in ranks:
        require_whole("each rank", rank, least=1)
    models = {
        (str(config), rank): Settings(config=config, rank=rank, **options)
        for config, rank in product(configs, sorted(map(int, ranks)))
    }
    if not models:
        raise InputError("configs and ranks must each hold at least one value")
    return models


def _prepared(y: Any, lags: int, detrend: bool) -> tuple[np.ndarray, list[str], list[str]]:
    """The standardised series, their names, and what was assumed in reading them."""
    run = checked_run(y)
    if run.censored.any():
        raise InputError(
            f"row {run.censored.argmax() + 1} of y holds no data, and the paper's method needs an "
            "unbroken run. tvp_tvar.analyse can leave scans out."
        )
    frame = pd.DataFrame(run.values, columns=run.names)
    check_series(frame, lags)
    # Checked again, since series that differed only by a trend are now collinear.
    return *check_series(standardise(frame, detrend), lags), run.notes
