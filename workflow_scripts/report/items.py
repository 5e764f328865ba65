"""A saved figure or table, with the caption that it carries."""

import base64
import io
import re
import string
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from workflow_scripts.common.tables import ShownTable, read_shown

SCREEN_PIXELS_PER_INCH = 130


@dataclass(frozen=True)
class Item:
    path: Path
    caption: str
    warning: str
    table: ShownTable | None = None

    @classmethod
    def read(cls, path: Path) -> "Item":
        if path.suffix == ".tex":
            table = read_shown(path)
            return cls(path, table.caption, table.warning, table)
        with Image.open(path) as image:
            return cls(path, image.info["Description"], image.info.get("Warning", ""))

    def image(self, sharpness: float) -> dict[str, str | int]:
        """Return the attributes of an <img>, with `sharpness` stored pixels to one on the screen.

        The warning at the figure's foot is cut off, since the report gives each only once.
        """
        with Image.open(self.path) as image:
            dpi = image.info["dpi"][0]
            foot = round(float(image.info.get("Warning inches", 0)) * dpi)
            small = image.crop((0, 0, image.width, image.height - foot)).convert("RGB")
        width, height = (round(side * SCREEN_PIXELS_PER_INCH / dpi) for side in small.size)
        small.thumbnail((width * sharpness, height * sharpness), Image.Resampling.LANCZOS)
        encoded = io.BytesIO()
        small.save(encoded, "WEBP", quality=75, method=2)
        source = "data:image/webp;base64," + base64.b64encode(encoded.getvalue()).decode()
        return {"src": source, "width": width, "height": height}

    def restructured_caption(self) -> str:
        """Return the caption with its punctuation escaped.

        Snakemake reads a caption as Jinja and then as reST; escaped, it is text to both.
        """
        warning = f" Warning: {self.warning}" if self.table and self.warning else ""
        text = " ".join((self.caption + warning).split())
        return re.sub(f"[{re.escape(string.punctuation)}]", r"\\\g<0>", text) + "\n"
