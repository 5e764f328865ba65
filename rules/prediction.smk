# Each configuration at its knee, fitted to the first part of a run and scored on the rest.

prediction_targets = lambda wildcards: checks.check_files(OUT, "prediction", require_datasets())
prediction_costs = lambda dataset: [
    checks.scoring_cost(config, dataset),
    *[checks.training_cost(config, dataset, model) for model in config["model"]["configs"]]
    * config["prediction"]["chains"],
]


rule prediction:
    input:
        prediction_targets,
    localrule: True


rule split_run:
    input:
        OUT / "regions/{dataset}.tsv",
    output:
        train=update(OUT / "prediction/{dataset}/train.tsv"),
        held_out=OUT / "prediction/{dataset}/held_out.tsv",
    log:
        LOGS / "prediction/{dataset}/split.log",
    # A training part that cannot be fitted must be found before the long sampling.
    priority: 50
    localrule: True
    conda:
        ENV
    params:
        lags=config["model"]["lags"],
        fraction=config["prediction"]["train_fraction"],
        detrend=str(config["data"]["detrend"]),
        code=code_hash("prediction.split"),
    shell:
        "drop_backup {output.train:q};"
        " python -m workflow_scripts.prediction.split --regions {input:q} --lags {params.lags}"
        " --train-fraction {params.fraction} --detrend {params.detrend} --train {output.train:q}"
        " --held-out {output.held_out:q} --log {log:q}"


rule training_chain:
    input:
        train=OUT / "prediction/{dataset}/train.tsv",
        selected=OUT / "selection/{dataset}/selected.json",
        ready=sampler_ready(),
    output:
        update(OUT / "prediction/{dataset}/{config}/chain-{chain}.npz"),
    log:
        LOGS / "prediction/{dataset}/{config}/chain-{chain}.log",
    conda:
        ENV
    resources:
        **requests(
            lambda wildcards, input: checks.training_cost(
                config, DATASETS[wildcards.dataset], wildcards.config
            )
        ),
    params:
        options=chain_options,
        code=code_hash("prediction.train"),
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.prediction.train --train {input.train:q}"
        " --selected {input.selected:q} --config {wildcards.config} --chain {wildcards.chain}"
        " --options {params.options:q} --output {output:q} --log {log:q}"


rule score_held_out:
    input:
        train=OUT / "prediction/{dataset}/train.tsv",
        held_out=OUT / "prediction/{dataset}/held_out.tsv",
        chains=expand(
            OUT / "prediction/{{dataset}}/{config}/chain-{chain}.npz",
            config=config["model"]["configs"],
            chain=range(1, config["prediction"]["chains"] + 1),
        ),
        ready=sampler_ready(),
    output:
        OUT / "prediction/{dataset}/steps.tsv",
    log:
        LOGS / "prediction/{dataset}/score.log",
    conda:
        ENV
    resources:
        **requests(
            lambda wildcards, input: checks.scoring_cost(config, DATASETS[wildcards.dataset])
        ),
    params:
        code=code_hash("prediction.score"),
    shell:
        "python -m workflow_scripts.prediction.score --train {input.train:q}"
        " --held-out {input.held_out:q} --steps {output:q} --log {log:q} --chains {input.chains:q}"


rule show_prediction:
    input:
        steps=OUT / "prediction/{dataset}/steps.tsv",
        selected=OUT / "selection/{dataset}/selected.json",
        info=OUT / "regions/{dataset}.json",
    output:
        **checks.shown_files(OUT, "prediction", "{dataset}"),
        scores=OUT / "prediction/{dataset}/scores.tsv",
    log:
        LOGS / "prediction/{dataset}/show.log",
    conda:
        ENV
    params:
        cleaned=lambda wildcards: any(
            map(DATASETS[wildcards.dataset].options.get, ("confounds", "high_pass", "low_pass"))
        ),
        preset=PRESET,
        code=code_hash("prediction.show"),
    shell:
        "python -m workflow_scripts.prediction.show --steps {input.steps:q}"
        " --selected {input.selected:q} --info {input.info:q} --cleaned {params.cleaned}"
        " --preset={params.preset:q} --scores {output.scores:q} --summary {output.summary:q}"
        " --table {output.table:q} --figure {output.figure:q} --log {log:q}"


TARGETS["prediction"] = prediction_targets
