"""Messages for people. A message names options as programs do; `plain` gives the page's words.

The page applies the same `rewordings`, so each must mean the same to Python's and to JavaScript's
regular expressions.
"""

import re
import tomllib
from functools import cache, partial
from importlib.resources import files
from typing import Any

_QUOTED = r"""(?<!\w)'[^'\n]*'(?!\w)|"[^"\n]*"|“[^”\n]*”"""
"""Users' own text, such as a heading, and labels that are already in place."""

_ALONE = r"(?<![\w./-])(?<!Did you mean )(?:options\.)?{}(?:\[\d+\])?(?![\w-]|\.\w)"
"""Not within a file's name, nor within a path such as `customers[3].demand_sd`."""


@cache
def glossary() -> dict[str, Any]:
    """The `labels` of options and fields, the words for their `values`, and the `rewordings`.

    A rewording is a pattern and its replacement, in which $1 is the first group. A match of the
    pattern's last group is quoted text, and stays.
    """
    given = tomllib.loads(files(__name__).joinpath("glossary.toml").read_text(encoding="utf-8"))
    labels, values = given["labels"], given["values"]
    rules = [tuple(phrase) for phrase in given["phrases"]]
    for name, words in values.items():
        for value, label in words.items():
            rules += [
                (form.format(re.escape(value)), said.format(label))
                for form, said in given["mentions"].get(name, ())
            ]
    for name, label in labels.items():
        # A name that is an ordinary word, such as risk, is an option only where it opens a remark.
        opening = rf"^(?:options\.)?{name}(?:\[\d+\])?(?= (?:must|may|is|needs) )"
        rules.append((_ALONE.format(name) if "_" in name else opening, f"“{label}”"))
    rewordings = [(f"{pattern}|({_QUOTED})", words) for pattern, words in rules]
    return {"labels": labels, "values": values, "rewordings": rewordings}


def plain(message: str) -> str:
    """The message in the page's words, without the names of options and flags."""
    for pattern, words in glossary()["rewordings"]:
        message = re.sub(pattern, partial(_filled, words), message, flags=re.MULTILINE)
    return message


def _filled(words: str, found: re.Match[str]) -> str:
    return found.groups()[-1] or re.sub(r"\$(\d)", lambda mark: found[int(mark[1])] or "", words)
