"""The options that say which data to read, and how."""

from tvp_tvar.command.options.option import EITHER, FILE, NAME, NAMES, ON, Option, Topic

TOPIC = Topic(
    "reading the data (docs/your-data.md)",
    [
        Option(
            "--sheet",
            None,
            "read each FILE as a sample sheet: a table that lists the runs' files",
            **ON,
        ),
        Option(
            "--regions",
            "data.regions",
            "the names of the regions to analyse; default: all",
            **NAMES,
        ),
        Option(
            "--exclude",
            "data.exclude",
            "subjects or single runs to leave out of the analysis",
            **NAMES,
        ),
        Option(
            "--join-runs",
            "data.join_runs",
            "fit each subject's runs of one session and task together",
            **ON,
        ),
        Option(
            "--transpose",
            "source.transpose",
            "whether each row of a table is a region, and each column a scan",
            only_for="tables",
            **EITHER,
        ),
        Option(
            "--header",
            "source.header",
            "whether a table's first row holds names",
            only_for="tables",
            **EITHER,
        ),
        Option(
            "--names",
            "source.names",
            "names for a table's regions, in the table's order",
            only_for="tables",
            **NAMES,
        ),
        Option(
            "--index",
            "source.index",
            "a table's columns that are not regions, such as a date; or none",
            only_for="tables",
            none_is_empty=True,
            **NAMES,
        ),
        Option(
            "--variable",
            "source.variable",
            "the name of the matrix to read from a MAT file",
            only_for="tables",
            **NAME,
        ),
        Option(
            "--atlas",
            "source.atlas",
            "the image that labels each voxel with its region; images and BIDS folders need one",
            only_for="images",
            **FILE,
        ),
        Option(
            "--labels",
            "source.labels",
            "a file with the names of the atlas's regions",
            only_for="images",
            **FILE,
        ),
        Option(
            "--space",
            "source.space",
            "the template space to read from a BIDS folder, such as MNI152NLin2009cAsym",
            only_for="a BIDS folder",
            **NAME,
        ),
        Option(
            "--tasks",
            "source.tasks",
            "the tasks to read from a BIDS folder; default: all",
            only_for="a BIDS folder",
            **NAMES,
        ),
    ],
)
