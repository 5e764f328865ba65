"""What builds the manual from docs/: the hooks that mkdocs.yml names, and the tutorials' runner."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
