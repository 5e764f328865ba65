# Tests and states across subjects, on each run's hybrid analysis. A new subject adds its own fit
# and no other.

from workflow_scripts.group import planning as group_planning

try:
    GIVEN_MATRICES = list(map(movable, group_planning.given_matrices(config["group"]["matrices"])))
except InputError as error:
    raise WorkflowError(str(error)) from None

GROUPED = [] if GIVEN_MATRICES else list(FITS)
GROUP_QUESTIONS = group_planning.questions(config["group"], config["hybrid"]["lags"])
GROUP_FILES = group_planning.group_files(OUT / "group", GROUP_QUESTIONS)
STATE_FILES = [
    *(OUT / f"states/states.{end}" for end in ("png", "pdf", "tex", "tsv", "nc")),
    *group_planning.group_files(OUT / "states", group_planning.state_questions(config["group"])),
    OUT / "states/by_scan.tsv",
]
GROUP_STUDY = {
    "options": config["group"]
    | {"participants": None, "systems": None, "matrices": GIVEN_MATRICES},
    "participants": user_file(config["group"]["participants"]),
    "systems": user_file(config["group"]["systems"]),
}
TARGETS["group"] = lambda wildcards: GROUP_FILES
TARGETS["states"] = lambda wildcards: STATE_FILES
SUPERSEDED += [
    lambda: group_planning.superseded(OUT / "group", GROUP_FILES, GIVEN_MATRICES or FITS),
    lambda: group_planning.superseded(OUT / "states", STATE_FILES, FITS),
    lambda: group_planning.superseded_matrices(MATRICES / "group", GROUP_QUESTIONS, OUT / "group"),
]


rule group:
    input:
        GROUP_FILES,
        [] if GIVEN_MATRICES else [OUT / "datasets.tsv", *MATRIX_FILES],
    localrule: True


rule states:
    input:
        STATE_FILES,
    localrule: True


use rule run_script as check_study with:
    input:
        info=checked_study,
    output:
        touch(OUT / "flags/study-checked"),
    log:
        LOGS / "group/check.log",
    priority: 3
    params:
        **call("group.study", **GROUP_STUDY, lags=config["hybrid"]["lags"]),
        content=group_tables,


use rule run_script as group_tests with:
    input:
        analyses=expand(ANALYSIS, dataset=GROUPED),
        info=expand(INFO, dataset=GROUPED),
        checked=rules.check_study.output,
    output:
        summary=GROUP_FILES[0],
        others=GROUP_FILES[1:] + group_planning.matrix_files(MATRICES / "group", GROUP_QUESTIONS),
    log:
        LOGS / "group/tests.log",
    resources:
        **requests(
            lambda wildcards, input: group_planning.group_cost(
                config, [FITS[name] for name in GROUPED], len(GIVEN_MATRICES)
            )
        ),
    params:
        **call(
            "group.run_tests",
            **GROUP_STUDY,
            lags=config["hybrid"]["lags"],
            preset=PRESET,
            matrices=MATRICES / "group",
        ),
        content=group_tables,


use rule run_script as find_states with:
    input:
        analyses=lambda wildcards: expand(ANALYSIS, dataset=require_datasets() and FITS),
        info=checked_study if GROUP_STUDY["participants"] else expand(INFO, dataset=FITS),
    output:
        summary=OUT / "states/summary.json",
        others=[file for file in STATE_FILES if file.name != "summary.json"],
    log:
        LOGS / "group/states.log",
    resources:
        **requests(lambda wildcards, input: group_planning.states_cost(list(FITS.values()))),
    params:
        **call("group.states", **GROUP_STUDY, count=config["states"]["count"], preset=PRESET),
        content=group_tables,
