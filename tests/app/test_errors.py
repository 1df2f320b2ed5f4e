"""Every error that a user can mend has one root."""

import ast
from pathlib import Path

import mspacbot


def test_no_module_raises_or_extends_a_bare_value_or_os_error():
    root = Path(mspacbot.__file__).parent
    paths = [path for part in root.iterdir() for path in (part, *part.glob("**/*.py"))]
    nodes = [
        (path.name, node)
        for path in paths
        if path.suffix == ".py"
        for node in ast.walk(ast.parse(path.read_bytes()))
    ]
    assert len({name for name, _ in nodes}) > 100
    for name, node in nodes:
        if isinstance(node, ast.Raise) and isinstance(node.exc, ast.Call):
            assert ast.unparse(node.exc.func) not in ("ValueError", "OSError"), (name, node.lineno)
        if isinstance(node, ast.ClassDef):
            bases = set(map(ast.unparse, node.bases))
            assert "Error" in bases or not bases & {"ValueError", "OSError"}, (name, node.name)
