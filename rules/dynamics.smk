# What follows from the selected model, from replays that keep whole paths; and the choice of lags.

from workflow_scripts.dynamics.planning import SETTINGS_OF_TOPIC, whole_draws

DYNAMICS = config["dynamics"]


use rule run_script as paths_chain with:
    input:
        series=OUT / "series/{dataset}.tsv",
        selected=network_model(),
        ready=sampler_ready(),
    output:
        output=update(OUT / "whole_draws/{dataset}/chain-{chain}.npz"),
    log:
        LOGS / "whole_draws/{dataset}/chain-{chain}.log",
    resources:
        **requests(replay_job_cost),
    params:
        **call("fitting.run_chain", options=chain_options, keep=whole_draws(config)),


use rule run_script as show_dynamics with:
    input:
        GRANGER_FILES,
        regions=OUT / "regions/{dataset}.tsv",
        series=OUT / "series/{dataset}.tsv",
        chains=expand(OUT / "whole_draws/{{dataset}}/chain-{chain}.npz", chain=CHAINS),
    output:
        **check_files("{topic}"),
        values=OUT / "{topic}/{dataset}/values.nc",
    log:
        LOGS / "{topic}/{dataset}.log",
    wildcard_constraints:
        topic="|".join(SETTINGS_OF_TOPIC),
    resources:
        mem_mb=lambda wildcards, attempt: 2 * network_memory(wildcards, attempt),
    params:
        **call(
            "dynamics.show",
            results=results_of,
            detrend=config["data"]["detrend"],
            asked=lambda wildcards: {
                key: DYNAMICS[key] for key in SETTINGS_OF_TOPIC[wildcards.topic]
            },
        ),


TARGETS |= {topic: check_target(topic) for topic in SETTINGS_OF_TOPIC}


LAG_CHAIN = OUT / "lag_choice/{dataset}/lags-{lags}/{config}/rank-{rank}/chain-{chain}.npz"


use rule run_script as lag_chain with:
    input:
        series=OUT / "series/{dataset}.tsv",
        ready=sampler_ready(),
    output:
        output=update(LAG_CHAIN),
    log:
        LOGS / "lag_choice/{dataset}/lags-{lags}/{config}/rank-{rank}/chain-{chain}.log",
    resources:
        **requests(chain_job_cost),
    params:
        **call(
            "fitting.run_chain",
            options=lambda wildcards: chain_options(wildcards) | {"lags": int(wildcards.lags)},
            skipped_rows=lambda wildcards: max(DYNAMICS["lags"]) - int(wildcards.lags),
            keep={"parameter_draws": 0},
        ),


use rule run_script as compare_lags with:
    input:
        INFO,
        chains=expand(
            LAG_CHAIN,
            lags=sorted(DYNAMICS["lags"]),
            config=config["model"]["configs"],
            rank=sorted(config["model"]["ranks"]),
            chain=CHAINS,
            allow_missing=True,
        ),
    output:
        summary=OUT / "lag_choice/{dataset}/summary.json",
        table=table_files("{dataset}/lag_choice"),
    log:
        LOGS / "lag_choice/{dataset}/compare.log",
    params:
        **call("dynamics.compare_lags", results=results_of, lags_in_use=config["model"]["lags"]),


TARGETS["lag_choice"] = each_dataset(*rules.compare_lags.output)
