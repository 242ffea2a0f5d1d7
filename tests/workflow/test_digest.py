import pytest

from demagcore.pipeline.digest import files_digest, solver_digest

SOLVER = '''\
from demagcore.solvers.shared import SCALE
from ..relative import OFFSET

def solve(x: float) -> float:
    """Docstring."""
    if x < 0:
        raise ValueError("negative")
    return SCALE * x + 1  # comment
'''
SOURCES = {
    "solvers/schemes.py": "from demagcore.solvers import boundary_elements, finite_elements",
    "solvers/boundary_elements/__init__.py": SOLVER,
    "solvers/finite_elements/__init__.py": "ORDER = 1",
    "solvers/shared.py": "SCALE = 1",
    "solvers/relative.py": "OFFSET = 1",
    "solvers/unused.py": "UNUSED = 1",
    "web.py": "PORT = 1",
}


def digest_of(folder, sources):
    for name, text in sources.items():
        file = folder / "demagcore" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
    return solver_digest("high_order", folder / "demagcore")


@pytest.mark.parametrize(
    ("name", "old", "new", "counts"),
    [
        ("solvers/boundary_elements/__init__.py", "+ 1", "+ 2", True),
        ("solvers/boundary_elements/__init__.py", "+ 1", "+ 1.0", True),
        ("solvers/boundary_elements/__init__.py", "x < 0", "x <= 0", True),
        ("solvers/shared.py", "1", "0", True),
        ("solvers/relative.py", "1", "2", True),
        ("solvers/boundary_elements/__init__.py", "comment", "remark\n\n", False),
        ("solvers/boundary_elements/__init__.py", '    """Docstring."""\n', "", False),
        ("solvers/boundary_elements/__init__.py", "float", "complex", False),
        ("solvers/boundary_elements/__init__.py", "negative", "below zero", False),
        ("solvers/finite_elements/__init__.py", "1", "2", False),
        ("solvers/unused.py", "1", "2", False),
        ("web.py", "1", "2", False),
    ],
)
def test_only_what_can_change_a_result_counts(tmp_path, name, old, new, counts):
    assert old in SOURCES[name]
    edited = SOURCES | {name: SOURCES[name].replace(old, new)}
    assert (digest_of(tmp_path / "a", SOURCES) != digest_of(tmp_path / "b", edited)) == counts


def test_later_stages_notice_a_changed_table_but_not_bytecode(tmp_path):
    (tmp_path / "table.csv").write_text("1")
    before = files_digest(tmp_path)
    (tmp_path / "__pycache__").mkdir()
    (tmp_path / "__pycache__" / "module.pyc").write_text("1")
    assert files_digest(tmp_path) == before
    (tmp_path / "table.csv").write_text("2")
    assert files_digest(tmp_path) != before
