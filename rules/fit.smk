# One job for each chain, once the input is checked and the sampler compiled.

# `update` keeps an output in place while its job runs again. A missing flag would restart every
# chain, and a chain's job keeps a file that was made from the same data, settings and sampler.
# If the job fails, Snakemake would put back the old file and take it for new: hence `drop_backup`.

check_jobs_below(["check_input", "compile_sampler"])


rule check_input:
    input:
        series_to_check,
    output:
        update(OUT / "flags/checked"),
    log:
        LOGS / "check_input.log",
    localrule: True
    conda:
        ENV
    params:
        nu=as_json({name: settings["model"]["nu"] for name, settings in VARIANTS.items()}),
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.fitting.check_input --series {input:q} --nu {params.nu:q}"
        " --flag {output:q} --log {log:q}"


rule compile_sampler:
    output:
        update(OUT / "flags/compiled-{path,general|lanes}"),
    log:
        LOGS / "compile_{path}.log",
    conda:
        ENV
    params:
        code=kernel_digest(),
    shell:
        "python -m tvp_core.warm_up {wildcards.path} 2>&1 | tee {log:q} && touch {output:q}"


rule chain:
    input:
        series=OUT / "{variant}series/{dataset}.tsv",
        ready=sampler_ready(),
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
