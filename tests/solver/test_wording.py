"""People get the page's words, and programs the names of the options."""

from dataclasses import fields

import pytest

import routeproof
from routeproof.formats import from_native
from routeproof.model.option_kinds import Choice
from routeproof.model.options import OPTION_KINDS, Options
from routeproof.wording import glossary, plain
from tests.support.messages import ANY_NAME, OF_FILES, OPTION_NAME, messages


def test_no_message_keeps_an_options_name():
    found = list(messages())
    assert sum(bool(OPTION_NAME.search(text)) for _, text in found) > 50
    leaks = [
        (file, said)
        for file, text in found
        if (OPTION_NAME if file.startswith(OF_FILES) else ANY_NAME).search(said := plain(text))
    ]
    assert leaks == []


def test_every_option_has_words():
    assert {option.name for option in fields(Options)} <= set(glossary()["labels"])
    for name, words in glossary()["values"].items():
        if isinstance(kind := OPTION_KINDS[name], Choice):
            assert set(words) == set(kind.words)


@pytest.mark.parametrize(
    "message",
    [
        "Column 'service_time' is ambiguous, and so is \"late_cost (--fleet)\".",
        "customers[3].demand_sd is in max_stops.csv.",
        "There is no option 'max_stop'. Did you mean max_stops?",
        "No vehicle can serve customers shop_12 and risk.",
    ],
)
def test_the_users_own_text_stays(message):
    assert plain(message) == message


def test_a_reason_names_the_option_for_programs_and_its_unit_for_all():
    day = {
        "depot": {"id": "DC"},
        "customers": [{"id": "Mill", "demand": 1}],
        "capacity": 5,
        "durations": [[0, 900], [900, 0]],
        "time_unit": "s",
    }
    reason = routeproof.solve(from_native(day), max_route_length=1200, threads=1).reason
    assert "max_route_length of 1200 s (20 min)" in reason
    assert "the longest route of 1200 s (20 min)" in plain(reason)
    assert "at least 1800 s (30 min)" in plain(reason)
