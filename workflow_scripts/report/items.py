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
    table: ShownTable | None = None

    @classmethod
    def read(cls, path: Path) -> "Item":
        if path.suffix == ".tex":
            table = read_shown(path)
            return cls(path, table.caption, table)
        with Image.open(path) as image:
            return cls(path, image.info["Description"])

    def image(self, sharpness: float) -> dict[str, str | int]:
        """The attributes of an <img>, with `sharpness` stored pixels to one on the screen."""
        with Image.open(self.path) as image:
            scale = SCREEN_PIXELS_PER_INCH / image.info["dpi"][0]
            width, height = (round(side * scale) for side in image.size)
            small = image.convert("RGB")
        small.thumbnail((width * sharpness, height * sharpness), Image.Resampling.LANCZOS)
        encoded = io.BytesIO()
        small.save(encoded, "WEBP", quality=75, method=2)
        source = "data:image/webp;base64," + base64.b64encode(encoded.getvalue()).decode()
        return {"src": source, "width": width, "height": height}

    def restructured_caption(self) -> str:
        """Snakemake reads a caption as Jinja and then as reST; escaped, it is text to both."""
        warning = f" Warning: {self.table.warning}" if self.table and self.table.warning else ""
        text = " ".join((self.caption + warning).split())
        return re.sub(f"[{re.escape(string.punctuation)}]", r"\\\g<0>", text) + "\n"
