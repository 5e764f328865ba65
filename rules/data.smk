# From source files to standardised series.

quality_targets = lambda wildcards: expand(rules.quality_figure.output, dataset=DATASETS)

for number, (file, url) in enumerate(missing_downloads(config["data"]).items(), 1):

    rule:
        name:
            f"download_{number}"
        output:
            movable(file),
        log:
            LOGS / f"download/{number}_{Path(file).stem}.log",
        localrule: True
        conda:
            ENV
        params:
            url=lambda wildcards, url=url: url,
        shell:
            "python -m workflow_scripts.sources.download --url={params.url:q}"
            " --file={output:q} --log {log:q}"


rule synthetic_subject:
    output:
        file=synthetic_file(OUT),
        truth=OUT / "synthetic/truth.tsv",
    log:
        LOGS / "synthetic_subject.log",
    conda:
        ENV
    params:
        code=code_hash("sources.synthetic_subject"),
    shell:
        "python -m workflow_scripts.sources.synthetic_subject --file {output.file:q}"
        " --truth {output.truth:q} --log {log:q}"


rule regions:
    input:
        source_files,
    output:
        table=OUT / "regions/{dataset}.tsv",
        info=OUT / "regions/{dataset}.json",
    log:
        LOGS / "regions/{dataset}.log",
    # A fault in changed data should show before other data sets start sampling.
    priority: 50
    conda:
        ENV
    resources:
        mem_mb=reading_memory,
    params:
        files=source_paths,
        spec=as_json(lambda wildcards: DATASETS[wildcards.dataset].spec),
        content=source_digests,
        code=code_hash("sources.extract_regions"),
    shell:
        "python -m workflow_scripts.sources.extract_regions --spec {params.spec:q}"
        " --files {params.files:q} --table {output.table:q} --info {output.info:q} --log {log:q}"


rule quality_figure:
    input:
        files=source_files,
        table=OUT / "regions/{dataset}.tsv",
        info=OUT / "regions/{dataset}.json",
    output:
        multiext(f"{OUT}/figures/{{dataset}}/quality", ".pdf", ".png"),
    log:
        LOGS / "figures/{dataset}/quality.log",
    conda:
        ENV
    resources:
        mem_mb=reading_memory,
    params:
        files=source_paths,
        spec=as_json(lambda wildcards: DATASETS[wildcards.dataset].spec),
        preset=lambda wildcards: PRESET,
        code=code_hash("sources.quality_figure"),
    shell:
        "python -m workflow_scripts.sources.quality_figure --spec {params.spec:q}"
        " --files {params.files:q} --table {input.table:q} --info {input.info:q}"
        " --preset {params.preset} --figures {output:q} --log {log:q}"


rule series:
    input:
        OUT / "regions/{dataset}.tsv",
    output:
        update(OUT / "{variant}series/{dataset}.tsv"),
    log:
        LOGS / "{variant}series/{dataset}.log",
    priority: 50
    conda:
        ENV
    params:
        lags=lambda wildcards: settings_of(wildcards)["model"]["lags"],
        detrend=lambda wildcards: settings_of(wildcards)["data"]["detrend"],
        code=code_hash("sources.standardise"),
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.sources.standardise --regions {input:q} --lags {params.lags}"
        " --detrend {params.detrend} --series {output:q} --log {log:q}"


rule dataset_table:
    input:
        info=expand(OUT / "regions/{dataset}.json", dataset=DATASETS),
    output:
        OUT / "datasets.tsv",
    log:
        LOGS / "datasets.log",
    localrule: True
    conda:
        ENV
    params:
        code=code_hash("fitting.list_datasets"),
    shell:
        "python -m workflow_scripts.fitting.list_datasets --info {input.info:q}"
        " --table {output:q} --log {log:q}"
