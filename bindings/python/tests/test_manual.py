"""Runs the examples of docs/python.md: each section's after those of the first."""

import doctest
import os
import re
from pathlib import Path

import pytest

PAGE = Path(os.environ["L2RDH_SRCDIR"], "docs/python.md").read_text(encoding="utf-8")
SECTIONS = {text.splitlines()[0]: "".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
            for text in PAGE.split("\n## ") if "```pycon" in text}
NEEDS = {"import pandas": "pandas", "import plot": "matplotlib"}


@pytest.mark.parametrize("title", SECTIONS)
def test_examples(title, request):
    source = next(iter(SECTIONS.values())) + SECTIONS[title]
    for words, package in NEEDS.items():
        if words in source:
            pytest.importorskip(package)
    names = {"client": request.getfixturevalue("client")} if "client." in source else {}
    examples = doctest.DocTestParser().get_doctest(source, names, title, "python.md", 0)
    outcome = doctest.DocTestRunner(verbose=False).run(examples)
    assert outcome.attempted and not outcome.failed
