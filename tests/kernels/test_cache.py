import os
import subprocess
import sys

from gentsp_tui.kernels.cache import source_key

SCRIPT = """
import numpy as np
from gentsp_tui.kernels.curve import hilbert_keys, hilbert_order
order = hilbert_order(np.array([[1.0, 0], [0, 0], [0, 1]]))
print(order, sum(hilbert_keys.stats.cache_hits.values()))
"""


def compile_one(**environment):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.stderr == ""
    return done.stdout.strip()


def test_an_edit_to_a_callee_changes_the_key(tmp_path):
    (tmp_path / "top.py").write_text("from gentsp_tui.middle import f\n")
    (tmp_path / "middle.py").write_text("from gentsp_tui.bottom import g\n")
    keys = []
    for bottom, other in ("aa", "ab", "bb"):
        (tmp_path / "bottom.py").write_text(bottom)
        (tmp_path / "other.py").write_text(other)
        keys.append(source_key(tmp_path / "top.py", tmp_path))
    assert keys[0] == keys[1] != keys[2]


def test_without_a_writable_cache_a_temporary_one_serves_even_when_damaged(tmp_path):
    (tmp_path / "file").touch()
    blocked = {"NUMBA_CACHE_DIR": str(tmp_path / "file/below"), "TMPDIR": str(tmp_path)}
    assert compile_one(**blocked) == "[1 2 0] 0"
    assert compile_one(**blocked) == "[1 2 0] 1"
    for index in tmp_path.rglob("*.nbi"):
        index.write_bytes(b"damaged")
    assert compile_one(**blocked) == "[1 2 0] 0"
