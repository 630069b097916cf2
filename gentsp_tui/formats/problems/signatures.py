"""How some formats are recognised. This stands apart from their readers, which import slowly."""

import re

_XML_START = re.compile(
    r"\s*<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?(?:gpx|kml|svg|html|osm)\b|[\w:]+\s+\w+\S*=)", re.I
)
_BARE_XML = re.compile(r"\s*<([\w:]+)>\s*<")
_EXCELLON = re.compile(r"^(?:M48|T\d+\S*\n(?:G\d\d\n)*X[-+\d.]+Y[-+\d.]+)[ \t]*$", re.MULTILINE)

PICKLED = (
    "this is a pickle, which could run code, and so is not opened. If you trust it, convert its "
    "problems in Python: numpy.save('problems.npy', pickle.load(open('problems.pkl', 'rb')))"
)


def is_pickle(data: bytes) -> bool:
    return data[:1] == b"\x80" and data[1:2] in (b"\2", b"\3", b"\4", b"\5")


def is_xml(text: str) -> bool:
    return bool(_XML_START.match(text, 0, 4096) or _BARE_XML.match(text, 0, 4096))


def is_npy(data: bytes) -> bool:
    return data.startswith(b"\x93NUMPY")


def is_excellon(text: str) -> bool:
    return _EXCELLON.search(text, 0, 8192) is not None
