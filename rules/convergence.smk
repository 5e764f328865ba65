# Whether the chains agree, and how firm the selection is. Part of every default run.


use rule run_script as export_draws with:
    input:
        INFO,
        chains=connectivity_paths,
        series=OUT / "series/{dataset}.tsv",
    output:
        output=OUT / "convergence/{dataset}/posterior.nc",
    log:
        LOGS / "convergence/{dataset}/export.log",
    params:
        **call("checks.export_draws", results=results_of),


use rule run_script as show_convergence with:
    input:
        SELECTION_FILES,
    output:
        **check_files("convergence"),
    log:
        LOGS / "convergence/{dataset}/show.log",
    params:
        **call("checks.show_convergence", results=results_of),


TARGETS["convergence"] = each_dataset(*rules.show_convergence.output, *rules.export_draws.output)
