"""The paper's figure of the number of Granger connections over time."""

from pathlib import Path

from matplotlib.ticker import MaxNLocator

from workflow_scripts.common.figures import CONFIG_COLOURS, new_figure, save_figure
from workflow_scripts.common.script import run
from workflow_scripts.figures.dataset_results import DatasetResults


def main(out: Path, dataset: str, preset: str, rule: dict[str, float], figure: list[Path]) -> None:
    results = DatasetResults(out, dataset)
    counts, n_series = results.counts, len(results.info["regions"])
    offset = int(counts["scan"].iloc[0]) - 1

    drawing = new_figure(5.0, 2.5)
    axes = drawing.subplots()
    colour = CONFIG_COLOURS[results.selected["config"]]
    axes.plot(counts["t"], counts["paper"], color=colour, clip_on=False, zorder=3)
    axes.set(
        title=results.model_name,
        xlabel=f"Time t (scan t + {offset} of the run)",
        ylabel=f"Granger connections, of {n_series * (n_series - 1)}",
        xlim=(0, len(counts) + 1),
        ylim=(0, 1.08 * max(1, counts["paper"].max())),
    )
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    caption = (
        f"{results.label}: Granger connections between different regions at each time, under "
        f"{results.model_name}. By the paper's rule, a connection counts when the probability "
        f"that some lag's coefficient exceeds {rule['delta']:g} in size is above "
        f"{rule['threshold']:g}. This rule also finds connections among unrelated series. "
        f"{results.time_note}"
    )
    stamp = results.stamp(preset, results.network_warning)
    save_figure(drawing, figure, stamp, caption)


if __name__ == "__main__":
    run(main)
