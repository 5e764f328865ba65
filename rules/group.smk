# Tests across subjects, on each run's hybrid analysis. A new subject adds its own fit and no other.

from workflow_scripts.group.planning import group_cost, group_files

GROUP = config["group"]
GROUP_FILES = group_files(OUT / "group", GROUP)
PARTICIPANTS = [movable(os.path.expanduser(path)) for path in [GROUP["participants"]] if path]
# The table is judged by its content, like the sources.
GROUP_STUDY = {
    "options": as_json(GROUP | {"participants": None}),
    "participants": lambda wildcards: [os.path.join(".", path) for path in PARTICIPANTS],
    "content": lambda wildcards: [content_digest(path) for path in PARTICIPANTS],
}

group_targets = lambda wildcards: GROUP_FILES
each_dataset = lambda pattern: lambda wildcards: expand(pattern, dataset=require_datasets())


rule group:
    input:
        group_targets,
        OUT / "datasets.tsv",
    localrule: True


rule check_study:
    input:
        each_dataset(HYBRID_INPUT["info"]),
    output:
        OUT / "flags/study-checked",
    log:
        LOGS / "group/check.log",
    priority: 3
    conda:
        ENV
    params:
        **GROUP_STUDY,
    shell:
        "python -m workflow_scripts.group.study --info {input:q} --options {params.options:q}"
        " --participants {params.participants:q} --flag {output:q} --log {log:q}"


rule group_tests:
    input:
        analyses=each_dataset(ANALYSIS),
        info=each_dataset(HYBRID_INPUT["info"]),
        checked=rules.check_study.output,
    output:
        summary=GROUP_FILES[0],
        others=GROUP_FILES[1:],
    log:
        LOGS / "group/tests.log",
    conda:
        ENV
    resources:
        **requests(lambda wildcards, input: group_cost(config, list(DATASETS.values()))),
    params:
        **GROUP_STUDY,
        preset=THIS_RUN["preset"],
        code=code_hash("group.run_tests"),
    shell:
        "python -m workflow_scripts.group.run_tests --analyses {input.analyses:q}"
        " --info {input.info:q} --options {params.options:q} --preset {params.preset}"
        " --participants {params.participants:q} --summary {output.summary:q} --log {log:q}"
