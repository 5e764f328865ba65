"""The command's options: a module for each topic, in which each flag names its config key."""

from tvp_tvar.command.options import change, cleaning, networks, paper, reading, study, tasks

ANALYSE_TOPICS = [
    reading.TOPIC,
    cleaning.TOPIC,
    tasks.TOPIC,
    networks.TOPIC,
    change.TOPIC,
    study.TOPIC,
]
FIT_TOPICS = [paper.TOPIC, paper.DYNAMICS]
