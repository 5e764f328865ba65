# The selected model refitted to surrogates. Only `show_null_band` knows the thresholds.

SURROGATES = range(1, config["null_band"]["surrogates"] + 1)

null_band_targets = lambda wildcards: checks.check_files(OUT, "null_band", require_datasets())
surrogate_cost = lambda dataset: checks.refit_cost(config, "null_band", dataset)
null_band_costs = lambda dataset: [surrogate_cost(dataset)] * len(SURROGATES)


rule null_band:
    input:
        null_band_targets,
    localrule: True


rule surrogate_fit:
    input:
        series=OUT / "series/{dataset}.tsv",
        selected=network_model(),
        ready=sampler_ready(),
    output:
        update(OUT / r"null_band/{dataset}/surrogate-{replicate,[1-9]\d*}.npz"),
    log:
        LOGS / "null_band/{dataset}/surrogate-{replicate}.log",
    conda:
        ENV
    resources:
        **requests(lambda wildcards, input: surrogate_cost(DATASETS[wildcards.dataset])),
    params:
        options=chain_options,
        design=as_json(checks.refit_design(config, "null_band")),
        code=code_hash("calibration.refit"),
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.calibration.refit --series {input.series:q}"
        " --selected {input.selected:q} --scenario independent --replicate {wildcards.replicate}"
        " --options {params.options:q} --design {params.design:q}"
        " --output {output:q} --log {log:q}"


rule show_null_band:
    input:
        refits=expand(OUT / "null_band/{{dataset}}/surrogate-{n}.npz", n=SURROGATES),
        counts=OUT / "connectivity/{dataset}/counts.tsv",
        info=OUT / "regions/{dataset}.json",
    output:
        **checks.shown_files(OUT, "null_band", "{dataset}"),
        bands=OUT / "null_band/{dataset}/band.tsv",
    log:
        LOGS / "null_band/{dataset}/show.log",
    conda:
        ENV
    params:
        rules=as_json(checks.granger_rules(config)),
        chains=config["mcmc"]["chains"],
        preset=PRESET,
        code=code_hash("null_band.show"),
    shell:
        "python -m workflow_scripts.null_band.show --counts {input.counts:q} --info {input.info:q}"
        " --rules {params.rules:q} --chains {params.chains} --preset={params.preset:q}"
        " --bands {output.bands:q} --summary {output.summary:q} --table {output.table:q}"
        " --figure {output.figure:q} --log {log:q} --refits {input.refits:q}"


TARGETS["null_band"] = null_band_targets
