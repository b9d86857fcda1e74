"""Runs the Python in the manual and in the docstrings."""

import doctest
import re
from pathlib import Path

import pytest

import floatgb

PROJECT = Path(__file__).parents[2]
PAGES = ["README.md", "docs/python.md", "docs/tutorial.md", "docs/other-systems.md"]


def run(text: str, name: str, names: dict[str, object]) -> None:
    test = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    assert runner.run(test, clear_globs=False).failed == 0
    names.update(test.globs)


@pytest.mark.parametrize("page", PAGES)
def test_page(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    text = (PROJECT / page).read_text(encoding="utf-8")
    blocks = re.findall(r"^```(python|pycon)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert blocks
    names: dict[str, object] = {}
    for language, code in blocks:
        if language == "python":
            exec(code, names)
        else:
            run(code, page, names)


def test_docstrings() -> None:
    for documented in (floatgb, *(getattr(floatgb, name) for name in floatgb.__all__)):
        run(documented.__doc__, documented.__name__, dict(vars(floatgb)))
