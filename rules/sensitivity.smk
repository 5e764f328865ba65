# The main analysis beside its variants, which the same rules make under sensitivity/<name>/.

sensitivity_targets = lambda wildcards: expand(
    rules.sensitivity_table.output, dataset=require_datasets()
)


rule sensitivity_table:
    input:
        info=OUT / "regions/{dataset}.json",
        selected=[OUT / name / "selection/{dataset}/selected.json" for name in VARIANTS],
        networks=[OUT / name / "connectivity/{dataset}/granger.npz" for name in VARIANTS],
    output:
        tsv=OUT / "tables/{dataset}/sensitivity.tsv",
        tex=OUT / "tables/{dataset}/sensitivity.tex",
    log:
        LOGS / "tables/{dataset}/sensitivity.log",
    conda:
        ENV
    params:
        variants=as_json(config["sensitivity"]),
        fixed=bool(config["granger"]["model"]),
        preset=lambda wildcards: PRESET,
        code=code_hash("fitting.compare_variants"),
    shell:
        "python -m workflow_scripts.fitting.compare_variants --info {input.info:q}"
        " --selected {input.selected:q} --networks {input.networks:q}"
        " --variants {params.variants:q} --fixed {params.fixed} --preset {params.preset}"
        " --tsv {output.tsv:q} --tex {output.tex:q} --log {log:q}"


rule sensitivity:
    input:
        sensitivity_targets,


TARGETS["sensitivity"] = sensitivity_targets
