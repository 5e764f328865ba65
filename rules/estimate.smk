# The expected CPU time and disk of each target. It needs none of the study's files.

from workflow_scripts.planning.estimate import estimate_text


rule estimate:
    log:
        LOGS / "estimate.log",
    localrule: True
    conda:
        ENV
    params:
        text=lambda wildcards: estimate_text(config, DATASETS),
    shell:
        "echo {params.text:q} | tee {log:q}"
