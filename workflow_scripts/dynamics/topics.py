"""What the report shows of paths, loadings, forecasts, responses and spillovers."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from tvp_core.state import LOADINGS
from tvp_tvar.dynamics.choices import time_labels
from tvp_tvar.dynamics.draws import Draws
from tvp_tvar.dynamics.loadings import aligned_loadings, loading_warnings
from tvp_tvar.dynamics.paths import coefficient_paths, surest_paths
from tvp_tvar.dynamics.responses import impulse_responses, spillovers
from tvp_tvar.inputs.dates import date_labels
from tvp_tvar.paper.own_units import forecast_in_own_units
from tvp_tvar.plots import dynamics as plots
from tvp_tvar.plots.loadings import loadings_figure
from tvp_tvar.shared.result import dated
from workflow_scripts.chain_files import Chain

_TABULATED = 30


@dataclass(frozen=True)
class Model:
    """The selected model's replayed chains, with the `data` that a `Selection` would have."""

    data: xr.Dataset
    chains: Sequence[Chain]
    draws: Draws

    @classmethod
    def of(cls, data: xr.Dataset, chains: Sequence[Chain]) -> "Model":
        scans = data["scan"].values[chains[0].settings.lags :]
        times = xr.Dataset(coords={"time": np.arange(1, len(scans) + 1), "scan": ("time", scans)})
        names, scale = data["series"].values.tolist(), data["scale"].values
        whole = [chain.draws for chain in chains]
        draws = Draws.of_tensor(whole, names, scale, dated(times, data).coords, chains[0].settings)
        return cls(data, chains, draws)


@dataclass(frozen=True, kw_only=True)
class Shown:
    title: str
    finding: str
    values: xr.Dataset
    figure: Figure
    figure_caption: str
    table: pd.DataFrame
    columns: dict[str, str]  # as `formatted` takes them
    table_caption: str
    notes: list[str] = field(default_factory=list)


def show_paths(model: Model, senders: list[str], receivers: list[str], level: float) -> Shown:
    paths = coefficient_paths(model.draws, senders or None, receivers or None, None, level)
    table = pd.DataFrame(
        {name: path[name].item() for name in ("sender", "receiver", "lag")}
        | {"lowest": float(path["median"].min()), "highest": float(path["median"].max())}
        | {"excludes_zero": float(((path["lower"] > 0) | (path["upper"] < 0)).mean())}
        for path in surest_paths(paths, _TABULATED)
    )
    surest = table.iloc[0]
    return Shown(
        title="Paths of the coefficients",
        finding=f"The surest coefficient is that of {surest['sender']} on {surest['receiver']} at "
        f"lag {surest['lag']}, which lies between {surest['lowest']:+.2f} and "
        f"{surest['highest']:+.2f} over time.",
        values=paths,
        figure=plots.paths_figure(paths),
        figure_caption=f"coefficients of the standardised series against time, with {level:.0%} "
        "credible bands that hold at each time alone. The surest are furthest from 0, in widths of "
        "their band.",
        table=table,
        columns={
            "Sender": "{sender}",
            "Receiver": "{receiver}",
            "Lag": "{lag}",
            "Lowest": "{lowest:.3f}",
            "Highest": "{highest:.3f}",
            "Band excludes 0": "{excludes_zero:.0%}",
        },
        table_caption="the surest coefficients, with the range of their median over time, and the "
        f"share of the times at which their {level:.0%} band excludes 0.",
    )


def show_loadings(model: Model, level: float) -> Shown:
    found = aligned_loadings(model.draws, model.data["standardised"].values, model.chains, level)
    for text in loading_warnings(found):
        warnings.warn(text, stacklevel=1)
    table = found[["share", "congruence", "r_hat"]].to_dataframe().reset_index()
    dics = {kind: float(found[f"dic_{kind}"].mean()) for kind in ("c1", "c2", "c2_aligned")}
    return Shown(
        title="Aligned loadings",
        finding=f"The largest component holds {table['share'][0]:.0%} of the tensor. The worst "
        f"R-hat of the aligned loadings is {table['r_hat'].max():.2f}.",
        notes=[
            f"Alignment is our extension of the paper. It takes DIC c,2 from {dics['c2']:,.1f} to "
            f"{dics['c2_aligned']:,.1f}, beside {dics['c1']:,.1f} for DIC c,1, on average over the "
            "chains. The selection does not use it."
        ],
        values=found,
        figure=loadings_figure(found),
        figure_caption="the means of the loadings, after aligning their draws in order, sign and "
        f"scale, with {level:.0%} credible bands. The {found.attrs['carrier']} loading carries "
        "each component's size, and the others have length 1. Only the largest entries are drawn.",
        table=table,
        columns={
            "Component": "{component}",
            "Share": "{share:.0%}",
            "Congruence": "{congruence:.2f}",
            "R-hat": "{r_hat:.2f}",
        },
        table_caption="each component's share of the tensor, the congruence of its draws with "
        "their mean (1 if all are alike), and the worst R-hat of its aligned loadings.",
    )


def show_forecast(model: Model, forecast_steps: int, level: float) -> Shown:
    last: dict[str, Any] = {
        name: np.concatenate([chain.draws[name] for chain in model.chains])
        for name in ("omega", "own", "q")
    }
    last |= {name: getattr(model.draws, name)[..., -1].astype(float) for name in LOADINGS}
    config, seed = map(model.chains[0].origin.__getitem__, ("config", "seed"))
    forecast = forecast_in_own_units(model.data, last, config, seed, forecast_steps, level)
    table = forecast.to_frame()
    when = [f"scan {scan}" for scan in forecast.scan]
    if forecast.date is not None:
        when = date_labels(np.append(model.data["date"], forecast.date))[-forecast_steps:]
    return Shown(
        title="Forecast",
        finding=f"Each series is forecast as far as {when[-1]}.",
        values=table.set_index(["step", "series"]).to_xarray(),
        figure=plots.forecast_figure(model.data, forecast, level),
        figure_caption=f"the last rows, and the forecast's median and {level:.0%} interval.",
        table=table.assign(when=np.repeat(when, len(forecast.series))),
        columns={
            "When": "{when}",
            "Series": "{series}",
            "Median": "{median:.4g}",
            "Lower": "{lower:.4g}",
            "Upper": "{upper:.4g}",
        },
        table_caption=f"the forecast and its {level:.0%} interval, in each series' own units.",
    )


def show_responses(model: Model, steps: int, times: list, order: Any, level: float) -> Shown:
    times = times or [model.draws.times.sizes["time"]]
    found = impulse_responses(model.draws, steps, times, order, level)
    rows = found.to_dataframe().reset_index().query("sender != receiver")
    scale = rows["receiver"].map(model.data["scale"].to_series())
    rows = rows.loc[(rows["median"] / scale).abs().sort_values(ascending=False).index]
    table = rows.drop_duplicates(["time", "sender", "receiver"]).head(_TABULATED)
    top, shocks = table.iloc[0], found.attrs["shocks"]
    return Shown(
        title="Impulse responses",
        finding=f"The largest response to another series' {shocks} shock is that of "
        f"{top['receiver']} to {top['sender']}, at step {top['step']} after {top['when']}: "
        f"{top['median']:.3g} ({top['lower']:.3g} to {top['upper']:.3g}).",
        values=found,
        figure=plots.responses_figure(found),
        figure_caption=f"each row's response, in its own units, to a {shocks} shock of one "
        f"standard deviation in each column, with {level:.0%} credible bands. The coefficients are "
        "held as they are at the time of the shock.",
        table=table,
        columns={
            "Shock at": "{when}",
            "Shock to": "{sender}",
            "Response of": "{receiver}",
            "Peak step": "{step}",
            "Median": "{median:.3g}",
            "Band": "{lower:.3g} to {upper:.3g}",
        },
        table_caption="the peaks of the largest responses between series, in the responding "
        f"series' own units, with {level:.0%} credible bands.",
    )


def show_spillovers(model: Model, horizon: int, order: Any, level: float) -> Shown:
    found = spillovers(model.draws, horizon, None, order, level)
    total, when = found["total"].values, time_labels(found.coords)
    finding = f"At {horizon} steps, the total spillover is {total.mean():.1f}%"
    if model.draws.varies:
        finding += (
            f" on average, from {total.min():.1f}% at {when[total.argmin()]} to "
            f"{total.max():.1f}% at {when[total.argmax()]}"
        )
    table = found[["sent", "received", "net"]].mean("time").to_dataframe().reset_index()
    return Shown(
        title="Spillovers",
        finding=f"{finding}. The largest net sender is {table['series'][table['net'].idxmax()]}.",
        values=found,
        figure=plots.spillovers_figure(found),
        figure_caption=f"shares of the forecast error's variance at {horizon} steps that come from "
        f"shocks to other series, with {level:.0%} credible bands.",
        table=table,
        columns={
            "Series": "{series}",
            "Sent": "{sent:.1f}",
            "Received": "{received:.1f}",
            "Net": "{net:+.1f}",
        },
        table_caption="the percentages of forecast error variance that each series sends to the "
        "others and receives from them, on average over time.",
    )


TOPICS: dict[str, Callable[..., Shown]] = {
    "paths": show_paths,
    "loadings": show_loadings,
    "forecast": show_forecast,
    "responses": show_responses,
    "spillovers": show_spillovers,
}
