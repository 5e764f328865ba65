# From source files to standardised series.

from workflow_scripts.sources.job_inputs import SourceJobs

SOURCES = SourceJobs(DATASETS, ancient)

for number, (file, url) in enumerate(missing_downloads(config["data"]).items(), 1):

    rule:
        name:
            f"download_{number}"
        output:
            movable(file),
        log:
            LOGS / f"download/{number}_{Path(file).stem}.log",
        localrule: True
        conda:
            ENV
        params:
            url=lambda wildcards, url=url: url,
        shell:
            "python -m workflow_scripts.sources.download --url={params.url:q}"
            " --file={output:q} --log {log:q}"


use rule run_script as synthetic_subject with:
    output:
        file=synthetic_file(OUT),
        truth=OUT / "synthetic/truth.tsv",
        same_scan_truth=OUT / "synthetic/same_scan_truth.tsv",
    log:
        LOGS / "synthetic_subject.log",
    params:
        **call("sources.synthetic_subject"),


use rule run_script as regions with:
    input:
        SOURCES.inputs,
    output:
        table=OUT / "regions/{dataset}.tsv",
        info=OUT / "regions/{dataset}.json",
    log:
        LOGS / "regions/{dataset}.log",
    # A fault in changed data should show before other data sets start sampling.
    priority: 50
    resources:
        mem_mb=SOURCES.memory,
    params:
        **call("sources.extract_regions", spec=SOURCES.spec, files=SOURCES.paths),
        content=SOURCES.digests,


use rule run_script as quality_figure with:
    input:
        SOURCES.inputs,
        **rules.regions.output,
    output:
        figures=figure_files("{dataset}/quality"),
    log:
        LOGS / "figures/{dataset}/quality.log",
    resources:
        mem_mb=SOURCES.memory,
    params:
        **call("sources.quality_figure", spec=SOURCES.spec, files=SOURCES.paths, preset=PRESET),


use rule run_script as series with:
    input:
        regions=rules.regions.output.table,
    output:
        series=update(OUT / "{variant}series/{dataset}.tsv"),
    log:
        LOGS / "{variant}series/{dataset}.log",
    priority: 50
    params:
        **call(
            "sources.standardise",
            lags=lambda wildcards: settings_of(wildcards)["model"]["lags"],
            detrend=lambda wildcards: settings_of(wildcards)["data"]["detrend"],
        ),


use rule run_script as dataset_table with:
    input:
        info=expand(rules.regions.output.info, dataset=DATASETS),
    output:
        table=OUT / "datasets.tsv",
    log:
        LOGS / "datasets.log",
    localrule: True
    params:
        **call("fitting.list_datasets"),


TARGETS["quality"] = lambda wildcards: expand(
    rules.quality_figure.output, dataset=DATASETS if config["run_figures"] else []
)
