"""Refit part of the published Monte Carlo study with the paper's longer chains."""

from workflow_scripts.common.script import run
from workflow_scripts.simulation.chain_length import main

if __name__ == "__main__":
    run(main)
