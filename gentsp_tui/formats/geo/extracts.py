"""What the router and the index of addresses both need of an extract of OpenStreetMap."""

import hashlib
from pathlib import Path

from gentsp_tui.folders import cache_folder

_SUFFIXES = {b"BZh": ".osm.bz2", b"\x1f\x8b": ".osm.gz", b"<": ".osm", b"\xef\xbb\xbf<": ".osm"}


def cached_for(extract: Path, name: str) -> Path:
    """Give the place in the cache for something that is made from an extract.

    It goes by the file's digest, which is remembered while the file seems unchanged.
    """
    facts, root = extract.stat(), cache_folder() / "roads"
    stamp = f"{extract.resolve()} {facts.st_ino} {facts.st_size} {facts.st_ctime_ns}"
    memo = root / f"{hashlib.sha256(stamp.encode(errors='replace')).hexdigest()[:24]}.digest"
    if len(digest := memo.read_text() if memo.exists() else "") != 24:
        with extract.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()[:24]
        root.mkdir(parents=True, exist_ok=True)
        memo.write_text(digest)
    return root / f"{digest}-{name}"


def suffix_of(extract: Path) -> str:
    """Tell the suffix from the first bytes, since a download may have lost it."""
    with extract.open("rb") as file:
        start = file.read(8)
    return next((each for mark, each in _SUFFIXES.items() if start.startswith(mark)), ".osm.pbf")
