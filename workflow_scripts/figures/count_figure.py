"""The paper's figure of the number of Granger connections over time."""

from pathlib import Path

from tvp_tvar.plots.counts import counts_figure
from tvp_tvar.plots.style import CONFIG_COLOURS
from workflow_scripts.common.figures import save_figure
from workflow_scripts.dataset_results import DatasetResults


def main(results: DatasetResults, rules: dict[str, float], figure: list[Path]) -> None:
    counts, colour = results.counts, CONFIG_COLOURS[results.network_model["config"]]
    pooled, first_scan = counts["paper"].to_numpy(), int(counts["scan"].iloc[0])
    by_chain = counts.filter(like="paper_chain_").to_numpy()
    drawing = counts_figure(
        pooled, len(results.labels), first_scan, by_chain, colour, results.network_dates
    )
    drawing.axes[0].set_title(results.network_name)
    caption = (
        f"{results.label}: Granger connections between different regions at each time, under "
        f"{results.network_name}. By the paper's rule, a connection counts when the probability "
        f"that some lag's coefficient exceeds {rules['delta']:g} in size is above "
        f"{rules['threshold']:g}. This rule also finds connections among unrelated series. "
        f"{results.time_note}"
    )
    if by_chain.shape[1] > 1:
        caption += (
            " Grey lines apply the rule to each chain alone. The pooled count is lower where "
            "the chains are sure of different connections."
        )
    save_figure(drawing, figure, results.stamp(results.network_warning), caption)
