"""The former name of the command `python -m benchmarks.chain_length`."""

import runpy

if __name__ == "__main__":
    runpy.run_module("benchmarks.chain_length", run_name="__main__")
