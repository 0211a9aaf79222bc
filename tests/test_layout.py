import ast
import json
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter

import pytest

from support import ROOT

ROWS = [
    ["_compiling", "_component", "_errors", "_origins", "_version"],
    ["coding"],
    ["graphs"],
    ["players", "streaming"],
    ["problems"],
    ["protocols", "lowerbounds"],
    ["reductions"],
    ["experiments"],
    ["reports"],
    ["api", "bundled"],
    ["cli"],
]
RANK = {name: rank for rank, row in enumerate(ROWS) for name in row}
# Each may import those before it, and the files at the top of its folder.
SUBFOLDERS = {
    "coding": ["codes", "sketches"],
    "graphs": ["families", "matching", "reading"],
    "players": ["user_code", "runtime", "transports", "dealing"],
    "streaming": ["edges", "items", "sources"],
    "problems": ["inputs", "portraits"],
    "experiments": ["configs", "measures", "batches", "storage", "running", "analyses", "searches"],
}
ONE_FILE_A_PROBLEM = {"problems", "protocols", "lowerbounds", "reductions"}
MOST_FILES_IN_A_FOLDER = 15


def modules():
    """The dotted name of each source file, as a tuple, with its path."""
    for name in RANK:
        paths = [ROOT / f"{name}.py"] if (ROOT / f"{name}.py").exists() else (ROOT / name).rglob("*.py")
        for path in paths:
            yield path.relative_to(ROOT).with_suffix("").parts, path


@cache
def imports():
    """Pairs of a module and a name that it imports from this package, both as tuples."""
    pairs = []
    for module, path in modules():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                origin = (*module[: -node.level], *(node.module.split(".") if node.module else ()))
                pairs += [(module, (*origin, alias.name)) for alias in node.names]
    return pairs


def test_lower_rows_never_import_higher_ones():
    graph = {name: set() for name in RANK}
    for module, imported in imports():
        if imported[0] != module[0]:
            graph[module[0]].add(imported[0])
    assert graph["cli"] >= {"api"}
    assert not [(name, other) for name in graph for other in graph[name] if RANK[other] > RANK[name]]
    TopologicalSorter(graph).prepare()


@pytest.mark.parametrize("folder", SUBFOLDERS)
def test_subfolders_import_only_earlier_ones(folder):
    order = SUBFOLDERS[folder]
    assert {path.parent.name for path in (ROOT / folder).glob("*/__init__.py")} == set(order)

    def rank(name):
        return order.index(name[1]) if name[1] in order else -1

    inside = [(module, imported) for module, imported in imports() if module[0] == imported[0] == folder]
    assert inside
    assert not [(module, imported) for module, imported in inside if rank(imported) > rank(module)]


def test_readers_do_not_import_the_recognisers_that_choose_them():
    order = ["tables", "formats", "recognisers"]
    inside = [(module, other) for module, other in imports() if module[:2] == other[:2] == ("graphs", "reading")]
    between = [(module[2], other[2]) for module, other in inside if module[2] in order and other[2] in order]
    assert between
    assert not [(folder, other) for folder, other in between if order.index(other) > order.index(folder)]


def test_no_module_imports_a_private_name_of_another():
    assert not [(module, imported) for module, imported in imports() if imported[-1].startswith("_")]


def test_no_folder_is_crowded():
    files = Counter("/".join(module[:-1]) for module, _ in modules() if module[-1] != "__init__")
    crowded = {folder for folder, count in files.items() if count > MOST_FILES_IN_A_FOLDER}
    assert crowded <= ONE_FILE_A_PROBLEM


def test_every_folder_is_packaged():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    assert {".".join(["commbits", *module[:-1]]) for module, _ in modules()} <= set(listed)


def test_a_player_process_loads_no_heavy_library():
    code = "import sys, commbits.players.transports.process, commbits.protocols.eai; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-P", "-c", code], text=True).split()
    assert "zmq" in loaded and not {"scipy", "numba", "matplotlib", "rich", "typer"} & set(loaded)


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source") / "checkout"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "*.egg-info"))
    identity = ["-c", "user.name=commbits", "-c", "user.email=commbits@example.invalid"]
    for step in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Copy the source"]):
        subprocess.run(["git", *step], cwd=folder, check=True)
    return folder


def pip(*arguments):
    command = [sys.executable, "-m", "pip", *map(str, arguments), "-q", "--no-deps", "--no-build-isolation"]
    subprocess.run(command, check=True)


@pytest.mark.parametrize("origin", ["wheel", "git"])
@pytest.mark.slow
def test_an_install_outside_the_checkout_runs_an_example(checkout, tmp_path, origin):
    source = f"git+{checkout.as_uri()}"
    if origin == "wheel":
        pip("wheel", checkout, "--wheel-dir", tmp_path)
        (source,) = tmp_path.glob("*.whl")
        folders = [path.parent for path in ROOT.glob("*/__init__.py")]
        wanted = [path for folder in folders for path in folder.rglob("*.*") if "__pycache__" not in path.parts]
        held = set(zipfile.ZipFile(source).namelist())
        assert {f"commbits/{path.relative_to(ROOT).as_posix()}" for path in wanted} <= held
    pip("install", source, "--target", tmp_path / "site")
    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(tmp_path / "site")}, "text": True}
    found = subprocess.check_output([sys.executable, "-c", "import commbits; print(commbits.__file__)"], **outside)
    assert found.startswith(str(tmp_path))
    run = [tmp_path / "site" / "bin" / "commbits", "run", "eai-basics", "--trials", "5", "--json"]
    assert json.loads(subprocess.check_output(run, **outside))["points"][0]["successes"] == 5
