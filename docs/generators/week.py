"""The workbook of the third walkthrough: invented customers, near real streets of Liechtenstein."""

import random

import openpyxl

from docs.generators import DOCS
from gentsp_tui.formats.geo.addresses.index import index_of
from gentsp_tui.formats.geo.addresses.locating import Found, locate

TRADES = "Bäckerei Café Metzgerei Kiosk Hotel Gasthof Apotheke Garage Blumen Drogerie"
FAMILIES = "Adler Birke Enzian Falke Gams Hirsch Linde Rebe Sonne"
TOWNS = "Vaduz Schaan Triesen Balzers Eschen Mauren Ruggell Triesenberg Gamprin Schellenberg"
HOURS = ("", "", "", "8:00-12:00", "8-12; 13:30-17", "7:30-11:00", "13:00-17:00")
NOTES = ("", "", "", "", "Ring twice", "Back door", "Ask for the manager", "Ramp is in the yard")
HEADER = "Nr", "Kunde", "Adresse", "Ort", "Breite", "Länge", "Öffnungszeiten", "Service (min)"
HEADER += "demand kg", "pickup kg", "Skills", "Telefon", "Bemerkung"
VANS = (
    (
        "name",
        "start",
        "capacity kg",
        "shift",
        "break",
        "break window",
        "skills",
        "fixed cost",
        "cost per km",
    ),
    ("Truck", "Depot", 1300, "7:30-16:30", "0:45", "11:30-13:00", "lift", 120, 1.1),
    ("Cooler", "Depot", 800, "7:30-16:30", "0:30", "11:30-13:00", "cold", 80, 0.8),
    ("Caddy", "Depot", 450, "8:00-13:00", None, None, None, 40, 0.5),
)


def _customers(extract):
    """Of 83 customers, every eighth has only an address."""
    index, rng = index_of(extract), random.Random(1)
    spots = [spot for own in index.streets.values() for spot in own]
    by_town = {town: [s for s in spots if index.town_of(s) == town] for town in TOWNS.split()}
    houses = [
        spot
        for town in TOWNS.split()[:3]
        for spot in by_town[town]
        if spot.number and isinstance(locate(index, f"{spot.street} {spot.number}, {town}"), Found)
    ]
    names = [f"{trade} {family}" for trade in TRADES.split() for family in FAMILIES.split()]
    for number, name in enumerate(rng.sample(names, 83), 1):
        town = rng.choices(TOWNS.split(), [5, 5, 4, 4, 4, 3, 2, 1, 1, 1])[0]
        lanes = [s for s in by_town[town] if s.street.endswith(("strasse", "gasse"))]
        spot = rng.choice(houses if number % 8 == 0 else lanes)
        street = spot.street.replace("strasse", rng.choice(["strasse", "str."]))
        place = [None] * 2 if number % 8 == 0 else [round(each, 4) for each in spot[:2]]
        loads = [rng.randrange(5, 50), rng.choice([None, None, None, 10, 20])]
        skill = "cold" if name.startswith("Metz") else "lift" if name.startswith("Garage") else None
        yield [
            *(1000 + number, name, f"{street} {spot.number or rng.randrange(1, 40)}"),
            *(index.town_of(spot), *place, rng.choice(HOURS) or None, rng.choice([5, 8, 10])),
            *(*loads, skill, f"+423 000 00 {number:02}", rng.choice(NOTES) or None),
        ]


def write_week(extract):
    customers = list(_customers(extract))
    depot = [1000, "Depot", "Im alten Riet", "Schaan", 47.1762, 9.5075, "7:00-18:00"]
    tuesday = [row for row in customers[:82] if row[0] not in (1011, 1042, 1057)]
    urgent = [*customers[82][:6], None, 5, 15, None, None, *customers[82][11:12], "Urgent"]
    days = {"Monday": customers[:80], "Tuesday": tuesday, "Urgent": [*tuesday, urgent]}
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in days.items():
        sheet = book.create_sheet(name)
        title = "Invented customers. Streets © OpenStreetMap contributors, ODbL"
        for row in ([title], [], HEADER, depot, *sorted(rows, key=lambda row: row[1])):
            sheet.append(row)
        sheet.append([None, "Total", *[None] * 6, sum(row[8] for row in rows)])
    sheet = book.create_sheet("Vans")
    for row in VANS:
        sheet.append(row)
    book.save(DOCS / "examples/week.xlsx")
