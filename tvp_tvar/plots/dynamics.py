"""The figures of paths, impulse responses, spillovers and forecasts."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tvp_tvar.dynamics.forecasts import LabelledForecast
from tvp_tvar.dynamics.paths import surest_paths
from tvp_tvar.plots.bands import draw_band, draw_zero, panel_grid, time_axis
from tvp_tvar.plots.date_axis import label_with_dates
from tvp_tvar.plots.style import CATEGORIES, titled_figure
from tvp_tvar.shared.short_names import short_labels

MOST_PANELS = 12
_MOST_SERIES, _MOST_TIMES = 6, 4
_MOST_NUMBERED, _MOST_NAMED = 8, 40


def paths_figure(paths: xr.Dataset) -> Figure:
    entries = surest_paths(paths, MOST_PANELS)
    total = paths["median"].size // paths.sizes["time"]
    title = f"Coefficients against time, with {paths.attrs['level']:.0%} bands"
    if len(entries) < total:
        title += f": the {len(entries)} surest of {total:,}"
    else:
        entries.sort(key=lambda path: (path["receiver"].item(), path["sender"].item(), path["lag"]))
    figure, panels = panel_grid(title, len(entries))
    names = list(dict.fromkeys([*np.ravel(paths["sender"]), *np.ravel(paths["receiver"])]))
    short = dict(zip(names, short_labels(names), strict=True))
    for axes, path in zip(panels, entries, strict=True):
        draw_band(axes, path["scan"], path["median"], path["lower"], path["upper"])
        draw_zero(axes)
        time_axis(axes, path)
        sender, receiver = short[path["sender"].item()], short[path["receiver"].item()]
        axes.set_title(f"{sender} → {receiver}, lag {path['lag'].item()}")
    figure.supylabel("Coefficient, of standardised series")
    return figure


def responses_figure(found: xr.Dataset) -> Figure:
    """Draw a panel for each shock and receiver, with a line for each of a few times."""
    when = np.ravel(found["when"]).tolist()
    if "time" not in found.dims:
        found = found.expand_dims("time")
    times = np.unique(np.linspace(0, len(when) - 1, _MOST_TIMES).round().astype(int))
    names = short_labels(found["sender"].values.tolist())
    shown = _most_entangled(found["median"].values)
    title = f"Responses to {found.attrs['shocks']} shocks, with {found.attrs['level']:.0%} bands"
    if len(shown) < len(names):
        title += f": the {len(shown)} most connected of {len(names)} series"
    figure = titled_figure(title, 1.2 + 1.05 * len(shown))
    grid = figure.subplots(len(shown), len(shown), sharex=True, sharey="row", squeeze=False)
    for row, receiver in zip(grid, shown, strict=True):
        row[0].set_ylabel(names[receiver])
        for axes, sender in zip(row, shown, strict=True):
            for time, colour in zip(times, CATEGORIES, strict=False):
                one = found.isel(time=time, receiver=receiver, sender=sender)
                limits = one["lower"], one["upper"]
                draw_band(axes, one["step"], one["median"], *limits, colour, when[time])
            draw_zero(axes)
            axes.locator_params("x", integer=True, nbins=4)
    for top, bottom, sender in zip(grid[0], grid[-1], shown, strict=True):
        top.set_title(f"Shock to\n{names[sender]}")
        bottom.set_xlabel("Steps ahead")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def spillovers_figure(found: xr.Dataset) -> Figure:
    title = (
        f"Spillovers {found.attrs['horizon']} steps ahead, from {found.attrs['shocks']} shocks, "
        f"with {found.attrs['level']:.0%} bands"
    )
    figure = titled_figure(title, 4.2)
    panels = figure.subplot_mosaic([["total", "table"], ["net", "table"]], width_ratios=[1.5, 1])
    total, net, scans = panels["total"], panels["net"], found["scan"]
    draw_band(total, scans, found["total"], found["total_lower"], found["total_upper"], "black")
    total.set(title="Total: the share that comes from other series", ylabel="Percent", ylim=0)
    names = short_labels(found["series"].values.tolist())
    largest = np.argsort(-np.abs(found["net"].values).mean(axis=0))[:_MOST_TIMES]
    for series, colour in zip(sorted(largest), CATEGORIES, strict=False):
        one = found.isel(series=series)
        draw_band(net, scans, one["net"], one["net_lower"], one["net_upper"], colour, names[series])
    draw_zero(net)
    part = f", the {len(largest)} largest" if len(largest) < len(names) else ""
    net.set(title=f"Net: sent less received{part}", ylabel="Percentage points")
    figure.legend(loc="outside lower left", ncols=4)
    for axes in (total, net):
        time_axis(axes, found, most_ticks=7)
    _draw_table(panels["table"], found["table"].mean("time").values, names)
    return figure


def forecast_figure(data: xr.Dataset, forecast: LabelledForecast, level: float) -> Figure:
    """Draw each series' last rows in a result's `data`, and then its forecast."""
    names = short_labels(forecast.series)[:MOST_PANELS]
    title = f"Forecasts: the median, with {level:.0%} intervals"
    if len(names) < len(forecast.series):
        title += f" (the first {len(names)} of {len(forecast.series)} series)"
    figure, panels = panel_grid(title, len(names))
    recent = data.isel(scan=slice(-max(4 * len(forecast.scan), 24), None))
    observed = (recent["drift"] + recent["scale"] * recent["standardised"]).values
    for series, (axes, name) in enumerate(zip(panels, names, strict=True)):
        axes.plot(recent["scan"], observed[:, series], color="black", linewidth=0.8)
        median, lower, upper = (
            np.append(observed[-1, series], part[:, series])
            for part in (forecast.median, forecast.lower, forecast.upper)
        )
        draw_band(axes, np.append(recent["scan"][-1], forecast.scan), median, lower, upper)
        axes.set(title=name, xlabel="Scan")
        if forecast.date is not None:
            dates = np.append(recent["date"].values, forecast.date.to_numpy())
            label_with_dates(axes, np.append(recent["scan"], forecast.scan), dates, most=5)
    return figure


def plot_forecast(result: Any, steps: int, level: float) -> Figure:
    forecast = result.forecast(steps, level)
    return forecast_figure(result.data, forecast, level)


def _most_entangled(responses: np.ndarray) -> list[int]:
    """Return the most connected series, by their (time, step, receiver, sender) responses."""
    squares = (responses**2).sum(axis=(0, 1))
    shares = squares / squares.sum(axis=1, keepdims=True) * (1 - np.eye(len(squares)))
    return sorted(np.argsort(-(shares.sum(axis=0) + shares.sum(axis=1)))[:_MOST_SERIES].tolist())


def _draw_table(axes: Axes, table: np.ndarray, names: list[str]) -> None:
    """Colour the shares between series. A series' own share would outshine them."""
    crossing = np.where(np.eye(len(table), dtype=bool), np.nan, table)
    top = np.nanmax(crossing)
    image = axes.imshow(crossing, cmap="Blues", vmin=0, vmax=top)
    axes.set(title="Percent, on average over time", xlabel="Sender", ylabel="Receiver")
    if len(names) <= _MOST_NAMED:
        size = 7 if len(names) <= _MOST_NUMBERED else 5
        axes.set_xticks(range(len(names)), names, rotation=90, fontsize=size)
        axes.set_yticks(range(len(names)), names, fontsize=size)
    if len(names) > _MOST_NUMBERED:
        axes.figure.colorbar(image, ax=axes, shrink=0.5)
        return
    for (receiver, sender), share in np.ndenumerate(table):
        colour = "white" if crossing[receiver, sender] > 0.6 * top else "black"
        axes.text(
            sender, receiver, f"{share:.1f}", ha="center", va="center", color=colour, size=6.5
        )
