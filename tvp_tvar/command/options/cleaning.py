"""The options for timing, denoising and censoring."""

from tvp_tvar.command.options.option import FILE, NAMES, SECONDS, Option, Topic
from tvp_tvar.inputs.censoring import MOTION_PROGRAMS
from tvp_tvar.inputs.denoising import STRATEGIES

TOPIC = Topic(
    "timing, denoising and censoring (docs/denoising.md)",
    [
        Option(
            "--tr", "source.tr", "the time between scans, if the files do not state it", **SECONDS
        ),
        Option(
            "--drop-scans",
            "source.drop_scans",
            "how many scans to drop from the start and from the end of each file",
            type=int,
            nargs=2,
            metavar=("FIRST", "LAST"),
        ),
        Option(
            "--run-lengths",
            "source.run_lengths",
            "the length of each run, if a file holds several end to end",
            type=int,
            nargs="+",
            metavar="SCANS",
        ),
        Option(
            "--denoise",
            "source.denoise",
            "remove fMRIPrep's confounds by one of nilearn's strategies",
            choices=STRATEGIES,
        ),
        Option(
            "--confounds-file",
            "source.confounds_file",
            "a table of nuisance signals, such as head motion, with a row for each scan",
            **FILE,
        ),
        Option(
            "--confounds",
            "source.confounds",
            "columns of the confounds file to remove from the series; or none",
            none_is_empty=True,
            **NAMES,
        ),
        Option(
            "--high-pass",
            "source.high_pass",
            "remove frequencies below this one from the series",
            type=float,
            metavar="HZ",
        ),
        Option(
            "--regressor-files",
            "source.regressor_files",
            "tables of task or nuisance signals to allow for in the model, with a row for each "
            "scan",
            nargs="+",
            **FILE,
        ),
        Option(
            "--regressors",
            "source.regressors",
            "columns to allow for in the model: of the regressor files, the confounds file or the "
            "series' own table",
            **NAMES,
        ),
        Option(
            "--align",
            "source.align",
            "whether the first or the last rows of a confounds or regressor file belong to the "
            "run, if it has more rows than the run has scans",
            choices=("start", "end"),
        ),
        Option(
            "--censor-fd",
            "data.censor.fd",
            "leave out scans in which the head moved further than this (framewise displacement)",
            type=float,
            metavar="MM",
        ),
        Option(
            "--censor-motion",
            "data.censor.motion",
            "the program that wrote the motion parameters in the confounds file, from which "
            "`--censor-fd` then computes each displacement",
            choices=list(MOTION_PROGRAMS),
        ),
        Option(
            "--censor-columns",
            "data.censor.columns",
            "leave out scans where one of these columns of the confounds is 1",
            **NAMES,
        ),
        Option(
            "--censor-keep",
            "data.censor.keep",
            "leave out scans where one of these columns of the confounds is 0",
            **NAMES,
        ),
    ],
)
