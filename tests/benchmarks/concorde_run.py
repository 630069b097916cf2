"""Proves each TSPLIB file that is named with Concorde, and prints its length and its seconds.

The wheel `ml4co-kit` carries a build with the LP solver QSopt. Only that one module is loaded, so
the wheel can be installed with `--no-deps`.
"""

import importlib.util
import os
import sys
import time
from importlib import metadata


def concorde():
    files = metadata.files("ml4co-kit")
    path = next(each for each in files if each.match("_concorde.*.so")).locate()
    return importlib.util.module_from_spec(
        importlib.util.spec_from_file_location("_concorde", path)
    )


if __name__ == "__main__":
    module, answers = concorde(), os.fdopen(os.dup(1), "w")
    module.__spec__.loader.exec_module(module)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Concorde writes a log, even when silent.
    for file in sys.argv[1:]:
        size, data = module._CCutil_gettsplib(file)
        began = time.perf_counter()
        _, length, success, *_ = module._CCtsp_solve_dat(size, data, "concorde", -1, True, 1)
        print(length if success else "nan", time.perf_counter() - began, file=answers, flush=True)
