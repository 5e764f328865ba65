"""python -m benchmarks.hybrid [--cores N] [--out FOLDER] [STUDY ...]"""

from benchmarks.hybrid.data import CACHE
from benchmarks.studies import run_studies

STUDIES = ("networks", "change", "agreement", "held_out", "known_graphs", "scaling")

if __name__ == "__main__":
    run_studies("benchmarks.hybrid", STUDIES, CACHE)
