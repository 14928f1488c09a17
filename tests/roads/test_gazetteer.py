"""Addresses that are placed on this machine."""

import io
import zipfile
from random import Random

import numpy as np
import pytest
from pytest import approx

import gvrp_core as gvrp
from benchmarks.addresses import as_written, houses_in
from gvrp_core.model.roads import Roads
from gvrp_core.roads.addresses import AddressBook, remember
from gvrp_core.roads.geocoding import postcodes
from gvrp_core.roads.geocoding.found import Found
from gvrp_core.roads.geocoding.gazetteer import Gazetteer
from gvrp_core.roads.geocoding.written import readings
from gvrp_core.roads.network import great_circle_km
from gvrp_core.support.monitor import Monitor
from tests.support.made_up_maps import at, mirror, needs_engine, two_towns


@pytest.fixture(scope="module")
def extract(tmp_path_factory):
    return two_towns(tmp_path_factory.mktemp("map") / "towns.osm.pbf")


@pytest.mark.parametrize(
    ("address", "street", "number", "postcode"),
    [
        ("Hauptstr. 12a, D-31001 Aldorf", "hauptstr", "12a", "31001"),
        ("Hauptstraße 12 A 31001 Aldorf", "hauptstrasse", "12a", "31001"),
        ("Flat 3, 22-24 High Street, Nottingham, NG1 5FS", "high street", "22", "ng15fs"),
        ("22, High Street, NG15FS", "high street", "22", "ng15fs"),
        ("Calle Mayor, 7, 28013 Madrid", "calle mayor", "7", "28013"),
        ("Damrak 1, 1012 LG Amsterdam", "damrak", "1", "1012lg"),
        ("1600 W 42nd Street, Springfield, IL 62701-1234", "w 42nd street", "1600", "62701"),
        ("ul. Długa 5/7, 00-238 Warszawa", "ul dluga", "5", "00238"),
        ("Städtle 5, 9490 Vaduz", "stadtle", "5", "9490"),
    ],
)
def test_an_address_in_one_cell_is_taken_apart(address, street, number, postcode):
    written = readings(address)[0]
    assert (" ".join(written.street_runs[0].words), written.street_runs[0].number) == (street, number)
    assert written.postcode == postcode


@pytest.mark.parametrize(
    ("address", "point", "level"),
    [
        ("Hauptstraße 3, 31001 Aldorf", (0.3, 0.02), "house number"),
        ("HAUPTSTR. 3 BEDORF", (6.3, 0.02), "house number"),
        ("3 Hauptstrasse, 31002", (6.3, 0.02), "house number"),
        ("Bakery, Muehlenweg 5 a, Aldorf", (0.02, 0.5), "house number"),
        ("Mühlenweg 10, Aldorf", (0.02, 0.8), "house number"),
        ("Mühlenweg 8", (0.02, 0.8), "house number"),
        ("Hauptstrase 3, Bedorf", (6.3, 0.02), "similar address"),
        ("Haupt Srtaße 3, Bedorf", (6.3, 0.02), "similar address"),
        ("Hauptstraße 5, Aldorf", (0.5, 0.02), "neighbouring numbers"),
        ("Obere Gasse 2, Aldorf", (1, 0.5), "street"),
        ("Haputstraße 3, Bedorf", (6.3, 0.02), "similar address"),
        ("Alte Hauptstraße 3, Aldorf", (0.3, 0.02), "similar address"),
        ("Hauptstraße 7, 31002 Aldorf", (0.7, 0.02), "similar address"),
        ("Mühlenweg 5a, 31002 Bedorf", (6.3, 0.02), "postcode"),
        ("Mühlenweg 5a, Bedorf", (6.5, 0.3), "town"),
        ("Untere Gasse 2, Aldorf", (0.5, 0.3), "town"),
    ],
)
def test_an_address_is_placed_at_its_level_and_only_a_house_is_exact(extract, address, point, level):
    found = Gazetteer(Roads(map=str(extract))).find(address)
    assert (found.level, bool(found.doubt)) == (level, level != "house number")
    assert found[:2] == approx(at(*point), abs=2e-5)


def test_a_street_of_that_name_in_a_town_beyond_the_map_is_not_taken_for_the_map_s(extract):
    gazetteer = Gazetteer(Roads(map=str(extract)))
    found = gazetteer.find("Hauptstraße 9, Hamburg")
    assert (found.level, found.lat) == ("town", approx(53.55, abs=0.05))
    assert [gazetteer.find(f"Hauptstraße {number}").doubt for number in (3, 9)] == ["several places match"] * 2
    assert gazetteer.find("Nirgendweg 1") is None


def test_the_address_book_comes_first_unless_it_is_in_doubt_and_the_map_is_sure(extract):
    remember("Hauptstraße 3, Aldorf", Found(52.0, 9.0))
    remember("Hauptstraße 7, Aldorf", Found(52.0, 9.0, "only the area was found"))
    book = AddressBook(roads=Roads(map=str(extract)))
    assert book.find("Hauptstraße 3, Aldorf") == (52.0, 9.0, "", "address book")
    assert book.find("Hauptstraße 7, Aldorf").level == "house number"


@pytest.mark.parametrize(("others", "lon"), [("Lincoln", -0.03), ("Worcester\nC,,Providence", -71.06)])
def test_of_towns_with_one_name_the_one_among_the_other_stops_is_taken(file, others, lon):
    problem = gvrp.read(file(f"id,type,town\nD,depot,Boston\nA,,{others}\nB,,{'Skegness' if lon > -9 else 'Salem'}\n"))
    assert problem.depots[0].lon == approx(lon, abs=0.05)
    assert {place.found_by for place in problem.places} == {"town"}


def test_a_day_on_town_centres_alone_says_that_its_figures_are_not_to_be_relied_on(file):
    result = gvrp.solve(gvrp.read(file("id,type,town\nD,depot,Derby\nA,,Derby\nB,,Nottingham\n")), iterations=20)
    assert any("Do not rely on these figures: 3 stops" in note for note in result.notes)


def test_a_word_of_a_street_s_name_is_never_taken_for_a_town():
    assert Gazetteer(None).find("12 High Street") is None
    assert Gazetteer(None).find("12 High Street Nottingham")[:2] == approx((52.95, -1.15), abs=0.02)


@needs_engine
def test_rough_positions_are_planned_and_marked_in_the_notes_and_on_the_driver_s_sheet(extract, file, tmp_path):
    rows = 'D,depot,"Hauptstraße 1, Aldorf"\nA,,"Hauptstraße 4, Bedorf"\nB,,"Untere Gasse 2, Aldorf"\n'
    result = gvrp.solve(gvrp.read(file(f"id,type,address\n{rows}"), map=extract), iterations=50)
    gvrp.export(result, tmp_path / "sheets.html", driver_sheets=True)
    assert result.is_complete
    assert any("row 4 (only the town was found)" in note.lower() for note in result.notes)
    assert (tmp_path / "sheets.html").read_text(encoding="utf-8").count("(placed by town)") == 1


def packed(name, *rows):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(name, "".join(f"GB\t{code}\tTown\t\t\t\t\t\t\t{lat}\t{lon}\t6\n" for code, lat, lon in rows))
    return content.getvalue()


def test_one_download_places_a_country_s_postcodes_and_sends_none(monkeypatch, file):
    table = packed("GB_full.txt", ("NG1 5FS", 52.955, -1.151), ("NG1 6AA", 52.953, -1.149), ("DE1 1AA", 52.92, -1.47))
    with mirror({"GB_full.csv.zip": table}) as (url, requests):
        monkeypatch.setenv("GVRP_MIRROR", url)
        postcodes.fetch_postcodes("GB", Monitor())
    problem = gvrp.read(file("id,type,postcode\nD,depot,de11aa\nA,,NG1 5FS\nB,,NG1 9ZZ\n"))
    assert problem.points == approx(np.array([(52.92, -1.47), (52.955, -1.151), (52.954, -1.15)]))
    assert requests == ["/export/zip/GB_full.csv.zip"]


@pytest.mark.parametrize("answer", [None, b"<html>Sign in</html>", (packed("DE.txt", ("31001", 52, 9)), 40)])
def test_a_failed_download_of_postcodes_keeps_nothing(monkeypatch, answer):
    with mirror({"DE.zip": answer}) as (url, _):
        monkeypatch.setenv("GVRP_MIRROR", url)
        with pytest.raises(gvrp.InputError, match=r"postcodes of Germany.*Nothing is lost"):
            postcodes.fetch_postcodes("DE", Monitor())
    assert not list(postcodes.file_of("DE").parent.iterdir())


def test_real_addresses_as_people_write_them_are_placed_within_100_m(data):
    extract, dice = data / "roads/liechtenstein.osm.pbf", Random(7)
    gazetteer, houses = Gazetteer(Roads(map=str(extract))), dice.sample(houses_in(extract), 300)
    found = [(gazetteer.find(as_written(house, dice)) or (0, 0))[:2] for house in houses]
    assert (great_circle_km(np.array(found), np.array([house.point for house in houses])) <= 0.1).mean() >= 0.9
