# Which files the report shows and reads, and which are published. All are known only once the
# targets are, so only input and params functions may call these.

from functools import cache

from snakemake.sourcecache import infer_source_file

from workflow_scripts.planning.configuration import default_targets
from workflow_scripts.publish import contents as publishing
from workflow_scripts.report import contents

# The runs, and any that are joined for the hybrid analysis.
REPORTED = DATASETS | FITS
VERDICT = OUT / "verdict/summary.json"
PAPER_MODEL_CHAIN = OUT / "paper-model/connectivity/{dataset}/chain-{chain}.npz"


def section_files(name):
    pending = {"group": lambda w: GROUP_FILES}
    return [str(file) for file in (TARGETS | pending)[name](None)]


@cache  # so that files made during the run do not change the report's inputs
def report_contents():
    names = contents.HEADINGS if DATASETS else ["simulation"]
    files = {name: section_files(name) for name in names}
    return contents.included(files, requested(), default_targets(config), FITS)


def report_files(wildcards=None):
    return report_contents() | ({"verdict": [VERDICT]} if scored_analyses() else {})


def captioned(name, file):
    caption = infer_source_file(OUT / "captions" / contents.caption_name(file))
    return report(file, caption=caption, **contents.placement(name, file, REPORTED))


def report_targets(wildcards):
    watch.report = Path(rules.html_report.output.page)
    items = contents.captioned(report_contents())
    return [*rules.html_report.output, *(captioned(name, file) for name, file in items)]


def report_reads(wildcards):
    """What the report reads besides the figures and tables that it shows."""
    by_paper = [
        *SELECTION_FILES,
        *GRANGER_FILES,
        OUT / "selection/{dataset}/chains.tsv",
        OUT / "convergence/{dataset}/resampling.tsv",
    ]
    if report_contents().keys() == {"simulation"}:
        return []
    files = each_dataset(OUT / "regions/{dataset}.json")(wildcards)
    if "analyse" in report_contents():
        files += expand([ANALYSIS, OUT / "regions/{dataset}.json"], dataset=FITS)
    if "figures" in report_contents():
        files += each_dataset(*by_paper)(wildcards)
    synthetic = any(dataset.synthetic for dataset in DATASETS.values())
    return files + [rules.synthetic_subject.output.truth] * synthetic


def scored_analyses(wildcards=None):
    return publishing.scored(config, report_contents())


def paper_model_chains(wildcards):
    wanted = "fmri" in scored_analyses()
    datasets = publishing.example_datasets(config, DATASETS.values()) if wanted else []
    return expand(PAPER_MODEL_CHAIN, dataset=datasets, chain=CHAINS)


def numbers_of(analyses):
    """The files that stand for these analyses, in a published folder and before the scorecard."""

    def each(*patterns):
        return expand(patterns, dataset=DATASETS)

    # What tells the scorecard that a data set is one of the paper's, and which model was fitted.
    identity = [*rules.region_table.output, *([] if FIXED_MODEL else [network_model()])]
    counts = [OUT / name for name in publishing.COUNTS]
    with_listing = {
        "fmri": lambda: [
            *section_files("figures"),
            *section_files("convergence"),
            *each(*counts, *(OUT / name for name in publishing.SELECTION)),
        ],
        "granger": lambda: each(
            *identity, *counts, *rules.count_figure.output, *rules.networks.output
        ),
        "controls": lambda: [*section_files("controls"), *each(*identity)],
        "analyse": lambda: section_files("analyse"),
        "group": lambda: GROUP_FILES,
    }
    files = [OUT / "datasets.tsv"] * bool(with_listing.keys() & analyses)
    for name in analyses:
        if name in with_listing:
            files += with_listing[name]()
        else:
            files += rules.simulation.input if name == "simulation" else section_files(name)
        if name in ("fmri", "granger"):
            files += expand(rules.leave_one_out.output, dataset=list(DATASETS)[:1])
    return publishing.small_files(files, list(FITS if "analyse" in analyses else DATASETS))
