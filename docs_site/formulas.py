"""TeX between dollar signs becomes MathML, which a browser sets without any script."""

import html
import re
from typing import Any

from latex2mathml.converter import convert

_FORMULA = re.compile(r'(?<=class="arithmatex">)\\([(\[])(.*?)\\[)\]](?=</(?:span|div)>)', re.S)


def on_page_content(content: str, **_: Any) -> str:
    return _FORMULA.sub(_mathml, content)


def _mathml(formula: re.Match[str]) -> str:
    bracket, tex = formula.groups()
    return convert(html.unescape(tex), display="block" if bracket == "[" else "inline")
