# The chains of one model replayed and pooled. Only `granger` knows the thresholds.

FIXED_MODEL = config["granger"]["model"]
# The file that names that model. A fixed one waits for no selection.
network_model = lambda variant="": OUT / (
    "fixed_model.json" if FIXED_MODEL else f"{variant}selection/{{dataset}}/selected.json"
)


rule fixed_model:
    output:
        OUT / "fixed_model.json",
    log:
        LOGS / "fixed_model.log",
    localrule: True
    conda:
        ENV
    params:
        model=as_json(FIXED_MODEL),
    shell:
        "echo {params.model:q} | tee {log:q} >{output:q}"


rule connectivity_chain:
    input:
        series=OUT / "{variant}series/{dataset}.tsv",
        selected=network_model("{variant}"),
        ready=sampler_ready(),
    output:
        update(OUT / "{variant}connectivity/{dataset}/chain-{chain}.npz"),
    log:
        LOGS / "{variant}connectivity/{dataset}/chain-{chain}.log",
    conda:
        ENV
    resources:
        **requests(replay_job_cost),
    params:
        options=chain_options,
        draws=config["granger"]["draws"],
        deltas=sorted(config["granger"]["stored_deltas"]),
        code=code_hash("fitting.replay_chain"),
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.fitting.replay_chain --series {input.series:q}"
        " --selected {input.selected:q} --chain {wildcards.chain} --options {params.options:q}"
        " --draws {params.draws} --deltas {params.deltas}"
        " --output {output:q} --log {log:q}"


rule pool_connectivity:
    input:
        series=OUT / "{variant}series/{dataset}.tsv",
        selected=network_model("{variant}"),
        chains=lambda wildcards: connectivity_paths(wildcards.dataset, wildcards.variant),
        chain_table=[] if FIXED_MODEL else OUT / "{variant}selection/{dataset}/chains.tsv",
    output:
        pooled=OUT / "{variant}connectivity/{dataset}/pooled.npz",
        model=OUT / "{variant}connectivity/{dataset}/model.json",
    log:
        LOGS / "{variant}connectivity/{dataset}/pool.log",
    conda:
        ENV
    resources:
        mem_mb=requests(replay_job_cost)["mem_mb"],
    params:
        options=chain_options,
        code=code_hash("fitting.pool_connectivity"),
    shell:
        "python -m workflow_scripts.fitting.pool_connectivity --series {input.series:q}"
        " --selected {input.selected:q} --options {params.options:q}"
        " --chain-table {input.chain_table:q} --pooled {output.pooled:q} --model {output.model:q}"
        " --log {log:q} --chains {input.chains:q}"


rule granger:
    input:
        pooled=OUT / "{variant}connectivity/{dataset}/pooled.npz",
        chains=lambda wildcards: connectivity_paths(wildcards.dataset, wildcards.variant),
        info=OUT / "regions/{dataset}.json",
    output:
        networks=OUT / "{variant}connectivity/{dataset}/granger.npz",
        counts=OUT / "{variant}connectivity/{dataset}/counts.tsv",
    log:
        LOGS / "{variant}connectivity/{dataset}/granger.log",
    conda:
        ENV
    resources:
        mem_mb=requests(replay_job_cost)["mem_mb"],
    params:
        rules=as_json(checks.granger_rules(config)),
        code=code_hash("fitting.granger"),
    shell:
        "python -m workflow_scripts.fitting.granger --pooled {input.pooled:q} --info {input.info:q}"
        " --rules {params.rules:q} --networks {output.networks:q} --counts {output.counts:q}"
        " --log {log:q} --chains {input.chains:q}"
