"""Needs the `benchmark` extra, and the outside data in the folder that TVP_TEST_DATA names."""

from benchmarks.series import RESULTS
from benchmarks.studies import run_studies

STUDIES = ("networks", "groups", "change", "switches", "real", "scaling")

if __name__ == "__main__":
    run_studies("benchmarks.same_scan", STUDIES, RESULTS / "same-scan")
