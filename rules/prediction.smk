# Each configuration at its knee, fitted to the first part of a run and scored on the rest.


use rule run_script as split_run with:
    input:
        regions=OUT / "regions/{dataset}.tsv",
    output:
        train=update(OUT / "prediction/{dataset}/train.tsv"),
        held_out=OUT / "prediction/{dataset}/held_out.tsv",
    log:
        LOGS / "prediction/{dataset}/split.log",
    # A training part that cannot be fitted must be found before the long sampling.
    priority: 50
    localrule: True
    params:
        **call(
            "checks.split_run",
            lags=config["model"]["lags"],
            train_fraction=config["prediction"]["train_fraction"],
            detrend=config["data"]["detrend"],
        ),


use rule run_script as training_chain with:
    input:
        series=OUT / "prediction/{dataset}/train.tsv",
        selected=OUT / "selection/{dataset}/selected.json",
        ready=sampler_ready(),
    output:
        output=update(OUT / "prediction/{dataset}/{config}/chain-{chain}.npz"),
    log:
        LOGS / "prediction/{dataset}/{config}/chain-{chain}.log",
    resources:
        **requests(chain_job_cost),
    params:
        **call(
            "fitting.run_chain",
            dataset=lambda wildcards: f"{wildcards.dataset}/train",
            options=chain_options,
            keep={},
        ),


use rule run_script as score_held_out with:
    input:
        train=OUT / "prediction/{dataset}/train.tsv",
        held_out=OUT / "prediction/{dataset}/held_out.tsv",
        chains=expand(
            OUT / "prediction/{{dataset}}/{config}/chain-{chain}.npz",
            config=config["model"]["configs"],
            chain=numbered(config["prediction"]["chains"]),
        ),
        ready=sampler_ready(),
    output:
        steps=OUT / "prediction/{dataset}/steps.tsv",
    log:
        LOGS / "prediction/{dataset}/score.log",
    resources:
        **requests(lambda wildcards, input: job_costs.scoring(config, dataset_of(wildcards))),
    params:
        **call("checks.score_held_out"),


use rule run_script as show_prediction with:
    input:
        SELECTION_FILES,
        steps=OUT / "prediction/{dataset}/steps.tsv",
    output:
        **check_files("prediction"),
        scores=OUT / "prediction/{dataset}/scores.tsv",
    log:
        LOGS / "prediction/{dataset}/show.log",
    params:
        **call(
            "checks.show_prediction",
            results=results_of,
            cleaned=lambda wildcards: checks.is_cleaned(dataset_of(wildcards)),
        ),


TARGETS["prediction"] = check_target("prediction")
