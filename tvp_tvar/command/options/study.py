"""The options for the tests across subjects."""

from tvp_tvar.command.options.option import EITHER, FILE, NAME, NAMES, ON, Option, Topic

TOPIC = Topic(
    "across subjects (docs/groups.md)",
    [
        Option(
            "--group",
            None,
            "also test which connections the subjects have in common",
            target="group",
            **ON,
        ),
        Option(
            "--participants",
            "group.participants",
            "a table with a row for each subject, and columns such as diagnosis or age",
            target="group",
            **FILE,
        ),
        Option(
            "--by",
            "group.by",
            "columns of the participants table to test the connections against; each holds "
            "groups or numbers, or is an interaction such as 'group*age'",
            target="group",
            **NAMES,
        ),
        Option(
            "--adjust",
            "group.adjust",
            "columns of the participants table to allow for in the tests across subjects, such as "
            "age or site",
            target="group",
            **NAMES,
        ),
        Option(
            "--categories",
            "group.categories",
            "columns of the participants table whose numbers are only labels, such as sites 1, 2, "
            "3",
            target="group",
            **NAMES,
        ),
        Option(
            "--conditions",
            "group.conditions",
            "two conditions to compare within each subject, the first minus the second: kinds of "
            "event, or runs' labels such as task-a task-b",
            target="group",
            nargs=2,
            metavar="NAME",
        ),
        Option(
            "--shared-stimulus",
            "group.shared_stimulus",
            "test whether and when the connections of subjects who follow one stimulus change "
            "together",
            target="group",
            **ON,
        ),
        Option(
            "--reference",
            "group.reference",
            "the group of the participants table that is subtracted from the others, such as "
            "control",
            target="group",
            **NAMES,
        ),
        Option(
            "--families",
            "group.families",
            "the column of the participants table that names each subject's family",
            target="group",
            **NAME,
        ),
        Option(
            "--systems",
            "group.systems",
            "a table of each region's system, or of its x, y and z for the brain figure, or both",
            **FILE,
        ),
        Option(
            "--even-scans",
            "group.even_scans",
            "whether to cut the longer runs, so that the number of scans does not go with a "
            "contrast; default: if it does, except for lags",
            **EITHER,
        ),
        Option(
            "--matrices",
            None,
            "read each FILE as a subject's matrix of correlations, as files named *relmat* are",
            **ON,
        ),
    ],
)
