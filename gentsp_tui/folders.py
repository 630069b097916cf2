"""Where the program keeps what it stores. `GENTSP_HOME` moves all of it."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """Return the folder for what can be made again, such as compiled kernels."""
    if home := os.environ.get("GENTSP_HOME"):
        return Path(home).expanduser() / "cache"
    return platformdirs.user_cache_path("gentsp")


def data_folder() -> Path:
    """Return the folder for runs and settings."""
    if home := os.environ.get("GENTSP_HOME"):
        return Path(home).expanduser()
    return platformdirs.user_data_path("gentsp")


def runs_folder() -> Path:
    return data_folder() / "runs"
