"""The manual's worked example: writes data/abide as tables, and runs the workflow on them.

Further arguments go to the workflow, in place of the targets `all group`.
"""

import sys
from pathlib import Path

import nibabel as nib
import numpy as np
import pandas as pd
from scipy import ndimage

from tvp_tvar.cli import main as command
from tvp_tvar.command.launch import WORKFLOW

FOLDER = Path("data/abide")
# The Harvard-Oxford atlas' regions. A cortical one has 100 times its number, plus 1 or 2 by side.
_CORTEX = """
FrontalPole Insula SupFrontal MidFrontal InfFrontalTri InfFrontalOper Precentral TemporalPole
SupTemporalAnt SupTemporalPost MidTemporalAnt MidTemporalPost MidTemporalOcc InfTemporalAnt
InfTemporalPost InfTemporalOcc Postcentral SupParietal SupramarginalAnt SupramarginalPost Angular
LatOccipitalSup LatOccipitalInf Intracalcarine FrontalMedial SuppMotor Subcallosal Paracingulate
CingulateAnt CingulatePost Precuneus Cuneus FrontalOrbital ParahippocampalAnt ParahippocampalPost
Lingual TempFusiformAnt TempFusiformPost TempOccFusiform OccFusiform FrontalOperculum
CentralOperculum ParietalOperculum PlanumPolare Heschl PlanumTemporale Supracalcarine OccipitalPole
"""
_BELOW_CORTEX = {
    "Thalamus": (10, 49),
    "Caudate": (11, 50),
    "Putamen": (12, 51),
    "Pallidum": (13, 52),
    "Hippocampus": (17, 53),
    "Amygdala": (18, 54),
    "Accumbens": (26, 58),
}


def regions() -> pd.DataFrame:
    """Return each of the atlas's regions with its name and its centre."""
    atlas = nib.Nifti1Image.from_filename(FOLDER / "atlas.nii.gz")
    labels = np.asarray(atlas.dataobj).round().astype(int)
    values = np.unique(labels)[1:]
    centres = np.array(ndimage.center_of_mass(labels > 0, labels, values))
    table = pd.DataFrame(nib.affines.apply_affine(atlas.affine, centres), columns=list("xyz"))
    names = {value: name for name, both in _BELOW_CORTEX.items() for value in both}
    for number, name in enumerate(_CORTEX.split(), 1):
        names |= {100 * number + 1: name, 100 * number + 2: name}
    table["region"] = [
        f"{names[value]}_{'L' if x < 0 else 'R'}" if value in names else f"Label{value}"
        for value, x in zip(values, table["x"], strict=True)
    ]
    return table.round(1)


def main(arguments: list[str]) -> int:
    tables, described = FOLDER / "tables", regions()
    tables.mkdir(exist_ok=True)
    described.to_csv(tables / "regions.tsv", sep="\t", index=False)
    with np.load(FOLDER / "series.npz") as file:
        for name in file:
            series = pd.DataFrame(file[name], columns=described["region"])
            series.to_csv(tables / f"{name}.tsv", sep="\t", index=False)
    config = str(WORKFLOW / "resources/reproduction/abide.yaml")
    return command(["run", "--brief", *(arguments or ["all", "group"]), "--configfile", config])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
