# The hybrid analysis, our extension: one job for each chain, one for the change test, one to pool.
# As in fit.smk, a job that finds its `update` output already right keeps it and samples nothing.

from workflow_scripts.hybrid import planning as hybrid

HYBRID = config["hybrid"]
ANALYSIS = f"{OUT}/hybrid/{{dataset}}/analysis.nc"
HYBRID_CHAIN = f"{OUT}/hybrid/{{dataset}}/chains/chain-{{chain}}.npz"
CHANGE_TEST = f"{OUT}/hybrid/{{dataset}}/chains/change-test.npz"
HYBRID_INPUT = {
    "table": f"{OUT}/regions/{{dataset}}.tsv",
    "info": f"{OUT}/regions/{{dataset}}.json",
    "compiled": f"{OUT}/flags/hybrid-compiled",
}
# The data sets share up to eight cores. Many data sets fill the cores by themselves.
share_of = lambda cores: max(1, min(cores, 8) // max(len(DATASETS), 1))
HYBRID_THREADS = share_of(8)
hybrid_threads = lambda wildcards: share_of(
    (workflow.local_exec and not workflow.remote_exec and workflow.resource_settings.cores) or 8
)

hybrid_shown = lambda wildcards: expand(rules.show_hybrid.output, dataset=require_datasets())
hybrid_targets = lambda wildcards: [
    OUT / "datasets.tsv",
    *hybrid_shown(wildcards),
    *quality_targets(wildcards),
]
hybrid_requests = lambda cost, processes=1: requests(
    lambda wildcards, input: hybrid.in_processes(
        cost(HYBRID, DATASETS[wildcards.dataset]), processes
    )
)


rule analyse:
    input:
        hybrid_targets,
    localrule: True


use rule analyse as hybrid


rule compile_hybrid:
    output:
        HYBRID_INPUT["compiled"],
    log:
        LOGS / "compile_hybrid.log",
    priority: 2
    conda:
        ENV
    resources:
        mem_mb=1500,
        runtime=15,
    params:
        kernels=kernel_digest(),
        code=code_hash("hybrid.warm_up"),
    shell:
        "python -m workflow_scripts.hybrid.warm_up --flag {output:q} --log {log:q}"


rule hybrid_chain:
    input:
        **HYBRID_INPUT,
    output:
        update(HYBRID_CHAIN),
    log:
        LOGS / "hybrid/{dataset}/chain-{chain}.log",
    conda:
        ENV
    resources:
        **hybrid_requests(hybrid.chain_cost),
    params:
        options=as_json(hybrid.options_for("chain", HYBRID)),
        code=hybrid.VERSIONS,
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.hybrid.chain --table {input.table:q} --info {input.info:q}"
        " --options {params.options:q} --number {wildcards.chain} --output {output:q} --log {log:q}"


rule change_test:
    input:
        **HYBRID_INPUT,
    output:
        update(CHANGE_TEST),
    log:
        LOGS / "hybrid/{dataset}/change-test.log",
    priority: 1  # the longest job starts first
    conda:
        ENV
    threads: hybrid_threads
    resources:
        **hybrid_requests(hybrid.change_test_cost, HYBRID_THREADS),
    params:
        options=as_json(hybrid.options_for("test", HYBRID)),
        code=hybrid.VERSIONS,
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.hybrid.change_test --table {input.table:q}"
        " --info {input.info:q} --options {params.options:q} --cores {threads}"
        " --output {output:q} --log {log:q}"


rule finish_hybrid:
    input:
        **HYBRID_INPUT,
        chains=[HYBRID_CHAIN.replace("{chain}", str(n + 1)) for n in range(HYBRID["chains"])],
        test=[CHANGE_TEST] if HYBRID["test_change"] else [],
    output:
        analysis=ANALYSIS,
        run_on=update(f"{OUT}/hybrid/{{dataset}}/chains/run-on.npz"),
    log:
        LOGS / "hybrid/{dataset}/finish.log",
    conda:
        ENV
    threads: lambda wildcards: min(hybrid_threads(wildcards), HYBRID["chains"])
    resources:
        **hybrid_requests(hybrid.finish_cost, min(HYBRID_THREADS, HYBRID["chains"])),
    params:
        options=as_json(HYBRID),
        code=code_hash("hybrid.finish"),
    shell:
        "drop_backup {output.run_on:q};"
        " python -m workflow_scripts.hybrid.finish --table {input.table:q} --info {input.info:q}"
        " --options {params.options:q} --chains {input.chains:q} --test {input.test:q}"
        " --cores {threads} --run-on {output.run_on:q} --output {output.analysis:q} --log {log:q}"


rule show_hybrid:
    input:
        ANALYSIS,
    output:
        summary=f"{OUT}/hybrid/{{dataset}}/summary.json",
        lasting=figure_files("{dataset}/hybrid_lasting"),
        paths=figure_files("{dataset}/hybrid_connections"),
        change=figure_files("{dataset}/hybrid_change"),
        connections=[f"{OUT}/hybrid/{{dataset}}/connections.{kind}" for kind in ("tsv", "tex")],
        changes=[f"{OUT}/hybrid/{{dataset}}/changes.{kind}" for kind in ("tsv", "tex")],
        change_size=f"{OUT}/hybrid/{{dataset}}/change_size.tsv",
    log:
        LOGS / "hybrid/{dataset}/show.log",
    conda:
        ENV
    resources:
        **hybrid_requests(lambda options, dataset: hybrid.finish_cost(options, dataset, share=0)),
    params:
        preset=lambda wildcards: PRESET,
        code=code_hash("hybrid.show"),
    shell:
        "python -m workflow_scripts.hybrid.show --analysis {input:q} --summary {output.summary:q}"
        " --preset={params.preset:q} --lasting {output.lasting:q} --paths {output.paths:q}"
        " --change {output.change:q}"
        " --connections {output.connections:q} --changes {output.changes:q}"
        " --size {output.change_size:q} --log {log:q}"
