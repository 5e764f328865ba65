# The offline report, and the captioned items of `snakemake --report`.


include: "report_files.smk"


report: ROOT / "resources/report/workflow.rst"


REPORT_SOURCES = sorted((ROOT / "resources/report").iterdir())


rule html_report:
    input:
        shown=lambda wildcards: [file for _, file in report_files()],
        read=report_reads,
    output:
        page=OUT / "report.html",
        findings=OUT / "findings.txt",
        captions=directory(OUT / "captions"),
    log:
        LOGS / "report.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards, attempt: attempt
        * max(map(network_memory, DATASETS.values()), default=800),
    params:
        **THIS_RUN,
        datasets=list(DATASETS),
        contents=lambda wildcards: [f"{name}={file}" for name, file in report_files()],
        settings=as_json(config),
        templates=lambda wildcards: [content_digest(str(file)) for file in REPORT_SOURCES],
        code=code_hash("report.write_report"),
    shell:
        "python -m workflow_scripts.report.write_report --out {params.out} --log {log:q}"
        " --settings {params.settings:q} --report {output.page:q} --captions {output.captions:q}"
        " --findings {output.findings:q} --datasets {params.datasets:q} --contents {params.contents:q}"


rule report:
    input:
        report_targets,
    localrule: True
