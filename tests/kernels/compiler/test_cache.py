import ast
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from gentsp_tui.kernels.compiler.cache import _scanned, source_key
from tests.support import ROOT

SCRIPT = """
import sys
import numpy as np
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_keys, hilbert_order
cached = int(hilbert_keys.build.read() is not None)
order = hilbert_order(np.array([[1.0, 0], [0, 0], [0, 1]]))
print(order, cached)
assert "numba" not in sys.modules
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
        _scanned.cache_clear()  # As in a new process.
        keys.append(source_key(tmp_path / "top.py", tmp_path))
    assert keys[0] == keys[1] != keys[2]


def test_without_a_writable_cache_a_temporary_one_serves_even_when_damaged(tmp_path):
    (tmp_path / "file").touch()
    blocked = {"NUMBA_CACHE_DIR": str(tmp_path / "file/below"), "TMPDIR": str(tmp_path)}
    assert compile_one(**blocked) == "[1 2 0] 0"
    (build,) = tmp_path.rglob("*.o")
    whole = build.read_bytes()
    build.write_bytes(whole[:200] + bytes(200) + whole[400:])
    assert compile_one(**blocked) == "[1 2 0] 0"
    assert compile_one(**blocked) == "[1 2 0] 1"


def test_each_processor_has_its_own_build_even_with_the_jit_disabled(tmp_path):
    own = {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_DISABLE_JIT": "1"}
    assert compile_one(**own) == compile_one(**own, NUMBA_CPU_NAME="generic") == "[1 2 0] 0"
    first, second = tmp_path.rglob("*.o")
    builds = first.read_bytes(), second.read_bytes()
    assert compile_one(**own) == "[1 2 0] 1"
    second.write_bytes(builds[0]), first.write_bytes(builds[1])
    assert compile_one(**own) == "[1 2 0] 0"


def test_two_programs_may_fill_one_cache_at_once(tmp_path):
    with ThreadPoolExecutor() as pool:
        said = pool.map(lambda _: compile_one(NUMBA_CACHE_DIR=str(tmp_path)), range(2))
    assert [each[:7] for each in said] == ["[1 2 0]"] * 2
    assert compile_one(NUMBA_CACHE_DIR=str(tmp_path)) == "[1 2 0] 1"


def test_a_compiler_that_cannot_start_fails_the_run_with_its_cause(tmp_path):
    script = "import sys; sys.executable = 'absent'; from gentsp_tui.cli import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", script, "solve", "tsp51"],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "cannot start Python to compile a solver" in done.stderr
    assert "Traceback" not in done.stderr


def test_an_odd_path_and_a_talkative_python_do_not_disturb_the_compiler(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import pathlib, sys; print('hello'); sys.path.append(pathlib.Path('odd'))"
    )
    said = compile_one(NUMBA_CACHE_DIR=str(tmp_path), PYTHONPATH=str(tmp_path))
    assert said.split("\n") == ["hello", "[1 2 0] 0"]


def test_kernels_import_in_the_one_way_that_the_key_follows():
    for file in (ROOT / "gentsp_tui/kernels").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                assert not any(each.name.startswith("gentsp_tui") for each in node.names), file
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, file
                if node.module.startswith("gentsp_tui") and file.parent.name != "compiler":
                    assert not node.col_offset, file
                    assert (ROOT / f"{node.module.replace('.', '/')}.py").exists(), file
