# One job for each chain, once the input is checked and the sampler compiled.

import re

from tvp_core.settings import SAMPLER_VERSION
from workflow_scripts.chain_files import CHAIN_FILES

READY = OUT / "flags/ready"
MADE_READY = [re.escape(str(flag.relative_to(READY))) for flag in READY.rglob("*.ok")]


use rule run_script as check_input with:
    input:
        series=series_to_check,
    output:
        flag=OUT / "flags/checked",
    log:
        LOGS / "check_input.log",
    localrule: True
    params:
        **call("fitting.check_input", nu={name: it["model"]["nu"] for name, it in VARIANTS.items()}),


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


use rule run_script as chain with:
    input:
        series=OUT / "{variant}series/{dataset}.tsv",
        ready=sampler_ready("{variant}{dataset}"),
    output:
        output=update(OUT / "{variant}chains/{dataset}/{config}/rank-{rank}/chain-{chain}.npz"),
    log:
        LOGS / "{variant}chains/{dataset}/{config}/rank-{rank}/chain-{chain}.log",
    resources:
        **requests(chain_job_cost),
    params:
        **call(
            "fitting.run_chain",
            f"{CHAIN_FILES.version} {SAMPLER_VERSION}",
            options=chain_options,
            keep={"parameter_draws": 0},
        ),
