# Which files the report shows and reads, and which are published. All are known only once the
# targets are, so only input and params functions may call these.

from functools import cache

from snakemake.sourcecache import infer_source_file

from workflow_scripts.publish import contents as publishing
from workflow_scripts.report import contents

# The runs, and any that are joined for the hybrid analysis.
REPORTED = DATASETS | FITS
VERDICT = OUT / "verdict/summary.json"
PAPER_MODEL_CHAIN = OUT / "paper-model/connectivity/{dataset}/chain-{chain}.npz"


def section_files(name):
    return [str(file) for file in TARGETS[name](None)]


@cache  # so that files made during the run do not change the report's inputs
def report_contents():
    names = contents.HEADINGS if DATASETS else ["simulation"]
    if GIVEN_MATRICES and not DATASETS:
        return {"group": section_files("group")}
    files = {name: section_files(name) for name in names}
    chosen = contents.included(files, requested(), default_targets(config), FITS)
    return {name: files[name] for name in contents.handed_down(chosen, workflow.is_main_process)}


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
    """List what the report reads besides the figures and tables that it shows."""
    if not DATASETS or report_contents().keys() == {"simulation"}:
        return []
    files = each_dataset(INFO)(wildcards)
    if "analyse" in report_contents():
        files += expand([ANALYSIS, INFO], dataset=FITS)
    if "figures" in report_contents():
        files += each_dataset(*SELECTION_FILES, *GRANGER_FILES)(wildcards)
    synthetic = any(dataset.synthetic for dataset in DATASETS.values())
    made = rules.synthetic_subject.output
    return files + ([made.truth, made.same_scan_truth] if synthetic else [])


def scored_analyses(wildcards=None):
    return publishing.scored(config, report_contents())


def paper_model_chains(wildcards):
    wanted = "fmri" in scored_analyses()
    datasets = publishing.example_datasets(config, DATASETS.values()) if wanted else []
    return expand(PAPER_MODEL_CHAIN, dataset=datasets, chain=CHAINS)


def numbers_of(analyses):
    """List the files that stand for these analyses, in a published folder and a scorecard."""
    # What tells the scorecard that a data set is one of the paper's, and which model was fitted.
    identity = [*rules.region_table.output, *([] if FIXED_MODEL else [network_model()])]
    counts = stage_files("connectivity", "counts.tsv", "model.json")
    selection = stage_files("selection", "dic.tsv", "selected.json")
    selection += stage_files("convergence", "resampling.tsv")
    # For each: the report's sections, and further files of every data set.
    parts = {
        "fmri": (["figures", "convergence"], [*counts, *selection]),
        "granger": ([], [*identity, *counts, *rules.count_figure.output, *rules.networks.output]),
        "controls": (["controls"], identity),
        "analyse": (["analyse"], []),
        "group": (["group"], []),
    }
    files = [OUT / "datasets.tsv"] if DATASETS and parts.keys() & analyses else []
    for sections, patterns in (parts.get(name, ([name], [])) for name in analyses):
        files += [file for section in sections for file in section_files(section)]
        files += expand(patterns, dataset=DATASETS)
    if "simulation" in analyses:  # which is refused if it has no data sets
        files += rules.simulation.input
    if {"fmri", "granger"} & set(analyses):
        files += expand(rules.leave_one_out.output, dataset=list(DATASETS)[:1])
    return publishing.small_files(files, list(FITS if "analyse" in analyses else DATASETS))
