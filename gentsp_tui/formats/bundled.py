"""The report's five problems, which ship with the package."""

from pathlib import Path

BUNDLED = ("tsp22", "tsp51", "tsp76", "tsp100", "tsp442")


def bundled_path(name: str) -> Path:
    """The wheel holds `problems/` inside the package, and a checkout holds it beside."""
    package = Path(__file__).parents[1]
    folder = (
        package / "problems" if (package / "problems").is_dir() else package.parent / "problems"
    )
    return folder / f"{name}.txt"
