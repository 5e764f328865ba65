"""`python -m docs_site.tutorials` runs the tutorials, and renews their figures and printed text."""

import io
import re
import shutil
from contextlib import chdir, redirect_stdout
from tempfile import TemporaryDirectory
from typing import Any

from docs_site import DOCS

_STEP = re.compile(r"```python\n(.*?)```\n(\n```text\n.*?```\n)?", re.S)
_FIGURE = re.compile(r"\]\(figures/([\w.-]+)\)")


def run(text: str) -> tuple[str, dict[str, Any]]:
    """Run a page's Python, and return the page with what each step printed, and its variables."""
    names: dict[str, Any] = {}

    def step(match: re.Match[str]) -> str:
        with redirect_stdout(io.StringIO()) as printed:
            exec(match[1], names)
        shown = f"\n```text\n{printed.getvalue()}```\n" if printed.getvalue() else ""
        return f"```python\n{match[1]}```\n{shown}"

    return _STEP.sub(step, text), names


def figures(text: str) -> list[str]:
    return _FIGURE.findall(text)


def main() -> None:
    # One folder serves all pages, since worker processes stay in the one where they began.
    with TemporaryDirectory() as folder, chdir(folder):
        for page in sorted(DOCS.glob("tutorial*.md")):
            text, _ = run(page.read_text("utf-8"))
            for name in figures(text):
                shutil.copy(name, DOCS / "figures")
            page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
