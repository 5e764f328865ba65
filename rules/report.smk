# The offline report, and the captioned items of `snakemake --report`.

from functools import cache

from snakemake.sourcecache import infer_source_file

from workflow_scripts.planning.configuration import default_targets
from workflow_scripts.report import contents


report: ROOT / "resources/report/workflow.rst"


REPORT_SOURCES = sorted((ROOT / "resources/report").iterdir())

# Decided once, so that files made during the run do not change the report's inputs.
report_contents = cache(
    lambda: contents.included(
        {
            name: [str(file) for file in targets(None)]
            for name, targets in {
                "group": group_targets,
                "analyse": hybrid_shown,
                "figures": figures_targets,
                "quality": quality_targets,
                "convergence": convergence_targets,
                "prediction": prediction_targets,
                "null_band": null_band_targets,
                "controls": controls_targets,
                "calibration": calibration_targets,
                "sensitivity": sensitivity_targets,
                "simulation": simulation_targets,
            }.items()
            if DATASETS or name == "simulation"
        },
        requested(),
        default_targets(config),
    )
)
report_files = lambda: [(name, file) for name, files in report_contents().items() for file in files]
captioned = lambda name, file: report(
    file,
    caption=infer_source_file(OUT / "captions" / contents.caption_name(file)),
    **contents.placement(name, file, DATASETS),
)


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
