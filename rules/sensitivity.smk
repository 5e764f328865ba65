# The main analysis beside its variants, which the same rules make under sensitivity/<name>/.


use rule run_script as sensitivity_table with:
    input:
        INFO,
        [[*selection_files(variant), *granger_files(variant)] for variant in VARIANTS],
    output:
        table=table_files("{dataset}/sensitivity"),
    log:
        LOGS / "tables/{dataset}/sensitivity.log",
    params:
        **call(
            "fitting.compare_variants",
            results=results_of,
            variants=config["sensitivity"],
            fixed=bool(FIXED_MODEL),
        ),


TARGETS["sensitivity"] = each_dataset(*rules.sensitivity_table.output)
