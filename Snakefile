from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"
include: "rules/run_script.smk"
include: "rules/paper_jobs.smk"
include: "rules/data.smk"
include: "rules/fit.smk"
include: "rules/select.smk"
include: "rules/connectivity.smk"
include: "rules/sensitivity.smk"
include: "rules/figures.smk"
include: "rules/convergence.smk"
include: "rules/prediction.smk"
include: "rules/dynamics.smk"
include: "rules/null_band.smk"
include: "rules/controls.smk"
include: "rules/calibration.smk"
include: "rules/simulation.smk"
include: "rules/hybrid_jobs.smk"
include: "rules/hybrid.smk"
include: "rules/group.smk"
include: "rules/report.smk"
include: "rules/publish.smk"
include: "rules/estimate.smk"


rule all:
    default_target: True
    input:
        default_files,


TARGETS["fmri"] = targets_of("counts", "quality", "figures", "convergence")

CHECKS = "convergence prediction null_band controls calibration sensitivity".split()

for target in ["fmri", *CHECKS, *SETTINGS_OF_TOPIC, "lag_choice"]:

    rule:
        name:
            target
        input:
            TARGETS[target],
