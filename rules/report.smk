# The offline report, and the captioned items of `snakemake --report`.


include: "report_files.smk"


REPORT_TEMPLATES = sorted((ROOT / "resources/report").rglob("*.*"))


report: ROOT / "resources/report/workflow.rst"


use rule run_script as html_report with:
    input:
        shown=lambda wildcards: [file for files in report_files().values() for file in files],
        read=report_reads,
    output:
        page=OUT / "report.html",
        findings=OUT / "findings.txt",
        methods=OUT / "methods.txt",
        captions=directory(OUT / "captions"),
    log:
        LOGS / "report.log",
    resources:
        mem_mb=lambda wildcards, attempt: attempt
        * contents.memory_mb(config, report_contents(), REPORTED.values()),
    params:
        **call(
            "report.write_report",
            out=OUT,
            datasets=list(REPORTED),
            contents=report_files,
            settings=config,
        ),
        templates=[content_digest(str(file)) for file in REPORT_TEMPLATES],


rule report:
    input:
        report_targets,
    localrule: True


TARGETS["report"] = report_targets
