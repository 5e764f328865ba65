# Publishing a run, and scoring what is published against the paper.
#
# Neither rule declares outputs: they are tracked by git, so Snakemake must neither delete them when
# a job fails nor trust their dates after a checkout. Both rules therefore run whenever named.

from workflow_scripts.publish.contents import NUMBERS, small_files

# What tells the scorecard that a data set is one of the paper's, and which model was fitted.
IDENTITY = [OUT / "datasets.tsv", *rules.region_table.output]
if not FIXED_MODEL:
    IDENTITY.append(network_model())

left_out_files = lambda: expand(rules.leave_one_out.output, dataset=list(DATASETS)[:1])
published_fmri = lambda wildcards: [
    OUT / "datasets.tsv",
    *figures_targets(wildcards),
    *convergence_targets(wildcards),
    *expand([OUT / name for name in NUMBERS], dataset=DATASETS),
]
published_granger = lambda wildcards: expand(
    [
        *IDENTITY,
        OUT / "connectivity/{dataset}/counts.tsv",
        OUT / "connectivity/{dataset}/model.json",
        *rules.count_figure.output,
        *rules.networks.output,
    ],
    dataset=DATASETS,
)
PUBLISHABLE = {
    "fmri": lambda wildcards: [*published_fmri(wildcards), *left_out_files()],
    "granger": lambda wildcards: [*published_granger(wildcards), *left_out_files()],
    "controls": lambda wildcards: [
        *controls_targets(wildcards),
        *expand(IDENTITY, dataset=DATASETS),
    ],
    "analyse": lambda wildcards: [OUT / "datasets.tsv", *hybrid_shown(wildcards)],
    "group": lambda wildcards: [OUT / "datasets.tsv", *GROUP_FILES],
    "prediction": prediction_targets,
    "null_band": null_band_targets,
    "calibration": calibration_targets,
    "sensitivity": sensitivity_targets,
    "simulation": lambda wildcards: STUDY_RESULTS,
}
published_files = lambda wildcards: small_files(
    [file for name in config["publish"]["include"] for file in PUBLISHABLE[name](wildcards)],
    list(DATASETS),
)


rule leave_one_out:
    input:
        chains=lambda wildcards: connectivity_paths(wildcards.dataset),
        shown=OUT / "tables/{dataset}/signals.tsv",
    output:
        counts=OUT / "connectivity/{dataset}/left_out_counts.tsv",
        signals=OUT / "connectivity/{dataset}/left_out_signals.tsv",
    log:
        LOGS / "connectivity/{dataset}/leave_one_out.log",
    conda:
        ENV
    params:
        granger=as_json({key: config["granger"][key] for key in ("delta", "threshold", "top")}),
        code=code_hash("publish.leave_one_out"),
    shell:
        "python -m workflow_scripts.publish.leave_one_out --chains {input.chains:q}"
        " --shown {input.shown:q} --granger {params.granger:q} --counts {output.counts:q}"
        " --signals {output.signals:q} --log {log:q}"


rule publish:
    input:
        published_files,
    log:
        LOGS / "publish.log",
    localrule: True
    conda:
        ENV
    params:
        **THIS_RUN,
        settings=as_json(config),
        datasets=list(DATASETS),
    shell:
        "python -m workflow_scripts.publish.publish --out {params.out:q}"
        " --settings {params.settings:q} --datasets {params.datasets:q} --files {input:q}"
        " --log {log:q}"


rule scorecard:
    log:
        LOGS / "scorecard.log",
    localrule: True
    conda:
        ENV
    shell:
        "python -m workflow_scripts.publish.scorecard --log {log:q}"
