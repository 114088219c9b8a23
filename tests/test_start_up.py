import os
import subprocess
import sys

SMALL = "from skcomplexity.measures import clean_rr; print(clean_rr([800]))"
# As if neither the package's folder nor the user's cache folder could be written.
READ_ONLY = """
from numba.core import caching
def refuse(self): raise PermissionError
caching._CacheLocator.ensure_cache_path = refuse
"""


def python(code, **environment):
    run = [sys.executable, "-c", code]
    return subprocess.run(
        run, env=os.environ | environment, capture_output=True, text=True, check=True
    )


def test_help_imports_no_heavy_library():
    code = (
        "import sys; from skcomplexity.cli._main import build_parser; build_parser().format_help()"
    )
    loaded = python(code + "; print(*sys.modules)").stdout.split()
    assert not {"numpy", "pandas", "sklearn", "numba", "matplotlib"} & set(loaded)


def test_only_the_first_run_compiles_and_says_so(tmp_path):
    first, second = (python(SMALL, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2))
    assert (first.stderr.count("compiling"), second.stderr.count("compiling")) == (1, 0)
    assert first.stdout == second.stdout == "[0.8]\n"


def test_works_without_a_writable_cache_folder(tmp_path):
    assert python(READ_ONLY + SMALL, NUMBA_CACHE_DIR=str(tmp_path)).stdout == "[0.8]\n"
    assert not list(tmp_path.iterdir())
