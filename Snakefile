from snakemake.utils import min_version

min_version("9.0")


include: "rules/common.smk"


for (
    stage
) in "data fit select connectivity sensitivity figures convergence prediction null_band calibration simulation report publish estimate".split():
    if (ROOT / "rules" / f"{stage}.smk").exists():

        include: f"rules/{stage}.smk"


rule fmri:
    input:
        lambda wildcards: fmri_targets(wildcards),


rule all:
    default_target: True
    input:
        lambda wildcards: all_targets(wildcards),
