# Whether the chains agree, and how firm the selection is. Part of every default run.

convergence_targets = lambda wildcards: [
    *checks.check_files(OUT, "convergence", require_datasets()),
    *expand(OUT / "convergence/{dataset}/posterior.nc", dataset=DATASETS),
]
check_targets = lambda wildcards: [
    path
    for check, targets in [
        ("convergence", convergence_targets),
        ("prediction", prediction_targets),
        ("null_band", null_band_targets),
        ("controls", controls_targets),
        ("calibration", calibration_targets),
    ]
    if check in ["convergence", *config["default_checks"]]
    for path in targets(wildcards)
]


rule convergence:
    input:
        convergence_targets,
    localrule: True


rule check_convergence:
    input:
        chains=lambda wildcards: chain_paths(wildcards.dataset),
        chain_table=OUT / "selection/{dataset}/chains.tsv",
    output:
        diagnostics=OUT / "convergence/{dataset}/diagnostics.tsv",
        resampling=OUT / "convergence/{dataset}/resampling.tsv",
        rank_limit=OUT / "convergence/{dataset}/rank_limit.tsv",
    log:
        LOGS / "convergence/{dataset}/check.log",
    conda:
        ENV
    params:
        code=code_hash("convergence.check"),
    shell:
        "python -m workflow_scripts.convergence.check --chain-table {input.chain_table:q}"
        " --diagnostics {output.diagnostics:q} --resampling {output.resampling:q}"
        " --rank-limit {output.rank_limit:q} --log {log:q} --chains {input.chains:q}"


rule export_draws:
    input:
        chains=lambda wildcards: connectivity_paths(wildcards.dataset),
        series=OUT / "series/{dataset}.tsv",
        info=OUT / "regions/{dataset}.json",
    output:
        OUT / "convergence/{dataset}/posterior.nc",
    log:
        LOGS / "convergence/{dataset}/export.log",
    conda:
        ENV
    params:
        preset=PRESET,
        code=code_hash("convergence.export_draws"),
    shell:
        "python -m workflow_scripts.convergence.export_draws --series {input.series:q}"
        " --info {input.info:q} --preset={params.preset:q} --output {output:q} --log {log:q}"
        " --chains {input.chains:q}"


rule show_convergence:
    input:
        **rules.check_convergence.output,
        chain_table=OUT / "selection/{dataset}/chains.tsv",
        selected=OUT / "selection/{dataset}/selected.json",
        info=OUT / "regions/{dataset}.json",
    output:
        **checks.shown_files(OUT, "convergence", "{dataset}"),
    log:
        LOGS / "convergence/{dataset}/show.log",
    conda:
        ENV
    params:
        preset=PRESET,
        code=code_hash("convergence.show"),
    shell:
        "python -m workflow_scripts.convergence.show --diagnostics {input.diagnostics:q}"
        " --resampling {input.resampling:q} --rank-limit {input.rank_limit:q}"
        " --chain-table {input.chain_table:q} --selected {input.selected:q} --info {input.info:q}"
        " --preset={params.preset:q} --summary {output.summary:q} --table {output.table:q}"
        " --figure {output.figure:q} --log {log:q}"


TARGETS["convergence"] = convergence_targets
