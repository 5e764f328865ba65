# The hybrid analysis, our extension. Lags take one job for each chain and one for their change test;
# one more pools them and finds the same-scan network. As in fit.smk, a job that finds its `update`
# output already right keeps it and samples nothing.

from workflow_scripts.group.planning import table_digests
from workflow_scripts.hybrid import planning as hybrid
from workflow_scripts.hybrid.fits import fits_of, matrix_stems

HYBRID = config["hybrid"]
# What is fitted: the data sets, or under data.join_runs each subject's runs together.
FITS = fits_of(DATASETS, config["data"]["join_runs"])
ANALYSIS = f"{OUT}/hybrid/{{dataset}}/analysis.nc"
HYBRID_CHAIN = f"{OUT}/hybrid/{{dataset}}/chains/chain-{{chain}}.npz"
REGIONS = OUT / "regions/{dataset}.tsv"
HYBRID_INPUT = {
    "table": REGIONS,
    "info": INFO,
    "compiled": [f"{OUT}/flags/hybrid-compiled"] if HYBRID["lags"] else [],
}
HYBRID_FIGURES, HYBRID_TABLES = hybrid.shown_names(HYBRID["lags"])
GROUPS_OF_SUBJECTS = {
    "participants": user_file(config["group"]["participants"]),
    "columns": config["group"]["by"],
    "categories": config["group"]["categories"],
}
MATRICES = OUT / "matrices"
MATRIX = f"{MATRICES}/{{stem}}_meas-samescan_stat-strength_relmat.dense.tsv"
MATRIX_STEMS = matrix_stems(FITS.values())
MATRIX_FILES = [MATRICES / "dataset_description.json", *expand(MATRIX, stem=MATRIX_STEMS)]

TARGETS["analyse"] = lambda wildcards: expand(
    [*rules.show_hybrid.output, *(rules.draw_hybrid.output if config["run_figures"] else [])],
    dataset=require_datasets() and FITS,
)
TARGETS["hybrid"] = lambda wildcards: [
    OUT / "datasets.tsv",
    *TARGETS["analyse"](wildcards),
    *MATRIX_FILES,
    *TARGETS["quality"](wildcards),
    *TARGETS["subjects"](wildcards),
]
TARGETS["subjects"] = lambda wildcards: list(rules.study_quality.output) if len(FITS) > 1 else []
SUPERSEDED.append(lambda: of_other_datasets(OUT, DATASETS, FITS))
SUPERSEDED.append(lambda: hybrid.superseded(OUT, HYBRID["lags"], FITS, MATRIX_STEMS))
if not config["run_figures"]:
    SUPERSEDED.append(lambda: hybrid.outdated_figures(OUT, workflow.dag.needrun_jobs()))


# For the rules from here on; those above keep to the data sets.
wildcard_constraints:
    dataset="|".join(DATASETS | FITS) or "(?!)",
    stem="sub-.+",


rule analyse:
    input:
        TARGETS["hybrid"],


use rule analyse as hybrid


use rule run_script as join_runs with:
    input:
        tables=lambda wildcards: expand(REGIONS, dataset=FITS[wildcards.dataset].options["joined"]),
        infos=lambda wildcards: expand(INFO, dataset=FITS[wildcards.dataset].options["joined"]),
    output:
        table=REGIONS,
        info=INFO,
    log:
        LOGS / "regions/{dataset}.log",
    wildcard_constraints:
        dataset="|".join(name for name in FITS if name not in DATASETS) or "(?!)",
    priority: 50
    params:
        **call("hybrid.join_runs", spec=lambda wildcards: FITS[wildcards.dataset].spec),


use rule run_script as compile_hybrid with:
    output:
        touch(f"{OUT}/flags/hybrid-compiled"),
    log:
        LOGS / "compile_hybrid.log",
    priority: 2
    resources:
        mem_mb=1500,
        runtime=15,
    params:
        **call("hybrid.warm_up"),
        kernels=kernel_digest(),


use rule run_script as hybrid_chain with:
    input:
        **HYBRID_INPUT,
    output:
        output=update(HYBRID_CHAIN),
    log:
        LOGS / "hybrid/{dataset}/chain-{chain}.log",
    resources:
        **hybrid.resources(hybrid.chain_cost, HYBRID, FITS),
    params:
        **call("hybrid.chain", hybrid.VERSIONS, options=hybrid.options_for("chain", HYBRID)),


use rule run_script as change_test with:
    input:
        **HYBRID_INPUT,
    output:
        output=update(f"{OUT}/hybrid/{{dataset}}/chains/change-test.npz"),
    log:
        LOGS / "hybrid/{dataset}/change-test.log",
    priority: 1  # the longest job starts first
    threads: lambda wildcards: hybrid.threads(FITS, HYBRID["surrogates"], workflow)
    resources:
        **hybrid.resources(hybrid.change_test_cost, HYBRID, FITS, HYBRID["surrogates"]),
    params:
        **call("hybrid.change_test", hybrid.VERSIONS, options=hybrid.options_for("test", HYBRID)),


use rule run_script as finish_hybrid with:
    input:
        **HYBRID_INPUT,
        chains=expand(HYBRID_CHAIN, chain=numbered(hybrid.chains_of(HYBRID)), allow_missing=True),
        test=rules.change_test.output if HYBRID["lags"] and HYBRID["test_change"] else [],
    output:
        analysis=ANALYSIS,
        run_on=update(f"{OUT}/hybrid/{{dataset}}/chains/run-on.npz") if HYBRID["lags"] else [],
    log:
        LOGS / "hybrid/{dataset}/finish.log",
    threads: lambda wildcards: hybrid.threads(FITS, hybrid.chains_of(HYBRID), workflow)
    resources:
        **hybrid.resources(hybrid.finish_cost, HYBRID, FITS, hybrid.chains_of(HYBRID)),
    params:
        **call("hybrid.finish", options=HYBRID),


use rule run_script as show_hybrid with:
    input:
        analysis=ANALYSIS,
    output:
        f"{OUT}/hybrid/{{dataset}}/summary.json",
        expand("{out}/hybrid/{{dataset}}/{n}.{end}", out=OUT, n=HYBRID_TABLES, end=["tsv", "tex"]),
        [f"{OUT}/hybrid/{{dataset}}/change_size.tsv"] if HYBRID["lags"] else [],
    log:
        LOGS / "hybrid/{dataset}/show.log",
    resources:
        mem_mb=reading_memory,
        expected_ms=200,
    params:
        **call("hybrid.show", preset=PRESET, lags=HYBRID["lags"]),


use rule run_script as draw_hybrid with:
    input:
        analysis=ANALYSIS,
    output:
        [file for name in HYBRID_FIGURES for file in figure_files(f"{{dataset}}/{name}")],
    log:
        LOGS / "hybrid/{dataset}/draw.log",
    resources:
        **hybrid.resources(hybrid.drawing_cost, HYBRID, FITS),
    params:
        **call(
            "hybrid.draw",
            preset=PRESET,
            figures=lambda wildcards: OUT / "figures" / wildcards.dataset,
            lags=HYBRID["lags"],
        ),


use rule run_script as study_quality with:
    input:
        info=expand(INFO, dataset=FITS),
        summaries=expand(rules.show_hybrid.output[0], dataset=FITS),
    output:
        figures=figure_files("study_quality"),
        tables=table_files("study_quality"),
    log:
        LOGS / "study_quality.log",
    params:
        **call("group.quality", **GROUPS_OF_SUBJECTS, preset=PRESET),
        content=lambda wildcards: table_digests(GROUPS_OF_SUBJECTS["participants"]),


# The job writes the other matrices beside this one. Which there are shows only in the analysis.
use rule run_script as export_matrices with:
    input:
        analysis=lambda wildcards: ANALYSIS.format(dataset=fit_of(wildcards)),
    output:
        MATRIX,
    log:
        LOGS / "matrices/{stem}.log",
    resources:
        mem_mb=reading_memory,
        expected_ms=200,
    params:
        **call("hybrid.export", folder=MATRICES),


use rule run_script as describe_matrices with:
    output:
        description=MATRIX_FILES[0],
    log:
        LOGS / "matrices/description.log",
    localrule: True
    params:
        **call("hybrid.relmat"),
