"""The paper's whole method on one table.

The workflow samples each chain as a job, and calls the same `compare_models` and `pool_networks`.
"""

import re
from collections.abc import Iterable
from dataclasses import asdict, fields
from itertools import product
from typing import Any

import pandas as pd
import xarray as xr

from tvp_core.errors import InputError
from tvp_core.fitting import Fit, fit_chain
from tvp_core.recording import Keep
from tvp_core.settings import CONFIGS, Settings, require_fraction, require_whole, seed_from
from tvp_core.validation import check_series
from tvp_core.warm_up import warm_up
from tvp_tvar.dynamics.stability import explosive_warning
from tvp_tvar.inputs.checked import checked_run
from tvp_tvar.inputs.dates import dates_of
from tvp_tvar.inputs.spectrum import low_pass_warning
from tvp_tvar.inputs.standardise import standardise
from tvp_tvar.paper.comparison import compare_models
from tvp_tvar.paper.findings import convergence_findings
from tvp_tvar.paper.granger import pool_networks
from tvp_tvar.paper.lag_choice import lag_table
from tvp_tvar.paper.own_units import series_data
from tvp_tvar.paper.posterior import draws_of
from tvp_tvar.paper.selection import Selection
from tvp_tvar.shared.cautions import Caution, code_of
from tvp_tvar.shared.parallel import run_tasks
from tvp_tvar.shared.result import dated

_OPTIONS = [field.name for field in fields(Settings) if field.name not in ("config", "rank")]


def select_model(
    y: Any,
    lags: int | Iterable[int] = 4,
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
        Its dates, if it has any, label the result.
    lags : int or several
        How many past rows predict each row. Several are compared on the same rows, all but the
        first max(lags), and the result is that of the fewest with a DIC within 5 of the lowest.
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
    options |= {"iterations": iterations, "burn_in": burn_in}
    grids = _grids(lags, configs, ranks, options)
    for setting, value, least in [("chains", chains, 1), ("draws", draws, 2), ("seed", seed, 0)]:
        require_whole(setting, value, least)
    require_fraction("threshold", threshold)
    require_fraction("fdr", fdr)
    record_networks = Keep(connectivity_draws=draws, deltas=(delta,))
    most_lags = max(grids)
    data, notes = _prepared(y, most_lags, detrend)
    series, names = data["standardised"].values, data["series"].values.tolist()
    for model in grids[most_lags].values():
        model.check_size(len(names))
        model.degrees_of_freedom(len(names))
    if cores != 1:
        warm_up("general")  # or each worker would compile the sampler for itself

    def sample(models: Iterable[Settings], keep: Keep, label: str) -> list[Fit]:
        tasks = [
            (
                series[most_lags - model.lags :],
                model,
                seed_from(seed, name, model.config, model.rank, chain),
                keep,
            )
            for model, chain in product(models, range(1, chains + 1))
        ]
        return run_tasks(fit_chain, tasks, cores, label, progress)

    comparisons = [
        compare_models(sample(grid.values(), Keep(parameter_draws=0), "chains"), name)
        for grid in grids.values()
    ]
    lag_choice = lag_table(comparisons)
    comparison = comparisons[lag_choice["selected"].argmax()]
    found = convergence_findings(comparison)
    winner = grids[comparison.lags][comparison.config, comparison.rank]
    # The paths of the coefficients are too large to keep for every model.
    replays = sample([winner], record_networks, "networks")
    rules = {"delta": delta, "threshold": threshold, "fdr": fdr}
    recorded = filter(None, (replay.recorded_connectivity for replay in replays))
    networks = pool_networks(recorded, rules, most_lags + 1)
    network = dated(networks.labelled(names), data)
    given = {"chains": chains, "seed": seed, "name": name, "detrend": detrend, "draws": draws}
    comparison.settings = asdict(winner) | rules | given
    warnings = [
        *notes,
        low_pass_warning(series),
        explosive_warning(network["mean"].values),
        *found["warnings"],
        networks.warning,
    ]
    selection = Selection(
        **vars(comparison),
        **draws_of(replays, names),
        r_hat=float(comparison.winner["rhat_max"]),
        network=network,
        counts=networks.counts,
        data=data,
        lag_choice=lag_choice,
        notes=found["notes"],
        warnings=[_in_terms_of_arguments(text) for text in warnings if text],
    )
    selection._cores = cores
    return selection


def _in_terms_of_arguments(warning: str) -> str:
    """Reword advice that names the workflow's settings, which are arguments here."""
    return Caution(code_of(warning), re.sub(r"\b(?:mcmc|granger)\.(\w+)", r"`\1`", warning))


def _grids(
    lags: Any, configs: Any, ranks: Any, options: dict[str, Any]
) -> dict[int, dict[tuple[str, int], Settings]]:
    """Return the models to compare, by their lags and then by their configuration and rank."""
    if unknown := sorted(options.keys() - set(_OPTIONS)):
        raise InputError(
            f"unknown setting {unknown[0]!r}: the models are chosen by `configs` and `ranks`, and "
            f"their settings are {', '.join(_OPTIONS)}"
        )
    lags, configs, ranks = (
        [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)
        for values in (lags, configs, ranks)
    )
    if not (lags and configs and ranks):
        raise InputError("lags, configs and ranks must each hold at least one value")
    for rank in ranks:
        require_whole("each rank", rank, least=1)
    for count in lags:
        require_whole("lags", count, least=1)
    return {
        count: {
            (str(config), rank): Settings(lags=count, config=config, rank=rank, **options)
            for config, rank in product(configs, sorted(map(int, ranks)))
        }
        for count in sorted(map(int, lags))
    }


def _prepared(y: Any, lags: int, detrend: bool) -> tuple[xr.Dataset, list[str]]:
    """Return the selection's `data`, and what was assumed in reading the series."""
    run = checked_run(y)
    if run.censored.any():
        raise InputError(
            f"row {run.censored.argmax() + 1} of y holds no data, and the paper's method needs an "
            "unbroken run. tvp_tvar.analyse can leave scans out."
        )
    frame = pd.DataFrame(run.values, columns=run.names)
    check_series(frame, lags)
    # Checked again, since series that differed only by a trend are now collinear.
    series, _ = check_series(standardise(frame, detrend), lags)
    return series_data(frame, series, detrend, dates_of(y, len(frame))), run.notes
