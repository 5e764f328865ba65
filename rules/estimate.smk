# The expected CPU time and disk of each target. It needs none of the study's files.

from workflow_scripts.hybrid.planning import analyse_costs
from workflow_scripts.planning.estimate import analysis_costs, estimate_text

over_datasets = lambda costs: [cost for dataset in DATASETS.values() for cost in costs(dataset)]
sampling_jobs = lambda: {
    "fmri": over_datasets(lambda dataset: analysis_costs(config, dataset)),
    "analyse": over_datasets(lambda dataset: analyse_costs(config["hybrid"], dataset)),
    "simulation": simulation_costs(),
    "prediction": over_datasets(prediction_costs),
    "null_band": over_datasets(null_band_costs),
    "controls": over_datasets(controls_costs),
    "calibration": calibration_costs() if DATASETS else [],
    "sensitivity": [
        cost
        for variant, settings in VARIANTS.items()
        for dataset in DATASETS.values()
        for cost in analysis_costs(settings, dataset)
        if variant
    ],
}


rule estimate:
    log:
        LOGS / "estimate.log",
    localrule: True
    conda:
        ENV
    params:
        text=lambda wildcards: estimate_text(
            config, sampling_jobs(), len(DATASETS), len(missing_downloads(config["data"]))
        ),
    shell:
        "echo {params.text:q} | tee {log:q}"
