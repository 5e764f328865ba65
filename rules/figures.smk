# The paper's tables and figures for the data sets of this run.

# What figures/dataset_results.py reads for each kind of output.
SELECTION_FILES = [
    OUT / "regions/{dataset}.json",
    OUT / "selection/{dataset}/selected.json",
    OUT / "selection/{dataset}/dic.tsv",
    OUT / "convergence/{dataset}/diagnostics.tsv",
]
GRANGER_FILES = [
    OUT / "regions/{dataset}.json",
    *(
        OUT / "connectivity/{dataset}" / name
        for name in ("counts.tsv", "granger.npz", "pooled.npz", "model.json")
    ),
]
# In MB: the posterior's moments take about 80 bytes for each time, lag and pair.
network_memory = lambda dataset: 800 + int(
    80e-6 * dataset.rows * config["model"]["lags"] * dataset.series**2
)


rule selection_summary:
    input:
        lambda wildcards: expand(SELECTION_FILES, dataset=require_datasets()),
    output:
        selected=table_files("selected_models"),
        figure=figure_files("selected_models"),
        parameters=table_files("parameters"),
    log:
        LOGS / "figures/selection_summary.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        datasets=list(DATASETS),
        own_lags=config["model"]["own_lags"],
        code=code_hash("figures.selection_summary"),
    shell:
        "python -m workflow_scripts.figures.selection_summary --out {params.out} --preset {params.preset}"
        " --datasets {params.datasets:q} --own-lags {params.own_lags} --figure {output.figure:q}"
        " --selected {output.selected:q} --parameters {output.parameters:q} --log {log:q}"


rule region_table:
    input:
        OUT / "regions/{dataset}.json",
    output:
        **dict(zip(("tsv", "tex"), table_files("{dataset}/regions"))),
    log:
        LOGS / "figures/{dataset}/regions.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        code=code_hash("figures.region_table"),
    shell:
        "python -m workflow_scripts.figures.region_table --out {params.out} --preset {params.preset}"
        " --dataset={wildcards.dataset} --tsv {output.tsv:q} --tex {output.tex:q} --log {log:q}"


rule dic_table:
    input:
        SELECTION_FILES,
    output:
        **dict(zip(("tsv", "tex"), table_files("{dataset}/dic"))),
    log:
        LOGS / "figures/{dataset}/dic.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        code=code_hash("figures.dic_table"),
    shell:
        "python -m workflow_scripts.figures.dic_table --out {params.out} --preset {params.preset}"
        " --dataset={wildcards.dataset} --tsv {output.tsv:q} --tex {output.tex:q} --log {log:q}"


rule knee_figures:
    input:
        SELECTION_FILES,
    output:
        raw=figure_files("{dataset}/knee"),
        normalised=figure_files("{dataset}/knee_normalised"),
    log:
        LOGS / "figures/{dataset}/knee.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        code=code_hash("figures.knee_figures"),
    shell:
        "python -m workflow_scripts.figures.knee_figures --out {params.out} --preset {params.preset}"
        " --dataset={wildcards.dataset} --raw {output.raw:q} --normalised {output.normalised:q}"
        " --log {log:q}"


rule count_figure:
    input:
        GRANGER_FILES,
    output:
        figure_files("{dataset}/granger_count"),
    log:
        LOGS / "figures/{dataset}/granger_count.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        rule=as_json({key: config["granger"][key] for key in ("delta", "threshold")}),
        code=code_hash("figures.count_figure"),
    shell:
        "python -m workflow_scripts.figures.count_figure --out {params.out} --preset {params.preset}"
        " --dataset={wildcards.dataset} --rule {params.rule:q} --figure {output:q} --log {log:q}"


rule networks:
    input:
        GRANGER_FILES,
    output:
        figure=figure_files("{dataset}/networks"),
        signals=table_files("{dataset}/signals"),
        connections=table_files("{dataset}/connections"),
    log:
        LOGS / "figures/{dataset}/networks.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards, attempt: attempt * network_memory(DATASETS[wildcards.dataset]),
    params:
        **THIS_RUN,
        times=config["granger"]["times"],
        top=config["granger"]["top"],
        threshold=config["granger"]["threshold"],
        code=code_hash("figures.networks"),
    shell:
        "python -m workflow_scripts.figures.networks --out {params.out} --preset {params.preset}"
        " --dataset={wildcards.dataset} --wanted-times {params.times} --top {params.top}"
        " --threshold {params.threshold} --figure {output.figure:q} --signals {output.signals:q}"
        " --connections {output.connections:q} --log {log:q}"


figures_targets = lambda wildcards: [
    *rules.selection_summary.output,
    *(
        str(file).format(dataset=dataset)
        for dataset in DATASETS
        for name in ("dic_table", "knee_figures", "count_figure", "networks", "region_table")
        for file in getattr(rules, name).output
    ),
]


TARGETS["figures"] = figures_targets
