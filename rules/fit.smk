# One job for each chain, once the input is checked and the sampler compiled.

import re

READY = OUT / "flags/ready"
MADE_READY = [re.escape(str(flag.relative_to(READY))) for flag in READY.rglob("*.ok")]


rule check_input:
    input:
        series_to_check,
    output:
        OUT / "flags/checked",
    log:
        LOGS / "check_input.log",
    localrule: True
    conda:
        ENV
    params:
        nu=as_json({name: settings["model"]["nu"] for name, settings in VARIANTS.items()}),
    shell:
        "python -m workflow_scripts.fitting.check_input --series {input:q} --nu {params.nu:q}"
        " --flag {output:q} --log {log:q}"


rule compile_sampler:
    output:
        OUT / "flags/compiled-{path,general|lanes}",
    log:
        LOGS / "compile_{path}.log",
    conda:
        ENV
    params:
        code=kernel_digest(),
    shell:
        "python -m tvp_core.warm_up {wildcards.path} 2>&1 | tee {log:q} && touch {output:q}"


# A flag that exists matches no rule, so finished chains hang on no other data set. Below a job that
# must run, Snakemake either reruns every job or, through `ancient`, looks at none.
rule ready:
    input:
        OUT / "flags/checked",
        OUT / "flags/compiled-{path}",
    output:
        READY / "{path}/{flag}",
    log:
        LOGS / "ready/{path}/{flag}.log",
    wildcard_constraints:
        path=f"(?!(?:{'|'.join(MADE_READY)})$)(?:general|lanes)",
    localrule: True
    conda:
        ENV
    shell:
        "touch {output:q}"


# `update` leaves the file in place for the job, which keeps it if it is the chain asked for. If the
# job fails, Snakemake would put back the old file and take it for new: hence `drop_backup`.
rule chain:
    input:
        series=OUT / "{variant}series/{dataset}.tsv",
        ready=ancient(READY / "general/{variant}{dataset}.ok"),  # sampler_ready(), but faster
    output:
        update(OUT / "{variant}chains/{dataset}/{config}/rank-{rank}/chain-{chain}.npz"),
    log:
        LOGS / "{variant}chains/{dataset}/{config}/rank-{rank}/chain-{chain}.log",
    conda:
        ENV
    resources:
        **requests(chain_job_cost),
    params:
        options=chain_options,
        code=f"{FORMAT_VERSION} {SAMPLER_VERSION}",
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.fitting.run_chain --series {input.series:q}"
        " --options {params.options:q} --output {output:q} --log {log:q}"
