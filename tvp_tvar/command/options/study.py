"""The options for the tests across subjects."""

from tvp_tvar.command.options.option import FILE, NAMES, ON, Option, Topic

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
            "columns of the participants table to test the connections against; each holds two "
            "groups, or numbers",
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
            "two conditions to compare within each subject, the first minus the second: task-a "
            "task-b",
            target="group",
            nargs=2,
            metavar="NAME",
        ),
    ],
)
