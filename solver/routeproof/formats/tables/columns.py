"""Settles which column of a table holds what."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from routeproof.errors import InputError
from routeproof.formats.details import TEXT_ONLY
from routeproof.formats.draft import is_for_vehicles
from routeproof.formats.tables.address_columns import address_columns
from routeproof.formats.tables.amounts import looks_like_money, share_of_amounts
from routeproof.formats.tables.headings import FIELDS, GUESSED, QUALIFIED, is_money, meaning
from routeproof.formats.tables.hours import WINDOW_FIELDS
from routeproof.formats.tables.load_columns import (
    claim_demands,
    is_headed,
    name_loads,
    own_capacities,
    pickup_columns,
)
from routeproof.formats.tables.position_columns import (
    AXES,
    Ranked,
    check_position_columns,
    narrow_positions,
    split_positions,
)
from routeproof.formats.tables.rule_columns import holds_times, refusals
from routeproof.formats.tables.service_columns import claim_service_rules
from routeproof.formats.tables.sheet import column_name, text_of
from routeproof.formats.tables.table import BLANKS, SEVERAL, Question, Table
from routeproof.formats.tables.vocabulary import is_term, mentions, plain
from routeproof.formats.tables.window_columns import claim_windows

_OPTIONAL_NUMBERS = ("service_time", "demand_sd", "deadline", "capacity")
_MAY_HAVE_SEVERAL = (
    "demand",
    "pickup",
    "capacity",
    "skills",
    *WINDOW_FIELDS,
    "scenarios",
    "ignore",
)


def assign_columns(
    table: Table, chosen: Mapping[str, Any], fields: tuple[str, ...] = FIELDS
) -> None:
    """Fills `table.columns`: the user's choices, then the one best heading for each other field."""
    chosen = {name: given for name, given in chosen.items() if not is_for_vehicles(name)}
    table.ignored |= {i for i, name in enumerate(table.header) if name.startswith(TEXT_ONLY)}
    if "lat" in fields:
        given = chosen.pop("position", None)
        split_positions(table, _located(table, "position", str(given))[0] if given else None)
        if given:
            axes = [name.split()[0] for name in table.header[-2:]]
            chosen = dict(zip(axes, table.header[-2:], strict=True)) | chosen
    apply_choices(table, chosen, fields)
    questions = claim_service_rules(table, set(fields) - chosen.keys(), table.fleet.skills)
    if "windows" in fields:
        questions += claim_windows(table, chosen)
    ranked = _ranked(table, fields)
    narrow_positions(table, ranked, chosen)
    capacities = own_capacities(table, ranked)
    capacities = list(table.fleet.capacities) or capacities
    if "demand" not in chosen and (doubts := claim_demands(table, ranked, capacities)):
        table.ask(*doubts)
    for name in fields:
        if name in ranked and name not in chosen and name not in table.columns:
            questions += _take_best(table, name, ranked[name])
    if not table.columns.keys() & {"demand", "scenarios", "pickup"} and "demand" not in ranked:
        if "capacity" not in chosen:
            table.columns.pop("capacity", None)  # With nothing to carry, it is the stop's own.
        if "demand" not in chosen:
            questions += _find_demand(table, is_placed=bool(ranked.keys() & set(AXES)))
    is_open = any("demand" in offers for _, offers in questions)
    if "pickup" in fields and "pickup" not in chosen and (pickups := pickup_columns(table)):
        table.columns["pickup"] = pickups
    questions += [] if is_open else name_loads(table, capacities)
    asked = {heading for _, offers in questions for found in offers.values() for heading in found}
    questions += check_position_columns(table) if not asked & _axes(table) else []
    if questions := refusals(table, asked) + questions:
        table.ask(*questions)


def _axes(table: Table) -> set[str]:
    return {name for name in table.header if (meaning(name) or ("",))[0] in AXES}


def _ranked(table: Table, fields: tuple[str, ...]) -> Ranked:
    taken = table.ignored | {index for found in table.columns.values() for index in found}
    ranked: Ranked = {}
    for index, heading in enumerate(table.header):
        found = None if index in taken else meaning(heading)
        if found and found[0] in fields and not _is_namesake(table, index, *found):
            ranked.setdefault(found[0], {})[index] = found[1]
    return ranked


def _is_namesake(table: Table, index: int, name: str, rank: int) -> bool:
    """Whether a column only sounds like a field, as Service does over Express and Standard."""
    if name in ("type", "scenarios", *AXES):
        return False
    texts = table.texts(index)
    if name == "id":
        return not texts
    if name == "deadline" and holds_times(texts) and "late_cost" not in table.columns:
        # "Deliver by 10:00" is a window in any variant, and a deadline binds only in relief.
        return rank > 0 or share_of_amounts(texts, name) < 1
    if name == "demand" and rank and (is_money(table.header[index]) or looks_like_money(texts)):
        return True
    if rank >= QUALIFIED:
        return share_of_amounts(texts, name) <= 0.5
    is_optional = rank > 0 and name in (*_OPTIONAL_NUMBERS, "demand")
    return is_optional and not any(re.search(r"[\d#]", text) for text in texts)


def _take_best(table: Table, name: str, ranks: dict[int, int]) -> list[Question]:
    surest = min(ranks.values())
    best = [index for index, rank in ranks.items() if rank == surest]
    if name == "demand" and is_term(table.header[best[0]], "amount"):
        best = list(ranks)
    if name == "id":
        best = [max(best, key=lambda index: len(set(table.texts(index))))]
    elif name == "type":
        best = [max(best, key=lambda i: any(is_term(text, "depot") for text in table.texts(i)))]
    if len(best) > 1 and name != "scenarios":
        headings = [table.header[index] for index in best]
        options = " or ".join(repr(heading) for heading in headings[:8])
        why = " To plan with several loads, give the vehicles a capacity for each (--fleet)."
        why *= name == "demand"
        return [(f"{name} is ambiguous: it could be {options}. Choose one.{why}", {name: headings})]
    table.columns[name] = best
    heading = table.heading(name)
    if name == "demand" and _may_be_money(heading, table.texts(best[0])):
        table.warnings.append(
            f"Column {heading!r} is taken as the demand, though it looks like money. "
            "If the load is in another column, choose that (--column demand=HEADING)."
        )
    elif surest >= GUESSED and name in ("demand", "service_time"):
        table.warnings.append(
            f"Column {heading!r} is taken as the {name.replace('_', ' ')}. "
            f"If it is not, choose another (--column {name}=HEADING)."
        )
    return []


def _may_be_money(heading: str, texts: list[str]) -> bool:
    has_cents = any(re.search(r"\d[.,]\d\d?$", text) for text in texts)
    return is_money(heading) or (has_cents and is_term(heading, "amount"))


def _find_demand(table: Table, *, is_placed: bool) -> list[Question]:
    """Where no heading names one. A list of places has none, but a column may look like one."""
    addresses = address_columns(table)
    spare = [
        index
        for index in table.unused_columns()
        if index not in addresses and not mentions(re.sub(r"\d", " ", table.header[index]), "phone")
    ]
    numeric = [i for i in spare if share_of_amounts(table.texts(i), "demand") > 0.5]
    collected = [index for index in numeric if mentions(table.header[index], "pickup")]
    delivered = [index for index in numeric if is_headed(table.header[index], "delivery")]
    if len(delivered) > 1:
        return _take_best(table, "demand", dict.fromkeys(delivered, 0))
    if len(delivered or collected) == 1:
        table.columns["demand"] = delivered or collected
        table.warnings.append(f"Column {table.heading('demand')!r} is taken as the demand.")
        return []
    money = [i for i in spare if (meaning(table.header[i]) or ("",))[0] == "demand"]
    money = [i for i in money if is_money(table.header[i]) or looks_like_money(table.texts(i))]
    is_placed |= bool(addresses or table.positions or table.columns.keys() & set(AXES))
    if not money and not any(not is_placed or _is_like_a_load(table, index) for index in numeric):
        return []
    why = f" {table.header[money[0]]!r} is money, not a load." if money else ""
    cause = (
        f"no column was found for demand.{why} {table.columns_listed()} "
        "Choose one, or none if the stops have no load."
    )
    return [(cause, {"demand": [table.header[index] for index in money + numeric]})]


def _is_like_a_load(table: Table, index: int) -> bool:
    """Nothing in the first row alone, as at a depot, and no mere count of the rows."""
    texts = [text_of(cells[index]) for _, cells in table.rows]
    idle = [text in BLANKS or not re.search("[1-9]", text) for text in texts]
    is_count = len(texts) > 2 and texts == [str(row) for row in range(len(texts))]
    is_known = meaning(table.header[index]) or is_money(table.header[index])
    return idle[0] and not any(idle[1:]) and not is_count and not is_known


def apply_choices(table: Table, chosen: Mapping[str, Any], fields: tuple[str, ...]) -> None:
    for name, given in chosen.items():
        if name not in (*fields, "ignore"):
            known = ", ".join(fields)
            raise InputError(
                f"There is no field {name!r:.40}. These exist: {known}.", field="columns"
            )
        headings = [given] * (given not in (None, ""))
        if name in _MAY_HAVE_SEVERAL and given and given not in table.header:
            headings = list(given) if isinstance(given, list | tuple) else str(given).split(SEVERAL)
        elif isinstance(given, list | tuple) and len(given) < 2:
            headings = list(given)
        found = [index for heading in headings for index in _located(table, name, str(heading))]
        if name == "ignore":
            table.ignored.update(found)
        elif found:
            table.columns[name] = found
    uses = Counter(index for found in table.columns.values() for index in found)
    for index in (index for index, count in uses.items() if count > 1):
        names = [name for name, found in table.columns.items() if index in found]
        cause = f"{table.header[index]!r} is chosen twice, for {' and '.join(names)}."
        table.ask((cause, dict.fromkeys(names, table.header)))


def _located(table: Table, name: str, heading: str) -> list[int]:
    if heading in table.header:
        return [table.header.index(heading)]
    first, to, last = heading.partition(" to ")
    if name == "scenarios" and to and first in table.header and last in table.header:
        span = range(table.header.index(first), table.header.index(last) + 1)
        known = [index for index in span if meaning(table.header[index]) == ("scenarios", 0)]
        return known or list(span)
    wanted = plain(heading)
    found = [index for index, own in enumerate(table.header) if plain(own) == wanted]
    letters = (wanted, f"column {wanted}")
    found = found or [i for i in range(len(table.header)) if column_name(i).lower() in letters]
    if len(found) != 1:
        cause = f"no one column is headed {heading!r:.60}. {table.columns_listed()}"
        table.ask((cause, {name: table.header}))
    return found
