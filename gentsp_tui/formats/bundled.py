"""The report's five problems, which ship with the package."""

from pathlib import Path

BUNDLED = ("tsp22", "tsp51", "tsp76", "tsp100", "tsp442")


def bundled_path(name: str) -> Path:
    """Find a bundled problem: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    folder = (
        package / "problems" if (package / "problems").is_dir() else package.parent / "problems"
    )
    return folder / f"{name}.txt"
