"""Digests of source code. Snakemake does not notice when an imported module changes."""

import ast
import functools
import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parents[1]

# None of these can change a number: annotations, and what an error says.
_IGNORED_FIELDS = {"annotation", "returns", "type_comment", "kind", "exc", "cause", "msg"}


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@functools.cache
def solver_digest(scheme: str, package: Path = PACKAGE) -> str:
    """Of the scheme's solver, the modules of demagcore.solvers that it imports, and schemes.py.

    Comments, docstrings, annotations, layout and the Python version do not count.
    """
    solvers = package / "solvers"
    solver = "finite_elements" if scheme == "finite_elements" else "boundary_elements"
    trees = {solvers / "schemes.py": ast.parse((solvers / "schemes.py").read_bytes())}
    pending = [solvers / f"{solver}.py", *(solvers / solver).rglob("*.py")]
    while pending:
        file = pending.pop()
        if file not in trees and file.is_file() and file.is_relative_to(solvers):
            trees[file] = ast.parse(file.read_bytes())
            pending += _imported_files(trees[file], file, package)
    return short_hash(repr([_essence(trees[file]) for file in sorted(trees)]))


def files_digest(*paths: Path) -> str:
    """Of the bytes of files, and of the files in folders: for the stages that are cheap to redo."""
    files = {file for path in paths for file in (path, *path.rglob("*")) if file.is_file()}
    digest = hashlib.sha256()
    for file in sorted(files):
        if "__pycache__" not in file.parts:
            digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()[:12]


def _imported_files(tree: ast.Module, file: Path, package: Path) -> Iterator[Path]:
    """The files that the imports of `tree` may name."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            modules = [package.parent.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            root = file.parents[node.level - 1] if node.level else package.parent
            parent = root.joinpath(*(node.module or "").split("."))
            modules = [parent, *(parent / alias.name for alias in node.names)]
        else:
            continue
        for module in modules:
            yield from (module.with_suffix(".py"), module / "__init__.py")


def _essence(node: Any) -> Any:
    """A syntax tree as nested lists, without the empty fields that newer Pythons add."""
    if isinstance(node, list):
        return [_essence(item) for item in node if not _is_docstring(item)]
    if not isinstance(node, ast.AST):
        return node
    names = sorted(set(node._fields) - _IGNORED_FIELDS)
    fields = [(name, _essence(getattr(node, name, None))) for name in names]
    return [type(node).__name__, *(field for field in fields if field[1] not in (None, []))]


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
