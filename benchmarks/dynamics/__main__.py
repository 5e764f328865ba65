"""Needs the outside data in the folder that TVP_TEST_DATA names."""

from benchmarks.series import RESULTS
from benchmarks.studies import run_studies

STUDIES = ("markets", "recovery", "lags", "forecasts", "scaling")

if __name__ == "__main__":
    run_studies("benchmarks.dynamics", STUDIES, RESULTS / "dynamics")
