"""From a table whose columns are assigned to the draft of an instance."""

from typing import Any

from routeproof.errors import InputError, together
from routeproof.formats.draft import Draft, TableChoices, in_table
from routeproof.formats.tables.amounts import Amounts
from routeproof.formats.tables.depot import with_depots
from routeproof.formats.tables.depot_ties import depot_ties, tie_vehicles
from routeproof.formats.tables.entries import Entry, entries_of, quantity
from routeproof.formats.tables.fleet_joining import add_fleet
from routeproof.formats.tables.order_lines import one_entry_a_stop
from routeproof.formats.tables.rows import figures_above_the_header, rows_of_stops
from routeproof.formats.tables.rule_columns import column_warnings
from routeproof.formats.tables.sheet import listed
from routeproof.formats.tables.shipments import refuse_shipments
from routeproof.formats.tables.stop_rules import StopRules
from routeproof.formats.tables.table import BLANKS, Rows, Table
from routeproof.model.amounts import UNNAMED, by_name
from routeproof.model.validation import check_customer_count


def stops_draft(
    format: str, table: Table, choices: TableChoices, depots: list[Entry] | None = None
) -> Draft:
    """`depots` are the rows of a sheet of depots."""
    try:
        draft = _draft(format, table, choices, depots or [])
    except InputError as error:
        # A faulty row may well be why the depot is not found.
        is_explained = table.faults and error.field in ("depot", "customers")
        faults = table.faults if is_explained else [*table.faults, error]
        raise in_table(together(faults), table.layout()) from None
    if table.faults:
        lines = {fault.line for fault in table.faults}
        others = draft.stop_faults(needs_positions=not choices.has_matrix)
        faults = table.faults + [fault for fault in others if fault.line not in lines]
        raise in_table(together(faults), table.layout())
    return draft


def _draft(format: str, table: Table, choices: TableChoices, outside: list[Entry]) -> Draft:
    rows = rows_of_stops(table)
    has_depot = outside or choices.depot is not None or table.fleet.first_home
    if not rows or (len(rows) == 1 and not has_depot):
        check_customer_count(0)
    amounts = Amounts(table, rows, choices.decimal, service_unit=choices.time_unit)
    rules = StopRules(table, rows, amounts, choices.time_unit)
    entries = entries_of(table, rows, amounts, rules)
    refuse_shipments(table, entries)
    for entry in outside:
        entry.stop = rules.in_force(entry.stop)
    entries, depots, last = with_depots(table, entries, choices.depot, outside)
    _check_demands(table, [entry for entry in entries if entry not in depots])
    entries = one_entry_a_stop(table, entries, depots)
    check_customer_count(len(entries) - len(depots))
    ties = depot_ties(table, entries, depots, last)
    values = {**_capacity(table, rows, amounts), **amounts.units}
    values |= {"time_unit": rules.time_unit} if rules.time_unit else {}
    table.warnings += rules.remarks([entry.stop for entry in entries], choices.vehicles is not None)
    warnings = column_warnings(table) + figures_above_the_header(table) + table.warnings
    stops, places = [entry.stop for entry in entries], [entry.place for entry in entries]
    first, *others = map(entries.index, depots)
    draft = Draft(format, stops, first, places, values, warnings, table.layout(), {}, others)
    draft.has_bare_service = amounts.has_bare_service
    if not table.faults:
        if choices.vehicles:
            add_fleet(draft, choices.vehicles, choices, table.loads, rules.first_day)
        tie_vehicles(draft, ties)
    return draft


def _check_demands(table: Table, customers: list[Entry]) -> None:
    if not table.columns.keys() & {"demand", "scenarios"}:
        table.warnings += ("pickup" not in table.columns) * [
            "There is no column of demand, so the stops have no load, and no capacity limits a "
            "route. If a column holds the load, choose it (--column demand=HEADING)."
        ]
        return
    if "demand" not in table.columns:
        table.warnings.append(
            "There is no column of demand, so the mean of the scenarios is taken."
        )
    for entry in customers:
        columns = (*table.columns.get("demand", ()), *table.columns.get("pickup", ()))
        if all(entry.cells[index] in BLANKS for index in columns) and not entry.stop.scenarios:
            cause = f"the demand of {entry.stop.id!r:.60} is missing."
            table.faults.append(entry.place.error(cause, "demand"))
    for index in table.columns.get("demand", ()) if len(table.loads) > 1 else ():
        if blank := [entry.stop.id for entry in customers if entry.cells[index] in BLANKS]:
            table.warnings.append(
                f"{table.header[index]!r} is blank, and taken as 0, for {listed(blank)}."
            )


def _capacity(table: Table, rows: Rows, amounts: Amounts) -> dict[str, Any]:
    capacity: dict[str, float] = {}
    for place, cells in rows:
        try:
            given = by_name(quantity(table, amounts, cells, "capacity"))
        except InputError as error:
            raise place.error(str(error), error.field) from None
        for load, value in given.items():
            if value and capacity.setdefault(load, value) != value:
                cause = (
                    f"the stops have mixed capacities, {capacity[load]:.12g} and {value:.12g}. "
                    "List vehicles that differ in a table of their own (--fleet). If these are "
                    "not the vehicles', ignore the column."
                )
                table.ask((cause, {"ignore": [table.header[i] for i in table.columns["capacity"]]}))
    return {"capacity": capacity.get(UNNAMED, capacity or None)}
