"""What docs/papers.md cites is there. Files are parsed, and none is imported."""

import ast
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "papers.md").read_text("utf-8")
CITED = [text for text in re.findall(r"`([^`]+)`", PAGE) if "=" not in text]  # else a setting


@cache
def names_in(path):
    """Its functions and classes, and their methods as Class.method."""
    kinds, names = (ast.FunctionDef, ast.ClassDef), set()
    for outer in ast.parse(path.read_text("utf-8")).body:
        if isinstance(outer, kinds):
            names.add(outer.name)
            names |= {f"{outer.name}.{one.name}" for one in outer.body if isinstance(one, kinds)}
    return names


def exists(citation):
    path, _, name = citation.partition("::")
    return (ROOT / path).exists() and (not name or name in names_in(ROOT / path))


def test_every_cited_path_name_and_test_exists():
    assert any(citation.startswith("tests/") and "::test_" in citation for citation in CITED)
    assert [citation for citation in CITED if not exists(citation)] == []
