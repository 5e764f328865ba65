# Tests across subjects, on each run's hybrid analysis. A new subject adds its own fit and no other.

from workflow_scripts.group import planning as group_planning

GROUP_QUESTIONS = group_planning.questions(config["group"], config["hybrid"]["lags"])
GROUP_FILES = group_planning.group_files(OUT / "group", GROUP_QUESTIONS)
PARTICIPANTS = config["group"]["participants"]
GROUP_STUDY = {
    "options": config["group"] | {"participants": None},
    "lags": config["hybrid"]["lags"],
    "participants": PARTICIPANTS and movable(os.path.expanduser(PARTICIPANTS)),
}
TARGETS["group"] = lambda wildcards: GROUP_FILES


rule group:
    input:
        GROUP_FILES,
        OUT / "datasets.tsv",
        MATRIX_FILES,
    localrule: True


use rule run_script as check_study with:
    input:
        info=lambda wildcards: expand(INFO, dataset=require_datasets() and FITS),
    output:
        touch(OUT / "flags/study-checked"),
    log:
        LOGS / "group/check.log",
    priority: 3
    params:
        **call("group.study", **GROUP_STUDY),
        content=lambda wildcards: group_planning.table_digests(GROUP_STUDY["participants"]),


use rule run_script as group_tests with:
    input:
        analyses=expand(ANALYSIS, dataset=FITS),
        info=expand(INFO, dataset=FITS),
        checked=rules.check_study.output,
    output:
        summary=GROUP_FILES[0],
        others=GROUP_FILES[1:] + group_planning.matrix_files(MATRICES / "group", GROUP_QUESTIONS),
    log:
        LOGS / "group/tests.log",
    resources:
        **requests(lambda wildcards, input: group_planning.group_cost(config, list(FITS.values()))),
    params:
        **call("group.run_tests", **GROUP_STUDY, preset=PRESET, matrices=MATRICES / "group"),
        content=lambda wildcards: group_planning.table_digests(GROUP_STUDY["participants"]),
