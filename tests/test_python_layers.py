"""Who may import whom. Imports inside functions, and those for type checkers, count too."""

import ast
import graphlib
from pathlib import Path

import pytest

import vecfilt_c

ROOT = Path(vecfilt_c.__file__).parent

# A part may use those in earlier rows, and none in its own.
LAYERS = [
    {"_native", "_dask", "_include"},
    {"_arrays"},
    {"_sequences"},
    {"_filters", "_denoise", "_despeckle", "metrics", "noise"},
    {"_defect_maps", "_files"},
    {"study"},
    {"__init__"},
    {"_cli"},
    {"__main__"},
]
ROW = {part: row for row, parts in enumerate(LAYERS) for part in parts}

SOURCES = {
    ".".join((ROOT.name, *path.relative_to(ROOT).with_suffix("").parts)): path
    for path in ROOT.rglob("*")
    if path.suffix in (".py", ".pyi")
}


def imports_of(module):
    """Each imported name in full, such as numpy.typing.NDArray."""
    for node in ast.walk(ast.parse(SOURCES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = module.split(".")[: -node.level] if node.level else []
            yield from (".".join(filter(None, (*base, node.module, a.name))) for a in node.names)


def module_of(name):
    candidates = (name, f"{name}.__init__")
    return next(filter(SOURCES.get, candidates), None) or module_of(name.rpartition(".")[0])


def part_of(module):
    return module.split(".")[1]


USES = {
    module: {module_of(name) for name in imports_of(module) if name.split(".")[0] == ROOT.name}
    for module in SOURCES
}


def test_every_part_has_a_layer():
    assert set(map(part_of, SOURCES)) == set(ROW)


def test_a_part_uses_only_lower_layers():
    upward = [
        (module, used)
        for module in USES
        for used in USES[module]
        if part_of(used) != part_of(module) and ROW[part_of(used)] >= ROW[part_of(module)]
    ]
    assert not upward


def test_there_are_no_circles():
    try:
        graphlib.TopologicalSorter(USES).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" <- ".join(error.args[1]))


def test_dask_is_imported_in_one_place_and_by_public_names():
    found = [(m, name) for m in SOURCES for name in imports_of(m) if name.split(".")[0] == "dask"]
    assert {part_of(module) for module, _ in found} == {"_dask"}
    assert not [name for _, name in found if "._" in name]
