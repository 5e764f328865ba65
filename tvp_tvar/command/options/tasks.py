"""The options for runs with a task."""

from tvp_tvar.command.options.option import FILE, Option, Topic

TOPIC = Topic(
    "tasks (docs/denoising.md)",
    [
        Option(
            "--events",
            "source.events",
            "the task's timing, to allow for in the model: a BIDS events.tsv, or the raw BIDS "
            "folder that holds each run's",
            **FILE,
        ),
    ],
)
