"""Lists of towns without coordinates."""

from pathlib import Path

import pytest

from gentsp_tui import InputError, read_problem, solve


def read(text, **keywords):
    Path("towns.csv").write_text(text)
    return read_problem("towns.csv", **keywords)


def found(text, **keywords):
    return [row[-3] for row in read(text, **keywords).origin.rows]


@pytest.mark.parametrize(
    "text",
    [
        "MONTREAL\nTrois Rivieres\nnew york city\nSt. John's\n",
        "town\nMontréal\nTrois-Rivières\nNew York\nSaint Johns, NL\n",
        "Montréal, Canada\nTrois-Rivières\nNew York, NY, USA\nSt John's (Newfoundland)\n",
        "City;Country;visits\nMontréal;CA;1\nTrois-Rivières;Canada;2\n"
        "New York;US;3\nSt. John's;CAN;4\n",
        '[{"town": "Montreal"}, {"town": "Trois-Rivieres"}, {"town": "New York"}, '
        '{"town": "St. John\'s"}]',
        '["Montreal", "Trois-Rivieres", "New York", "St. John\'s"]',
    ],
)
def test_spellings_and_forms(text):
    assert read(text).points.round().tolist() == [[46, -74], [46, -73], [41, -74], [48, -53]]


@pytest.mark.parametrize(
    ("others", "name", "meant"),
    [
        ("Chicago Peoria Decatur", "Springfield", "Springfield, Illinois, US"),
        ("Boston Hartford Worcester", "Springfield", "Springfield, Massachusetts, US"),
        ("Toronto Hamilton Kitchener", "London", "London, Ontario, CA"),
        ("Tokyo Rome Chicago", "London", "London, England, GB"),
        ("Köln München Hamburg", "Frankfurt", "Frankfurt am Main, Hessen, DE"),
    ],
)
def test_a_name_is_settled_by_its_company_and_its_size(others, name, meant):
    assert found("\n".join([name, *others.split()]))[0] == meant


def test_each_choice_is_said_and_can_be_changed():
    text = "Springfield\nChicago\nPeoria, IL\n"
    (warning,) = read(text).warnings
    assert "took 'Springfield' for Springfield, Illinois, US" in warning
    offered = warning.split("--towns ")[1].strip("'")
    assert found(text, towns=offered)[0] == offered != "Springfield, Illinois, US"
    assert not any("took 'Springfield'" in each for each in read(text, towns=offered).warnings)


def test_the_regions_have_their_towns():
    pairs = (
        (
            "Calgary Alberta,Kelowna BC,Winnipeg MB,Moncton NB,Halifax NS,Ottawa ON,"
            "Charlottetown PE,"
            "Regina SK,Whitehorse YT,Yellowknife NT,Iqaluit NU,Canberra ACT,Sydney NSW,Darwin NT,"
            "Brisbane QLD,Adelaide SA,Hobart TAS,Geelong VIC,Perth WA,Stuttgart Baden-Württemberg,"
            "Augsburg Bayern,Bremerhaven Bremen,Hannover Niedersachsen,Bonn NRW,"
            "Mainz Rheinland-Pfalz,"
            "Saarbrücken Saarland,Kiel Schleswig-Holstein,Potsdam Brandenburg,Dresden Sachsen,"
            "Rostock Mecklenburg-Vorpommern,Magdeburg Sachsen-Anhalt,Erfurt Thüringen,"
            "Perth Scotland"
        )
        .replace(",", "\n")
        .replace(" ", ", ")
    )
    assert read(pairs).size == 33
    assert not any("no known region" in each for each in read(pairs).warnings)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "Paris\nMarseile\nLyon\n",
            "line 2: GeoNames has no town 'Marseile': did you mean 'Marseille'",
        ),
        (
            "Paris\nLyon, Japan\nNice\n",
            "line 2: GeoNames has no 'Lyon, Japan': did you mean 'Lyon, FR'",
        ),
        ("Paris\n12 Main Street, Boston\nNice\n", "line 2: .* is a street address.*lat and lon"),
        ("name,address\nBakery,Hauptstraße 4\nShop,Ringweg 9\n", "is a street address"),
    ],
)
def test_refusals(text, said):
    with pytest.raises(InputError, match=said):
        read(text)


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setattr("gentsp_tui.formats.geo.towns.reading.gazetteer", lambda: None)
    with pytest.raises(InputError, match=r"such as 'New York'.*\[places\].*lat and lon"):
        read("New York\nBoston\nAlbany\n")


def test_a_list_of_towns_keeps_its_other_columns():
    read("city,demand\nBern,\nBasel,3\nZurich,3\nGenf,3\n")
    result = solve("towns.csv", capacity=6)
    assert sorted(map(sorted, result.routes)) == [[0, 1, 2], [0, 3]]


@pytest.mark.parametrize("name", ["", "-", "?"])
def test_a_row_without_a_name_is_no_town(name):
    with pytest.raises(InputError, match=r"line 3: .* no town"):
        read(f"town,visits\nBoston,1\n{name},2\nQuébec,3\n")


def test_a_small_town_that_is_found_by_another_name_is_said_aloud():
    warnings = read("town\nMünchen\nWien\nSterzing\n").warnings
    assert warnings == ["took 'Sterzing' for another name of Vipiteno, IT"]


def test_a_faulty_table_of_distances_is_not_taken_for_a_list_of_towns():
    rows = "Paris,0,4,9,2,6", "Lyon,4,0,5,7,10", "Nice,9,5,0,12,14", "Lille,2,7,12,0,8"
    with pytest.raises(InputError, match="4 rows and 5 columns"):
        read("\n".join(["City,Paris,Lyon,Nice,Lille,Brest", *rows]))


def test_a_misspelt_region_in_the_flag_is_refused():
    with pytest.raises(InputError, match="'Massachusets', which is no known region"):
        read("Springfield\nChicago\nPeoria\n", towns="Springfield, Massachusets")


@pytest.mark.parametrize("headings", ["Orte,State/Province", "Stops,State code"])
def test_headings_are_no_towns_and_regions_are_known_by_a_word(headings):
    problem = read(f"{headings}\nSpringfield,MA\nChicago,IL\nPeoria,IL\n")
    assert (problem.size, problem.points[0].round().tolist()) == (3, [42, -73])
