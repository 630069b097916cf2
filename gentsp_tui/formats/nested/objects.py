"""Python's objects, as the files that they would be saved as. No library of theirs is needed."""

from pathlib import Path
from typing import Any

import numpy as np

from gentsp_tui.formats.files.source import check_bytes
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.validation.checks import check_matrix_shape


def kind_of(source: object) -> str | None:
    """Say what kind of object it is, if it is one that can be read."""
    classes = {(c.__module__.partition(".")[0], c.__name__) for c in type(source).__mro__}
    if classes & {("pandas", "DataFrame"), ("polars", "DataFrame"), ("polars", "LazyFrame")}:
        return "frame"
    if ("networkx", "Graph") in classes:
        return "graph"
    if type(source).__module__.startswith("scipy.sparse") and hasattr(source, "tocsr"):
        return "matrix"
    return "file" if callable(getattr(source, "read", None)) else None


def name_of(source: Any) -> str:
    own = getattr(source, "name", None) if kind_of(source) in ("file", "graph") else None
    return Path(own).name if own and isinstance(own, str) else kind_of(source) or "problem"


def contents_of(source: Any) -> Any:
    """Turn an object into a file's bytes, or into nested records."""
    convert: Any = {"frame": _csv, "graph": _node_link, "matrix": _entries, "file": _read}
    if (kind := kind_of(source)) is None:
        raise InputError(
            "expected a path, an open file, a pandas or Polars frame, a NetworkX graph or a SciPy "
            f"sparse matrix, and not a {type(source).__name__}"
        )
    try:
        return convert[kind](source)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each library has its own errors.
        raise InputError(f"cannot be read: {error}") from None


def _read(file: Any) -> bytes:
    data = file.read()
    check_bytes(len(data))
    return data.encode(errors="replace") if isinstance(data, str) else bytes(data)


def _csv(frame: Any) -> bytes:
    if not hasattr(frame, "to_csv"):
        return _polars_csv(frame.lazy().collect())
    if frame.columns.nlevels > 1:
        frame = frame.set_axis([" ".join(map(str, each)) for each in frame.columns], axis=1)
    if list(frame.columns[:3]) == ["level_0", "level_1", 0]:  # It is a stacked matrix.
        frame = frame.rename(columns={"level_0": "from", "level_1": "to", 0: "cost"})
    index, columns = frame.index, frame.columns
    bare = list(columns) == list(range(len(columns))) and columns.name is None
    # Unnamed whole numbers only count the rows, unless the columns have them too.
    labelled = index.dtype.kind not in "iu" or index.name is not None
    labelled |= not bare and len(index) == len(columns) and set(index) == set(columns)
    headed = not bare or (labelled and len(index) == len(columns))
    text = frame.to_csv(index=labelled, header=headed, lineterminator="\n")
    return str(text).encode(errors="replace")


def _polars_csv(frame: Any) -> bytes:
    """Write as Python's text the columns that Polars does not write: durations and nested ones."""
    for name, kind in frame.schema.items():
        if kind.is_nested() or str(kind).startswith(("Duration", "Binary", "Object")):
            texts = [None if each is None else str(each) for each in frame[name].to_list()]
            frame = frame.with_columns(type(frame[name])(name, texts, dtype=str))
    return str(frame.write_csv()).encode()


def _node_link(graph: Any) -> dict[str, Any]:
    nodes = [{**_plain(facts), "id": str(node)} for node, facts in graph.nodes(data=True)]
    edges = [[str(a), str(b), _plain(facts)] for a, b, facts in graph.edges(data=True)]
    return {"directed": graph.is_directed(), "nodes": nodes, "links": edges}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    return list(map(_plain, value)) if isinstance(value, list | tuple | np.ndarray) else value


def _entries(matrix: Any) -> dict[str, Any]:
    """List a sparse matrix's entries. As in MatrixMarket, one that is not stored is no road."""
    check_matrix_shape(matrix.shape)
    entries = matrix.tocsr().tocoo()
    rows, columns, costs = entries.row, entries.col, entries.data + 0
    return {
        "directed": bool((rows < columns).any() and (rows > columns).any()),
        "nodes": list(range(matrix.shape[0])),
        "links": {"from": rows.tolist(), "to": columns.tolist(), "cost": costs.tolist()},
    }
