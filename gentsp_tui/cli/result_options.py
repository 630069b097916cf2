"""The flags that say where a result goes, and what works on it."""

from pathlib import Path

import click

from gentsp_tui.cli.problem_options import Command

FILE = click.Path(path_type=Path, readable=False)

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
quiet_option = click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Send a large problem's windows to this Dask cluster."
)
threads_option = click.option(
    "--threads", type=int, metavar="N", help="By default, one for each core."
)
workers_option = click.option(
    "--workers", type=click.IntRange(1, 1024), metavar="N", help="Runs at once; one for each core."
)
no_store_option = click.option(
    "--no-store", is_flag=True, help="Store no run, so that none can be resumed."
)
output_option = click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="Write .csv, .xlsx, .html, .run.html, .tour, .sol, .json, .svg, .png, .pdf, .gif, .gpx "
    "or .geojson.",
)


def result_options(command: Command) -> Command:
    return output_option(json_option(quiet_option(command)))


run_code_option = click.option(
    "--run-code", is_flag=True, help="Run the functions and programs that the TOML file names."
)
_cluster_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Send the runs to this Dask cluster."
)


def study_options(command: Command) -> Command:
    return _cluster_option(workers_option(run_code_option(json_option(quiet_option(command)))))
