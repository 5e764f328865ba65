"""Needs the `benchmark` extra, and the outside data in the folder that TVP_TEST_DATA names."""

from benchmarks.series import RESULTS
from benchmarks.studies import run_studies

STUDIES = ("multitask", "steady", "denoised", "activated", "tasks", "story", "scaling")

if __name__ == "__main__":
    run_studies("benchmarks.change", STUDIES, RESULTS / "change")
