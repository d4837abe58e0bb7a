import pytest

from routeproof import Stop
from routeproof.formats import read_bytes
from routeproof.formats.contacts import contact_of


def contact(**details):
    return contact_of(Stop("Shop", details=details))


@pytest.mark.parametrize(
    "headings",
    [
        "Delivery address;Phone number;Driver notes",
        "Lieferadresse;Telefon;Bemerkung",
        "Adresse de livraison;Téléphone;Remarques",
        "Dirección;Teléfono;Observaciones",
        "Endereço;Telefone;Observações",
        "Indirizzo;Cellulare;Note",
        "Afleveradres;Telefoonnummer;Opmerkingen",
        "Alamat;No. HP;Catatan",
        "address_1;contactPhone2;COMMENT",
    ],
)
@pytest.mark.parametrize("number", ["0791234567", "+41791234567", "0041791234567"])
def test_a_table_gives_address_phone_and_notes_in_each_language(headings, number):
    rows = f"id;lat;lon;{headings}\nDepot;47.1;9.5;;;\nA;47.2;9.5;Au 1;{number};Ring twice\n"
    found = contact_of(read_bytes(rows.encode()).instance.customers[0])
    assert (found.address, found.notes, found.others) == ("Au 1", ["Ring twice"], [])
    assert found.phones == [(number, f"tel:{number}")]


@pytest.mark.parametrize(
    ("details", "address"),
    [
        ({"PLZ": "9490", "Ort": "Vaduz", "Straße": "Au", "Hausnr.": "5"}, "Au 5, 9490 Vaduz"),
        ({"Address": "5 Mill Lane, Leeds", "City": "Leeds"}, "5 Mill Lane, Leeds"),
        ({"Address": "5 Leeds Road", "City": "Leeds"}, "5 Leeds Road, Leeds"),
        ({"Address 1": "Unit 2\nMill Lane", "Address 2": "Hull"}, "Unit 2, Mill Lane, Hull"),
        ({"Straße und Hausnummer": "Au 5", "Ort": "Vaduz"}, "Au 5, Vaduz"),
        ({"Email address": "a@example.org", "Billing address": "PO Box 1"}, ""),
    ],
)
def test_an_address_is_put_together_from_its_parts(details, address):
    assert contact(**details).address == address


@pytest.mark.parametrize(
    ("cell", "links"),
    [
        ("+44 (0)20 7946 0958", ["tel:+442079460958"]),
        ("(020) 7946-0958 ext. 12", ["tel:02079460958;ext=12"]),
        ("089/123456", ["tel:089123456"]),
        ("0113 496 0001 / 07700 900123", ["tel:01134960001", "tel:07700900123"]),
        ("Shop 0113 496 0001; ask at the desk", ["tel:01134960001", None]),
        ("4.9171E+11", [None]),
        ("javascript:alert(1)", [None]),
        ("none", [None]),
    ],
)
def test_a_phone_link_holds_one_number_and_nothing_else(cell, links):
    assert [phone.link for phone in contact(Phone=cell).phones] == links
