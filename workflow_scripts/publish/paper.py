"""The values that the paper prints."""

from pathlib import Path
from typing import Any

import yaml


def paper_values() -> dict[str, Any]:
    return yaml.safe_load((Path(__file__).parents[2] / "resources/paper_values.yaml").read_bytes())
