"""One problem, written in every form. Nothing here uses the package's own writers."""

import io
import json
import zipfile

import numpy as np
import openpyxl


def table(rows, delimiter=",", decimal="."):
    def cell(value):
        text = str(value).replace(".", decimal) if isinstance(value, float) else str(value)
        quoted = delimiter in text or ('"' in text and delimiter != " ")
        return '"' + text.replace('"', '""') + '"' if quoted else text

    return "".join(delimiter.join(map(cell, row)) + "\n" for row in rows)


def workbook(rows, **other_sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, own in {"": rows, **other_sheets}.items():
        page = book.create_sheet(title) if title else book.active
        for row in own:
            page.append([None if cell == "" else cell for cell in row])
    book.save(buffer)
    return buffer.getvalue()


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(name.replace("_", "."), contents)
    return buffer.getvalue()


WAYS_TO_SAVE = {
    "commas": table,
    "tabs": lambda rows: table(rows, "\t"),
    "semicolons": lambda rows: table(rows, ";", ","),
    "Windows": lambda rows: table(rows).replace("\n", "\r\n").encode("utf-8-sig"),
    "Unicode text": lambda rows: table(rows, "\t").replace("\n", "\r\n").encode("utf-16"),
    "padded": lambda rows: table(
        [[*row, *[""] * (max(map(len, rows)) - len(row))] for row in rows]
    ),
    "xlsx": workbook,
}


def dms(degrees, letters, marks="°′″"):
    whole, rest = divmod(round(abs(degrees) * 36_000), 36_000)
    minutes, tenths = divmod(rest, 600)
    return f"{whole}{marks[0]}{minutes}{marks[1]}{tenths / 10}{marks[2]}{letters[degrees < 0]}"


def place_tables(names, places):
    rows = [(name, *place) for name, place in zip(names, places, strict=True)]

    def each(header, cells):
        return [header.split(","), *(cells(*row) for row in rows)]

    def ddm(degrees, letters):
        return f"{letters[degrees < 0]} {int(abs(degrees))}° {abs(degrees) % 1 * 60:.3f}'"

    def lettered(degrees, letters):
        return f"{abs(degrees)}° {letters[degrees < 0]}"

    headers = (
        "name,lat,lon", "Ort,Breitengrad,Längengrad", "Name,Breite,Länge", "nom,Latitude,Longitude",
        "nombre,latitud,longitud", "nome,latitudine,longitudine", "naam,breedtegraad,lengtegraad",
        "nazwa,Szerokość geograficzna,Długość geograficzna", "город,широта,долгота",
    )  # fmt: skip
    return {
        **{header: each(header, lambda *row: row) for header in headers},
        "lon first": each("Lng,Lat,Name", lambda n, a, o: (o, a, n)),
        "no header": rows,
        "units": [["name", "lat", "lon"], ["", "deg", "deg"], *rows],
        "title": [["Our stops"], ["name", "lat", "lon"], *rows],
        "dms": each("name,lat,lon", lambda n, a, o: (n, dms(a, "NS"), dms(o, "EW"))),
        "typed dms": each(
            "name,lat,lon", lambda n, a, o: (n, dms(a, "NS", "°'\""), dms(o, "EW", "°'\""))
        ),
        "bare dms": [(n, dms(o, "EW"), dms(a, "NS")) for n, a, o in rows],
        "dms in a cell": each("name,GPS", lambda n, a, o: (n, f"{dms(a, 'NS')} {dms(o, 'EW')}")),
        "minutes": each("name,lat,lon", lambda n, a, o: (n, ddm(a, "NS"), ddm(o, "EW"))),
        "letters": each("name,lat,lon", lambda n, a, o: (n, lettered(a, "NS"), lettered(o, "EW"))),
        "letters apart": each(
            "name,lat,NS,lon,EW", lambda n, a, o: (n, abs(a), "NS"[a < 0], abs(o), "EW"[o < 0])
        ),
        "parts apart": each(
            "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW,City",
            lambda n, a, o: (*dms(a, "NS", "   ").split(), *dms(o, "EW", "   ").split(), n),
        ),
        "WKT": each("WKT,name", lambda n, a, o: (f"POINT ({o} {a})", n)),
        "EWKT": each("name,geom", lambda n, a, o: (n, f"SRID=4326;POINT Z ({o} {a} 0)")),
        "pair": each("name,position", lambda n, a, o: (n, f"{a}, {o}")),
    }


def place_files(names, places):
    rows = [(name, *place) for name, place in zip(names, places, strict=True)]
    features = [
        {
            "type": "Feature",
            "properties": {"name": n},
            "geometry": {"type": "Point", "coordinates": [o, a, 5]},
        }
        for n, a, o in rows
    ]
    marks = "".join(
        f"<Placemark><name><![CDATA[{n}]]></name><Point><coordinates>{o},{a}</coordinates></Point>"
        "</Placemark>\n"
        for n, a, o in rows
    )
    kml = (
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><name>F</name>{marks}</Folder></kml>'
    )

    def gpx(tag, around="{}"):
        points = "".join(f'<{tag} lat="{a}" lon="{o}"><name>{n}</name></{tag}>' for n, a, o in rows)
        return f'<?xml version="1.0"?>\n<gpx version="1.0">{around.format(points)}</gpx>'

    return {
        "GeoJSON": json.dumps({"type": "FeatureCollection", "features": features}, indent=1),
        "GeoJSON lines": "\n".join(map(json.dumps, features)),
        "MultiPoint": json.dumps(
            {"type": "MultiPoint", "coordinates": [[o, a] for _, a, o in rows]}
        ),
        "KML": kml,
        "KMZ": zipped(doc_kml=kml),
        "waypoints": gpx("wpt"),
        "route": gpx("rtept", "<rte><name>R</name>{}</rte>"),
        "track": gpx("trkpt", "<trk><trkseg>{}</trkseg></trk>").encode("utf-16"),
        "records": json.dumps([{"name": n, "location": {"lat": a, "lng": o}} for n, a, o in rows]),
        "spaces": "name lat lon\n" + "".join(f"{n} {a} {o}\n" for n, a, o in rows),
    }


def point_tables(names, points):
    rows = [(name, *point) for name, point in zip(names, points, strict=True)]
    return {
        "header": [("name", "x", "y"), *rows],
        "bare": points,
        "pandas": [(0, 1), *points],
        "pandas with index": [("", 0, 1), *((n, *point) for n, point in enumerate(points))],
        "count": [[len(points)], *points],
        "units": [("Part", "X", "Y"), ("", "[mm]", "[mm]"), *rows],
        "suffixes": [("Ref", "Mid X", "Mid Y"), *((n, f"{x}mm", f"{y}mm") for n, x, y in rows)],
        "survey": [("Punkt", "Rechtswert", "Hochwert", "Höhe"), *((*row, 7) for row in rows)],
        "unknown headings": [("name", "a", "b", "rating"), *((*row, 4.5) for row in rows)],
    }


def point_files(names, points):
    array, tuples = np.array(points), list(map(tuple, points))
    return {
        "JSON": json.dumps(points),
        "columns": json.dumps({"x": array[:, 0].tolist(), "y": array[:, 1].tolist()}),
        "Python": f"# Mine\ncities = {tuples!r}\n",
        "dictionary": repr(dict(zip(names, tuples, strict=True))),
        "tuples": "\n".join(map(repr, tuples)),
        "scalars": repr([tuple(row) for row in array]),
        "print": str(array),
        "repr": repr(array.astype(np.float32)),
        "MATLAB": "P = [" + "; ".join(f"{x} {y}" for x, y in points) + "];",
        "npy": npy(array),
        "npy by columns": npy(np.asfortranarray(array).astype(">f8")),
        "Excellon": "M48\nMETRIC\nT1C1\n%\nT1\n"
        + "".join(f"X{x}Y{y}\n" for x, y in points)
        + "M30",
        "Excellon LZ": "M48\n;FILE_FORMAT=4:2\nMETRIC,LZ\n%\nT01\n"
        + "".join(f"X{x * 100:+07.0f}".rstrip("0") + f"Y{y * 100:+07.0f}\n" for x, y in points),
        "Excellon TZ": "M48\nMETRIC,TZ,000.000\n%\nT1\n"
        + "".join(f"X{x * 1000:.0f}Y{y * 1000:.0f}\n" for x, y in points),
    }


def matrix_tables(names, matrix):
    size = len(matrix)
    pairs = [(a, b) for a in range(size) for b in range(a + 1, size)]
    labelled = [[name, *row] for name, row in zip(names, matrix, strict=True)]
    lower = [row[: a + 1] for a, row in enumerate(matrix)]
    upper = [row[a:] for a, row in enumerate(matrix)]

    def roads(header, label, more=lambda cost: ()):
        rows = [(label(a), label(b), matrix[a][b], *more(matrix[a][b])) for a, b in pairs]
        return [header.split(","), *rows] if header else rows

    return {
        "bare": matrix,
        "count": [[size], *matrix],
        "labels": labelled,
        "headings": [names, *matrix],
        "both": [["Distances"], ["km", *names], *labelled],
        "numbers": [["", *range(1, size + 1)], *([a + 1, *row] for a, row in enumerate(matrix))],
        "pandas": [range(size), *matrix],
        "three labels": [
            ["id", "name", "street", *names],
            *([a + 7, n, f"{a} Mill Lane", *row] for a, (n, *row) in enumerate(labelled)),
        ],
        "crossed out": [
            ["", *names],
            *([n, *row[:a], "X", *row[a + 1 :]] for a, (n, *row) in enumerate(labelled)),
        ],
        "names above": [[size], *([name] for name in names), *matrix],
        "units": [["", *names], *([n, *(f"{cost} km" for cost in row)] for n, *row in labelled)],
        "times": [[f"{cost // 60}:{cost % 60:02}" for cost in row] for row in matrix],
        "lower": lower,
        "lower, labelled": [[name, *row] for name, row in zip(names, lower, strict=True)],
        "lower, titled": [
            ["Roads"],
            ["Made today"],
            *([n, *r] for n, r in zip(names, lower, strict=True)),
        ],
        "strictly lower": [row[:-1] for row in lower[1:]],
        "strictly lower, labelled": [
            [name, *row[:-1]] for name, row in zip(names, lower, strict=True)
        ],
        "atlas": [["", *names[:-1]], *([names[a], *lower[a][:-1]] for a in range(1, size))],
        "upper": [[""] * a + row for a, row in enumerate(upper)],
        "upper atlas": [
            ["", *names[1:]],
            *([names[a], *[""] * a, *upper[a][1:]] for a in range(size - 1)),
        ],
        "ragged": upper,
        "ragged, labelled": [[name, *row] for name, row in zip(names, upper, strict=True)],
        "strictly ragged": [row[1:] for row in upper[:-1]],
        "strictly ragged, counted": [[size], *(row[1:] for row in upper[:-1])],
        "roads": roads("from,to,cost", names.__getitem__),
        "German roads": roads("Von,Nach,Entfernung", names.__getitem__),
        "French roads": roads("Départ,Arrivée,Distance (km)", names.__getitem__),
        "graph": roads("source,target,weight", int),
        "nodes": roads("city1,city2,miles", lambda city: city + 1),
        "QGIS": roads("InputID,TargetID,Distance", lambda city: 100 + 3 * city),
        "timed roads": roads("origin,destination,km,minutes", names.__getitem__, lambda c: [c + 1]),
        "bare roads": roads("", names.__getitem__),
        "bare numbered roads": roads("", int),
        "counted roads": [[size, len(pairs)], *roads("", int)],
        "all pairs": [
            ("from", "to", "km"),
            *((names[a], names[b], matrix[a][b]) for a in range(size) for b in range(size)),
        ],
    }


def matrix_files(names, matrix):
    array = np.array(matrix)
    return {
        "JSON": json.dumps(matrix),
        "OSRM": json.dumps({"code": "Ok", "durations": matrix, "distances": matrix}),
        "OR-Tools": f"data['distance_matrix'] = {matrix}",
        "keyed": json.dumps({"names": names, "distance_matrix": matrix}),
        "neighbours": repr(
            {a: dict(zip(names, row, strict=True)) for a, row in zip(names, matrix, strict=True)}
        ),
        "print": np.array2string(array.astype(float), max_line_width=20),
        "repr": "np." + repr(array),
        "C": str(matrix).replace("[", "{").replace("]", "}") + ";",
        "npy": npy(array.astype(np.int32)),
        "savetxt": "\n".join(" ".join(f"{cost:.18e}" for cost in row) for row in matrix),
        "spaces": "\n".join(
            f"{n} {' '.join(map(str, r))}" for n, r in zip(names, matrix, strict=True)
        ),
    }
