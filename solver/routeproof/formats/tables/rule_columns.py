"""Columns that were taken for no field, but whose heading or cells look like a rule.

One that surely is a rule is refused. One that may be gets a warning that names the rule.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import filterfalse, islice
from typing import NamedTuple

from routeproof.formats.contacts import kind_of
from routeproof.formats.json_values import ignored_warning
from routeproof.formats.tables.amounts import share_of_amounts, split_unit
from routeproof.formats.tables.headings import LOADS, is_money, meaning, unit_stated
from routeproof.formats.tables.numbers import readings
from routeproof.formats.tables.sheet import listed
from routeproof.formats.tables.table import Question, Table
from routeproof.formats.tables.vocabulary import is_term, mentions, plain, terms, words_of
from routeproof.formats.tables.window_columns import names_a_window
from routeproof.formats.unsupported import unsupported_feature
from routeproof.model.units import clock_time, unit_named

PICKUPS = "pick-ups"
SHIPMENTS = "shipments from one stop to another"
_FIELDS = {
    "time windows": "windows, window_start or window_end",
    PICKUPS: "pickup",
    "skills": "skills",
    "penalties": "penalty or late_cost",
}
_ADVICE = {
    "a service time": "To obey it, choose it as service_time.",
    "a second load": "It counts once the vehicles have a capacity for it (--fleet).",
    "skills that a vehicle needs": "It counts once the vehicles have a column like it (--fleet).",
    "a choice of vehicle for each stop": "To bind stops to vehicles, choose it as skills.",
    "time windows": "To obey it, choose it as windows, window_start or window_end.",
}

_TIME = r"\d\d?(?:[:.hu]\d\d)?(?::\d\d)? ?(?:[ap]\.?m\b\.?|uhr\b|uur\b|hr?s?\b|u\b|wib\b)?"
_SPAN = re.compile(
    rf"(?<![\d:./-])({_TIME}) ?(?:[-\u2013\u2014~]|to|bis|tot|a|à|às|alle|s/d|sampai) ?({_TIME})"
    r"(?![\d/-])"
)
_CLOCK = re.compile(
    r"(?<![\d:+-])\d\d?(:[0-5]\d|[ap]m\b| pm\b| am\b(?! [a-z]{3})| ?uhr\b|h[0-5]\d)"
)
_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.])\d\d?\2(\d{4}|\d\d)"
    r"|\d\d?[-. ]+[^\W\d]{3,9}\.?[- ]\d{2,4}|[^\W\d]{3,9}\.? \d\d?, \d{4})(?=$|[ t]\d\d?:)"
)
_CELLS_LOOKED_AT = 20_000
_MOST_WARNINGS = 20


class Rule(NamedTuple):
    name: str
    is_sure: bool = False


@dataclass(frozen=True)
class _Column:
    heading: str
    texts: list[str]
    """Its different cells, in lower case, without those that say "none"."""
    has_demand: bool

    def says(self, *concepts: str) -> bool:
        return mentions(self.heading, *concepts)

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(text)) for text in self.texts) > len(self.texts)

    @property
    def is_numeric(self) -> bool:
        return share_of_amounts(self.texts, "demand") > 0.5


def holds_times(texts: list[str]) -> bool:
    """Whether cells are times of day or dates."""
    return any(_CLOCK.search(text) or _DATE.match(text) for text in map(str.lower, texts))


def _is_span_of_hours(span: re.Match[str] | None) -> bool:
    """Unlike the house number 8-9."""
    if span is None:
        return False
    is_dotted = all(re.fullmatch(r"\d\d?\.[0-5][05] ?", end) for end in span.groups())
    return is_dotted or any(clock_time(end, "min") is not None for end in span.groups())


def _windows(column: _Column) -> Rule | None:
    texts = column.texts
    if names_a_window(column.heading) or any(
        _is_span_of_hours(_SPAN.match(text)) for text in texts
    ):
        return Rule("time windows", is_sure=True)
    if column.says("history"):
        return None
    has_clock = any(_CLOCK.search(text) and not text.endswith(" 00:00:00") for text in texts)
    has_span = any(map(_SPAN.search, texts))
    is_coarse = column.mostly(lambda text: is_term(text, "part_of_day"))
    is_bound = column.says("boundary", "start", "end", "due", "deadline")
    if column.says("hours") and (has_clock or has_span or is_coarse):
        return Rule("time windows", is_sure=True)
    if is_bound and any(_CLOCK.match(text) for text in texts):
        return Rule("time windows", is_sure=True)
    is_named = (
        column.says("hours", "duration", "delivery")
        if is_bound
        else is_term(column.heading, "hours")
    )
    has_hours = any(_is_span_of_hours(_SPAN.search(text)) for text in texts)
    is_bare = is_term(column.heading, "boundary", "start", "end")
    if has_clock or has_hours or is_coarse or ((is_named or is_bare) and column.is_numeric):
        return Rule("time windows")
    return None


def _days(column: _Column) -> Rule | None:
    is_named = is_term(column.heading, "delivery_day")
    dates = [found[1] if (found := _DATE.match(text)) else text for text in column.texts]
    is_dated = column.mostly(lambda text: _DATE.match(text) or is_term(text, "weekday"))
    if len(set(dates)) < 2 or column.says("history") or not (is_named or is_dated):
        return None
    return Rule(f"orders for several days, {listed(sorted(set(dates)), 3)}", is_named and is_dated)


def _pickups(column: _Column) -> Rule | None:
    kinds = column.texts
    if any(is_term(k, "pickup") for k in kinds) and any(is_term(k, "delivery") for k in kinds):
        return Rule(PICKUPS, is_sure=True)
    if not column.says("pickup"):
        return None
    known = terms("pickup", "qualifier", "amount", "lat", "lon", *LOADS) | {"pick", "up"}
    is_plain = all(word in known or unit_named(word, "load") for word in words_of(column.heading))
    name = SHIPMENTS if column.says("lat", "lon") else PICKUPS
    return Rule(name, is_term(column.heading, "pickup") or (is_plain and column.is_numeric))


def _second_load(column: _Column) -> Rule | None:
    if is_money(column.heading) or column.says("capacity", "vehicle") or not column.is_numeric:
        return None
    is_named = column.says(*LOADS) or (meaning(column.heading) or ("",))[0] == "demand"
    is_measured = column.mostly(
        lambda text: unit_named(split_unit(text, "demand")[1] or "", "load")
    )
    if is_named or is_measured or unit_stated(column.heading, "demand"):
        return Rule("a second load" if column.has_demand else "a load")
    return None


def _by_heading(column: _Column) -> Rule | None:
    if column.says("skills"):
        return Rule("skills", is_sure=True)
    if column.says("penalty"):
        is_sure = column.is_numeric or is_term(column.heading, "penalty")
        return Rule("penalties", is_sure)
    if feature := unsupported_feature(column.heading):
        return Rule(feature, is_sure=True)
    return None


def _others(column: _Column) -> Rule | None:
    if column.says("capacity") and column.is_numeric:
        return Rule("a capacity")
    if column.says("service", "duration") and share_of_amounts(column.texts, "service_time") > 0.5:
        return Rule("a service time")
    if column.says("lat", "lon") and column.is_numeric:
        return Rule("a second position for each stop")
    if column.says("deadline", "due") and holds_times(column.texts):
        return Rule("deadlines")
    if column.says("equipment"):
        return Rule("skills that a vehicle needs")
    if column.says("vehicle"):
        return Rule("a choice of vehicle for each stop")
    if column.says("sequence") and not column.is_numeric:
        return Rule("an order of visits")
    if column.says("priority") and len(column.texts) > 1:
        return Rule("priorities")
    if column.says("depot") and len(column.texts) > 1 and not column.says("duration"):
        return Rule("several depots")
    if any(is_term(text, "cancelled") for text in column.texts) and len(column.texts) > 1:
        return Rule("orders that are cancelled or done")
    return None


_CHECKS = (_days, _windows, _pickups, _by_heading, _second_load, _others)


def _rules(table: Table) -> dict[int, Rule]:
    rules = {}
    unused = table.unused_columns()
    for index in unused:
        distinct = dict.fromkeys(text[:200].lower() for text in table.texts(index))
        texts = list(filterfalse(_says_none, islice(distinct, 1 + _CELLS_LOOKED_AT // len(unused))))
        column = _Column(table.header[index], texts, "demand" in table.columns)
        if texts and (found := [rule for check in _CHECKS if (rule := check(column))]):
            rules[index] = max(found, key=lambda rule: rule.is_sure)
    return rules


def _says_none(text: str) -> bool:
    number = split_unit(text, "demand")[0]
    return is_term(text, "no") or not plain(text) or set(readings(number).values()) == {0}


def refusals(table: Table, in_question: set[str]) -> list[Question]:
    """For the columns that surely are rules, but for those that may yet be chosen for a field."""
    found: list[Question] = []
    for index, rule in _rules(table).items():
        heading = table.header[index]
        if rule.is_sure and not (heading in in_question and rule.name == PICKUPS):
            name, _, examples = rule.name.partition(", ")
            refusal = cannot_read(name, f"column {heading!r}{f': {examples}' * bool(examples)}")
            advice = _one_day_advice(table) * bool(examples)
            if name in _FIELDS:
                advice = f"Mend its cells, or choose it as {_FIELDS[name]}. "
            cause = f"{refusal} {advice}To go on without it, ignore the column."
            found.append((cause, {"ignore": [heading]}))
    return found


def cannot_read(rule: str, where: str) -> str:
    form = " in this form" * (rule in _FIELDS)
    return (
        f"Routeproof cannot honour {rule} ({where}){form}, and will not plan as if there were none."
    )


def _one_day_advice(table: Table) -> str:
    if table.sheet and table.sheet.hidden_rows:
        hidden = listed(sorted(table.sheet.hidden_rows))
        return f"Keep one day's rows. Only these are hidden now: {hidden}. "
    return "Keep one day's rows. "


def column_warnings(table: Table) -> list[str]:
    rules = dict(islice(_rules(table).items(), _MOST_WARNINGS))
    warnings = [
        f"Column {table.header[index]!r} looks like {rule.name}. The plan does not obey it. "
        f"{_ADVICE.get(rule.name, '')}".strip()
        for index, rule in rules.items()
    ]
    others = [table.header[index] for index in table.unused_columns() if index not in rules]
    # Addresses, phone numbers and notes go on the drivers' sheets.
    return warnings + ignored_warning("columns", [name for name in others if not kind_of(name)])
