"""Looking addresses up in an extract."""

import json
import random
import shlex
from pathlib import Path

import pytest

from gentsp_tui import InputError, read_problem
from gentsp_tui.formats.geo.addresses import index
from gentsp_tui.formats.geo.addresses.locating import Doubt, locate
from tests.benchmarks.addresses import outcomes
from tests.formats.geo.addresses import HOUSES, retyped, write_extract
from tests.support import csv_rows, gentsp, maps_folder
from tests.tui.driving import using


@pytest.fixture
def valley():
    return index.index_of(write_extract())


def test_each_house_is_found_however_it_is_typed(valley):
    rng = random.Random(0)
    for street, number, lat, lon, _ in HOUSES:
        for _ in range(60):
            town = "Oberau" if lat < 50.02 else "Niederau"
            postcode = "9001" if town == "Oberau" else "9002"
            text = retyped(street.replace("ß", "ss"), number, town, postcode, rng)
            found = locate(valley, text)
            assert (found[:2], found.is_a_house) == (pytest.approx((lat, lon)), True), text


@pytest.mark.parametrize(
    ("typed", "text", "is_a_house", "is_elsewhere"),
    [
        ("Landstr. 12, 9002", "Landstraße 12, Niederau", True, False),
        ("Muehlweg 5", "Mühlweg 3-5, Oberau", True, False),
        ("Sankt Annagasse Nr. 7", "St. Anna-Gasse 7, Niederau", True, False),
        ("Landstrasse 14, Oberau", "Landstraße, Oberau", False, False),
        ("im feld 9", "Im Feld, Oberau", False, False),
        ("Grenzweg 1, Niederau", "Grenzweg 1, Oberau", True, True),
    ],
)
def test_it_says_what_it_has_found(valley, typed, text, is_a_house, is_elsewhere):
    assert locate(valley, typed)[2:] == (text, is_a_house, is_elsewhere)


@pytest.mark.parametrize(
    ("typed", "cause", "first"),
    [
        ("Landstrasse 12", "names no town", "Landstraße 12, Niederau"),
        ("Landstrasse 14a", "names no town", "Landstraße 14a, Oberau"),
        ("Lanstrasse 12, Oberau", "is on no street", "Landstraße 12, Oberau"),
        ("Alte Landstrasse 12, Oberau", "has words", "Landstraße 12, Oberau"),
        ("Landstrasse 12, 9002 Oberau", "postcode of another", "Landstraße 12, Niederau"),
        ("Mühlweg 3, Zürich", "has words", "Mühlweg 3-5, Oberau"),
        ("Mühlweg 3, 8001", "postcode", "Mühlweg 3-5, Oberau"),
        ("Mühlweg 3, Niederau", "that town", "Mühlweg 3-5, Oberau"),
        ("Landstrasse 12, Niedrau", "has words", "Landstraße 12, Niederau"),
    ],
)
def test_a_doubtful_address_is_never_guessed(valley, typed, cause, first):
    doubt = locate(valley, typed)
    assert isinstance(doubt, Doubt) and cause in doubt.cause and doubt.choices[0].text == first


def test_the_index_is_built_once(monkeypatch):
    first = index.index_of(write_extract())
    index._loaded.cache_clear()
    monkeypatch.setattr(index, "_read", None)
    assert index.index_of(write_extract("copy.osm")).streets == first.streets


def test_a_file_that_is_no_extract_is_refused():
    Path("stops.csv").write_text("address\nMühlweg 3\nIm Feld 1\n")
    Path("bad.osm.pbf").write_text("nothing of the kind")
    with pytest.raises(InputError, match="cannot be read as an extract"):
        read_problem("stops.csv", addresses="bad.osm.pbf")


MIXED = """Kunde;Straße;Nr;PLZ;Ort;Breite;Länge
Depot;Werkhof;1;9001;Oberau;50,0100;8,0100
Anna;Landstr.;12;9002;Niederau;;
Beat;Im Feld;4;9001;Oberau;;
"""


def test_the_export_carries_the_coordinates_and_reads_back_without_the_extract(capsys):
    Path("stops.csv").write_text(MIXED)
    status, _, err = gentsp(capsys, "solve", "stops.csv")
    assert status == 2 and "line 3" in err and "--roads" in err
    status, out, err = gentsp(
        capsys, "solve", "stops.csv", "--addresses", write_extract(), "-o", "r.csv"
    )
    assert status == 0 and "OpenStreetMap" in out
    assert "at the house: line 3" in err and "not the house, of line 4" in err
    text = Path("r.csv").read_text()
    assert (
        "50,041000;8,001000;house: Landstraße 12, Niederau" in text and "50,0100;8,0100;;" in text
    )
    assert sorted(read_problem("r.csv").points[:, 0]) == [50.006, 50.01, 50.041]


def test_the_flag_in_a_refusal_settles_its_row(capsys):
    Path("stops.csv").write_text("name,address\nA,Mühlweg 3\nB,Landstrasse 12\nC,Nowhere 1\n")
    command = "solve", "stops.csv", "--addresses", write_extract(), "-o", "r.csv", "--json"
    err = gentsp(capsys, *command)[2]
    assert "line 3" in err and "line 4" in err
    meant = shlex.split(err.split("--meant")[1])[0].rstrip(";") + "; nowhere 1=50.02,8.02"
    assert len(json.loads(gentsp(capsys, *command, "--meant", meant)[1])["tour"]) == 3
    assert {row["name"]: row["latitude"] for row in csv_rows("r.csv")} == {
        "A": "50.003000",
        "B": "50.041000",
        "C": "50.020000",
    }


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("name;address", "B;Landstrasse 12, Niederau"),
        ("name,billing address,delivery address", 'B,"Mühlweg 3","Landstrasse 12, Niederau"'),
        ("name;street;billing city;city", "B;Landstrasse 12;Oberau;Niederau"),
        ("name;address;note", "B;Landstrasse 12, Niederau;9.30, 10.30"),
        ("address", "Landstrasse 12, Niederau"),
    ],
)
def test_the_address_is_the_one_to_deliver_to(header, row):
    other = row.replace("B", "A").replace("Landstrasse 12", "Im Feld").replace("Nieder", "Ober")
    Path("stops.csv").write_text("\n".join([header, other.replace("9.30,", ""), row]))
    problem = read_problem("stops.csv", addresses=write_extract())
    assert problem.points[1].tolist() == [50.041, 8.001]
    assert any("not 'billing address'" in each for each in problem.warnings) == ("ing a" in header)


def test_what_is_meant_settles_only_its_own_address():
    Path("stops.csv").write_text("name;address\nA;Xweg 12\nB;Xweg 1-2\nC;Mühlweg 3\n")
    with pytest.raises(InputError, match="line 3: 'Xweg 1-2'"):
        read_problem("stops.csv", addresses=write_extract(), meant="Xweg 12=50.0,8.0")
    meant = "Xweg 12=50.0,8.0; Xweg 1-2=50.01,8.0; Yweg=50.0,8.0"
    said = str(read_problem("stops.csv", addresses=write_extract(), meant=meant).warnings)
    assert "'yweg', which is no row's" in said and "found 1 of 3" in said


def test_a_town_without_a_street_is_named():
    Path("stops.csv").write_text("name;street;town\nA;Mühlweg 3;Oberau\nB;;Oberau\n")
    with pytest.raises(InputError, match="line 3: this row has a town, and no street"):
        read_problem("stops.csv", addresses=write_extract())


async def test_the_preview_settles_a_doubtful_row():
    Path("stops.csv").write_text("name,address\nA,Mühlweg 3\nB,Landstrasse 12\nC,Grenzweg 1\n")
    async with using(size=(100, 32)) as user:
        await user.choose("o", "a file")
        await user.sees("Or type a path")
        await user.press(*"stops.csv", "enter")
        await user.sees("is a street address")
        await user.go_to_field("addresses")
        await user.press(*write_extract(), "tab")
        await user.sees("names no town")
        await user.go_to_field("address 0")
        await user.press("right", "right")
        await user.sees("3 cities")
        await user.press("enter")
        await user.sees("GenTSP [stops]")
        assert user.app.workspace.problem.points[1].tolist() == [50.001, 8.001]


def test_no_address_of_liechtenstein_is_misplaced_without_a_warning():
    counts = outcomes(maps_folder() / "liechtenstein.osm.pbf", "as people type them")
    assert counts["over 100 m wrong, with no warning"] == 0
    assert counts["found at the house"] > 0.9 * counts.total()
