"""The options for runs with a task."""

from tvp_tvar.command.options.option import FILE, NAMES, Option, Topic

TOPIC = Topic(
    "tasks (docs/change.md)",
    [
        Option(
            "--events",
            "source.events",
            "the task's timing, to allow for in the model: a BIDS events.tsv, or the raw BIDS "
            "folder that holds each run's",
            **FILE,
        ),
        Option(
            "--following",
            "group.following",
            "regressors or kinds of event, to test across subjects whether the correlations rise "
            "and fall with each",
            target="group",
            **NAMES,
        ),
    ],
)
