"""The paper's whole method on one table. The workflow takes the same steps as separate jobs."""

import re
from collections.abc import Iterable
from dataclasses import asdict, fields
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from tvp_core.connectivity import pool
from tvp_core.errors import InputError
from tvp_core.fitting import Fit, fit_chain
from tvp_core.recording import Keep
from tvp_core.settings import CONFIGS, Settings, require_fraction, require_whole, seed_from
from tvp_core.validation import check_series
from tvp_core.warm_up import warm_up
from tvp_tvar.inputs.spectrum import low_pass_warning
from tvp_tvar.inputs.standardise import standardise
from tvp_tvar.paper.dics import average_chains, chain_row, choose
from tvp_tvar.paper.findings import findings
from tvp_tvar.paper.granger import count_table, draws_warning, granger_networks
from tvp_tvar.paper.posterior import posterior_dataset, traces_dataset
from tvp_tvar.paper.selection import Selection
from tvp_tvar.paper.stability import knees_by_largest_rank, resample_selection
from tvp_tvar.shared.diagnostics import diagnose_models
from tvp_tvar.shared.parallel import run_tasks
from tvp_tvar.shared.result import network_dataset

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
    """Fit each configuration at each rank, select one by its DIC, and find its connections.

    `y` is a raw time-by-series array or DataFrame, which is standardised here. `name` goes into the
    seeds, as a data set's id does in the workflow. `options` are the priors and the sampler's
    settings, as in `tvp_core.fit`. docs/api.md describes the rest.
    """
    models = _models(configs, ranks, lags=lags, iterations=iterations, burn_in=burn_in, **options)
    for setting, value, least in [("chains", chains, 1), ("draws", draws, 2), ("seed", seed, 0)]:
        require_whole(setting, value, least)
    require_fraction("threshold", threshold)
    require_fraction("fdr", fdr)
    record_networks = Keep(connectivity_draws=draws, deltas=(delta,))
    series, names = _prepared(y, lags, detrend)
    for model in models.values():
        model.check_size(len(names))
        model.degrees_of_freedom(len(names))
    if cores != 1:
        warm_up("general")  # or each worker would compile the sampler for itself

    def sample(
        keys: Iterable[tuple[str, int]], keep: Keep, label: str
    ) -> dict[tuple[str, int, int], Fit]:
        ids = [(*key, chain) for key, chain in product(keys, range(1, chains + 1))]
        tasks = [(series, models[each[:2]], seed_from(seed, name, *each), keep) for each in ids]
        return dict(zip(ids, run_tasks(fit_chain, tasks, cores, label, progress), strict=True))

    fits = sample(models, Keep(parameter_draws=0), "chains")
    by_chain = pd.DataFrame([chain_row(*key, fit.dic, fit.p_d) for key, fit in fits.items()])
    selected = choose(by_chain, lags)
    convergence = diagnose_models((key[:2], fit.traces) for key, fit in fits.items())
    convergence = convergence.merge(resample_selection(by_chain, seed_from("resampling", name)))
    limits = knees_by_largest_rank(by_chain)
    found = findings(convergence, limits, by_chain, selected)

    # The paths of the coefficients are too large to keep for every model.
    winner = selected["config"], selected["rank"]
    replays = list(sample([winner], record_networks, "networks").values())
    recorded = [fit.recorded_connectivity for fit in replays if fit.recorded_connectivity]
    pooled, rules = pool(recorded), {"delta": delta, "threshold": threshold, "fdr": fdr}
    links = granger_networks(pooled, **rules)
    warnings = [
        low_pass_warning(series),
        *found["warnings"],
        draws_warning(pooled.draws, threshold),
    ]
    return Selection(
        config=winner[0],
        rank=winner[1],
        knees=selected["knees"],
        dic=average_chains(by_chain),
        dic_by_chain=by_chain,
        convergence=convergence,
        rank_limit=limits,
        r_hat=float(convergence.set_index(["config", "rank"]).at[winner, "rhat_max"]),
        counts=count_table(links, (granger_networks(each, **rules) for each in recorded), lags + 1),
        network=network_dataset(
            names,
            mean=pooled.mean,
            sd=pooled.sd,
            probability=links["probability"],
            signed_probability=links["signed_probability"],
            connected=links["paper"],
            connected_signed=links["signed"],
            connected_fdr=links["fdr"],
        ),
        posterior=posterior_dataset([fit.draws for fit in replays], models[winner], names),
        traces=traces_dataset([fit.traces for fit in replays], replays[0].trace_labels),
        settings=asdict(models[winner])
        | rules
        | {"chains": chains, "seed": seed, "name": name, "detrend": detrend, "draws": draws},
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


def _prepared(y: Any, lags: int, detrend: bool) -> tuple[np.ndarray, list[str]]:
    values, names = check_series(y, lags)
    if len(names) < 2:
        raise InputError("y has one series, and a network needs at least two")
    # Checked again, since series that differed only by a trend are now collinear.
    return check_series(standardise(pd.DataFrame(values, columns=names), detrend), lags)
