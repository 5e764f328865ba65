"""A light copy of Matplotlib's font, which spares each PDF most of the cost of embedding one."""

import re
from functools import cache
from pathlib import Path

import matplotlib
from fontTools import subset
from matplotlib import font_manager

from tvp_tvar.shared.files import atomic_path

_FAMILY, _FULL_FAMILY = "tvp-tvar Sans", "DejaVu Sans"
# Latin and Greek letters, punctuation, arrows and mathematical signs.
_CHARACTERS = [*range(0x20, 0x180), *range(0x391, 0x3CA), *range(0x2010, 0x2270)]
# A font's names for its family, for its face, and for that in PostScript. A changed copy must not
# bear the original's.
_NAME_RECORDS = {1: _FAMILY, 16: _FAMILY, 4: _FAMILY, 6: _FAMILY.replace(" ", "")}


@cache
def font_families() -> list[str]:
    """Return the families to draw with. The full font supplies whatever the light one lacks."""
    try:
        for face in ("DejaVuSans", "DejaVuSans-Bold"):
            light = Path(matplotlib.get_cachedir(), f"tvp-tvar-{matplotlib.__version__}/{face}.ttf")
            if not light.exists():
                _write_light_copy(Path(matplotlib.get_data_path(), f"fonts/ttf/{face}.ttf"), light)
            font_manager.fontManager.addfont(light)
    except OSError:  # the cache cannot be written
        return [_FULL_FAMILY]
    return [_FAMILY, _FULL_FAMILY]


def _write_light_copy(source: Path, destination: Path) -> None:
    # The tables for shaping other scripts are what takes the time. Kerning has a table of its own.
    options = subset.Options(glyph_names=True, legacy_kern=True, name_IDs=["*"])
    options.drop_tables += ["GDEF", "GPOS", "GSUB", "MATH", "FFTM"]
    font, subsetter = subset.load_font(source, options), subset.Subsetter(options)
    subsetter.populate(unicodes=_CHARACTERS)
    subsetter.subset(font)
    for record in font["name"].names:
        if name := _NAME_RECORDS.get(record.nameID):
            record.string = re.sub("DejaVu ?Sans", name, str(record))
    with atomic_path(destination) as partial:
        font.save(partial)
