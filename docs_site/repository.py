"""Files that the manual links outside docs/ join the site, so that one link serves both."""

import os
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

from docs_site import DOCS, ROOT

_LINK = re.compile(r"(?<=\]\()[\w.][\w./-]*(?=[)#])")
# A browser would download these, so they are shown on a page.
_LANGUAGES = {"": "text", ".cff": "yaml", ".py": "python", ".smk": "python", ".yaml": "yaml"}
_UNSEARCHED = "---\nsearch: {exclude: true}\n---\n"


def on_files(files: Files, config: MkDocsConfig, **_: Any) -> Files:
    pending = [(file, DOCS / file.src_uri) for file in files.documentation_pages()]
    while pending:
        page, source = pending.pop()
        folder = source if source.is_dir() else source.parent
        text = page.content_string
        for link in dict.fromkeys(_LINK.findall(text)):
            target = _shown_for((folder / link).resolve())
            # A broken link is left for MkDocs to report.
            if not (target.exists() and target.is_relative_to(ROOT)):
                continue
            if not files.get_file_from_path(_address(target)):
                files.append(file := _file_of(target, config))
                if file.is_documentation_page():
                    pending.append((file, target))
            moved = os.path.relpath(_address(target), Path(page.src_uri).parent)
            text = re.sub(rf"(?<=\]\(){re.escape(link)}(?=[)#])", moved, text)
        if text != page.content_string:
            page.content_string = text
    return files


def _shown_for(path: Path) -> Path:
    return path / "README.md" if (path / "README.md").exists() else path


def _address(path: Path) -> str:
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    as_page = path.is_dir() or path.suffix in _LANGUAGES
    return f"repository/{path.relative_to(ROOT).as_posix()}" + (".md" if as_page else "")


def _file_of(path: Path, config: MkDocsConfig) -> File:
    title = f"# {path.relative_to(ROOT).as_posix()}\n\n"
    if path.is_dir():
        names = sorted(entry.name for entry in path.iterdir() if entry.name[0] not in "._")
        text = title + "".join(f"- [{name}]({name})\n" for name in names)
    elif path.suffix in _LANGUAGES:
        text = f"{title}````{_LANGUAGES[path.suffix]}\n{path.read_text('utf-8')}````\n"
    elif path.suffix == ".md":
        text = path.read_text("utf-8")
    else:
        return File.generated(config, _address(path), abs_src_path=str(path))
    return File.generated(config, _address(path), content=_UNSEARCHED + text)
