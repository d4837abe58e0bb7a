"""Every message that the solver's source holds, and what counts as a leak in one."""

import ast
import re
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

import routeproof
from routeproof.model.options import Options

SOURCE = Path(routeproof.__file__).parent
FOR_PROGRAMMERS = ("generator/", "lp/", "wording/", "model/options.py", "formats/report")
"""Help texts, solvers' parameters and markup."""
OF_FILES = ("formats/", "model/")
"""These also name the keys of the user's own JSON, which have to stay as they are written there."""

_FLAG_OR_SETTING = r"(?<![\w-])--[a-z]|\b[a-z]+=(?:auto|\d)|\b(?!the )[a-z]+ variant\b"
ANY_NAME = re.compile(rf"\b[a-z]+(?:_[a-z]+)+\b|{_FLAG_OR_SETTING}")
_OPTIONS = "|".join(option.name for option in fields(Options) if "_" in option.name)
OPTION_NAME = re.compile(rf"(?<![\w.])(?:{_OPTIONS})\b|{_FLAG_OR_SETTING}")


def messages() -> Iterator[tuple[str, str]]:
    """Each file's strings of several words, with 7 for whatever is filled in."""
    for path in sorted(SOURCE.rglob("*.py")):
        name = path.relative_to(SOURCE).as_posix()
        if not name.startswith(FOR_PROGRAMMERS):
            texts = _strings(ast.parse(path.read_text(encoding="utf-8")))
            yield from ((name, text) for text in texts if _is_prose(text))


def _is_prose(text: str) -> bool:
    """Not a single word, markup or a regular expression."""
    return " " in text and "<" not in text and "\\" not in text


def _strings(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "7" for part in node.values)
    elif isinstance(node, ast.Constant):
        if isinstance(node.value, str):
            yield node.value
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from _strings(child)
