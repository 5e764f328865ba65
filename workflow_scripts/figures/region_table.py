"""The regions of one data set, with the labels that the figures use."""

import pandas as pd

from workflow_scripts.common.tables import TableFiles, write_table
from workflow_scripts.dataset_results import DatasetResults


def main(results: DatasetResults, table: TableFiles) -> None:
    frame = pd.DataFrame(results.info["regions"])[["label", "name", "description", "x", "y", "z"]]
    frame.insert(0, "number", range(1, len(frame) + 1))

    shown = pd.DataFrame({"No.": frame["number"], "Label": frame["label"]})
    caption = f"{results.label}: the {len(frame)} regions analysed."
    if frame["description"].any():
        shown["Region"] = frame["description"]
    if (frame["name"] != frame["label"]).any():
        shown["Name in the data"] = frame["name"]
    if frame["x"].notna().any():
        shown[["x", "y", "z"]] = frame[["x", "y", "z"]].astype(float).round().astype("Int64")
        caption += " Coordinates are region centres in millimetres."
    write_table(frame, *table, caption, results.stamp(), shown=shown)
