# The chains of one model replayed and pooled. Only `granger` knows the thresholds.

RECORDING = {
    "connectivity_draws": config["granger"]["draws"],
    "deltas": sorted(config["granger"]["stored_deltas"]),
}


rule fixed_model:
    output:
        OUT / "fixed_model.json",
    log:
        LOGS / "fixed_model.log",
    localrule: True
    conda:
        ENV
    params:
        model=lambda wildcards: json.dumps(FIXED_MODEL, sort_keys=True),
    shell:
        "echo {params.model:q} | tee {log:q} >{output:q}"


use rule run_script as connectivity_chain with:
    input:
        series=OUT / "{variant}series/{dataset}.tsv",
        selected=network_model("{variant}"),
        ready=sampler_ready("{variant}{dataset}"),
    output:
        output=update(OUT / "{variant}connectivity/{dataset}/chain-{chain}.npz"),
    log:
        LOGS / "{variant}connectivity/{dataset}/chain-{chain}.log",
    resources:
        **requests(replay_job_cost),
    params:
        **call("fitting.run_chain", options=chain_options, keep=RECORDING),


use rule run_script as granger with:
    input:
        INFO,
        [] if FIXED_MODEL else selection_files("{variant}"),
        series=OUT / "{variant}series/{dataset}.tsv",
        selected=network_model("{variant}"),
        chains=connectivity_paths,
    output:
        granger_files("{variant}"),
    log:
        LOGS / "{variant}connectivity/{dataset}/granger.log",
    resources:
        mem_mb=requests(replay_job_cost)["mem_mb"],
    params:
        **call(
            "fitting.granger",
            results=results_of,
            options=chain_options,
            rules=GRANGER_RULES,
            fixed=bool(FIXED_MODEL),
        ),


TARGETS["counts"] = each_dataset(OUT / "datasets.tsv", OUT / "connectivity/{dataset}/counts.tsv")
