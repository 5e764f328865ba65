"""The options of `tvp-tvar fit`, which runs the paper's method."""

from tvp_tvar.command.options.option import Topic

TOPIC = Topic(
    "the paper's method (docs/model.md)",
    [],
)
