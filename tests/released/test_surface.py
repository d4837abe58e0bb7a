import json
from importlib import import_module
from pathlib import Path

import routeproof
from routeproof.generator import Recipe, generate
from tests.released.surface import surface


def test_every_released_name_argument_flag_route_and_setting_is_still_there():
    released = json.loads(Path(__file__).with_name("34fd399.json").read_text())
    assert sorted(set(released) - surface()) == []


def test_the_writers_that_the_released_formats_named_take_the_same_arguments():
    instance = generate(Recipe(customers=3))
    plan = instance, routeproof.solve(instance, threads=1)
    for writer, arguments, start in [
        ("writing:write_result", plan, b"{"),
        ("sheets:write_plan_csv", plan, b"route,sequence,id,"),
        ("sheets:write_plan_xlsx", plan, b"PK"),
        ("tsplib_writing:write_sol", plan, b"Route #1"),
        ("geojson:write_plan_geojson", plan, b"{"),
        ("vroom_reply:write_reply", plan, b"{"),
        ("report:write_report", (*plan, []), b"<!doctype html>"),
        ("native:write_native", [instance], b"{"),
        ("tsplib_writing:write_vrp", [instance], b"NAME"),
        ("sheets:write_stops_csv", [instance], b"id,"),
    ]:
        module, function = writer.split(":")
        written = getattr(import_module(f"routeproof.formats.{module}"), function)(*arguments)
        assert written.startswith(start), writer
