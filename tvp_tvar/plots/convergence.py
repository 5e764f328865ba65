"""Draw whether each model's chains agree, and how firm the selection is."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from tvp_core.settings import model_label
from tvp_tvar.paper.comparison import Comparison
from tvp_tvar.plots.style import CONFIG_COLOURS, CONFIG_MARKERS, RED, new_figure
from tvp_tvar.shared.diagnostics import ESS_LIMIT, RHAT_LIMIT


def convergence_figure(comparison: Comparison) -> Figure:
    models, limits, lags = comparison.convergence, comparison.rank_limit, comparison.lags
    figure = new_figure(height=4.6)
    rhat, ess, shares, knees = figure.subplots(2, 2).flat
    by_config = models.groupby("config", sort=False)
    width = 0.8 / len(by_config)
    for position, (config, rows) in enumerate(by_config):
        colour, shift = CONFIG_COLOURS[config], (position + 0.5) * width - 0.4
        style = {"color": colour, "marker": CONFIG_MARKERS[config]}
        label = f"{model_label(config, lags)}, {config}"
        rhat.plot(rows["rank"], rows["rhat_max"], label=label, **style)
        ess.plot(rows["rank"], rows["ess_min"], **style)

        rows = rows[rows["knee_share"] > 0]
        places = rows["rank"] + shift
        shares.bar(places, rows["knee_share"], width, fill=False, edgecolor=colour, linewidth=0.7)
        shares.bar(places, rows["selected_share"], width, color=colour)

        rows = limits[limits["config"] == config]
        knees.plot(rows["largest_rank"] + shift / 2, rows["knee"], lw=0.6, mfc="white", **style)
        rows = rows[rows["selected"]]
        knees.plot(rows["largest_rank"] + shift / 2, rows["knee"], ls="", markersize=5, **style)

    rhat.set(title="(a) Agreement between chains", ylabel="Largest R-hat")
    _shade_failing(rhat, RHAT_LIMIT, above=True)
    ess.set(title="(b) Effective draws", ylabel="Fewest effective draws", yscale="log")
    _shade_failing(ess, ESS_LIMIT, above=False)
    ess.yaxis.set(major_locator=LogLocator(subs=(1, 3)), minor_formatter=NullFormatter())
    ess.yaxis.set_major_formatter("{x:g}")
    shares.set(title="(c) Knee (outline) and winner (filled)", ylabel="Share of resamples")
    shares.set_ylim(0, 1.03)
    shares.yaxis.set_major_formatter("{x:.0%}")
    if models["knee_share"].isna().all():
        shares.text(0.5, 0.5, "Needs two chains or more", ha="center", transform=shares.transAxes)
    span = (models["rank"].min() - 0.5, models["rank"].max() + 0.5)
    for axes in (rhat, ess, shares):
        axes.set(xlabel="Rank", xlim=span)
    knees.set(title="(d) Knee and winner (filled) by ranks tried", ylabel="Knee", ylim=span)
    knees.set(xlabel="Largest rank tried", xlim=(limits["largest_rank"].min() - 0.5, span[1]))
    for axis in (rhat.xaxis, ess.xaxis, shares.xaxis, knees.xaxis, knees.yaxis):
        axis.set_major_locator(MaxNLocator(nbins=12, integer=True, min_n_ticks=1))
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def _shade_failing(axes: Axes, limit: float, above: bool) -> None:
    axes.axhline(limit, color=RED, linewidth=0.6, linestyle="--")
    axes.autoscale(axis="y")
    low, high = axes.get_ylim()
    axes.axhspan(limit, high if above else low, color=RED, alpha=0.06, linewidth=0)
    axes.set_ylim(low, high)
