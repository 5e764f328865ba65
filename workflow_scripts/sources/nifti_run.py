"""One NIfTI run with an atlas, as an image with labels."""

from pathlib import Path
from typing import Any

import numpy as np

from tvp_tvar.inputs.atlas import regions_on_grid
from tvp_tvar.inputs.censoring import kept_scans
from tvp_tvar.inputs.images import LabelledRun, open_image


def open_nifti_run(files: dict[str, Path], options: dict[str, Any]) -> LabelledRun:
    image = open_image(files["data"], dimensions=4)
    names, labels = regions_on_grid(files, options["regions"], image)
    return LabelledRun(
        files["data"],
        names,
        labels,
        image.affine,
        kept_scans(image.shape[3], options, files["data"]),
        lambda scans: np.reshape(image.dataobj[:, :, :, scans], (*labels.shape, -1)),
        # A sample sheet states no space; atlases nearly always come in MNI's.
        in_standard_space=options.get("space", "MNI").startswith("MNI"),
    )
