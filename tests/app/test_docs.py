"""The docs say what the product does. RELISCOPE_WRITE_DOCS=1 rewrites the generated page."""

import doctest
import io
import math
import os
import re
import shlex
import shutil

import pytest

import reliscope
from engine import limits
from engine.tables.checking import check_all
from reliscope import paths, registry
from reliscope.views.columns import column_reference
from tests.helpers import command

DOCS = paths.SITE / "docs"
PAGES = [*paths.SITE.glob("*.md"), *DOCS.glob("*.md")]


def blocks(language):
    found = (re.findall(r"```(\w*)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL) for page in PAGES)
    return [text for page in found for kind, text in page if kind == language]


def test_the_column_reference_matches_the_declarations():
    parts = ["# Column reference", "Generated from the tables' declarations. [Reading tables](tables.md) covers units."]
    for method in registry.load_all():
        parts.append(f"## {method.title}")
        for spec in method.tables:
            parts += [f"### {spec.title}", spec.description, column_reference(spec)]
    expected = "\n\n".join(parts) + "\n"
    if os.environ.get("RELISCOPE_WRITE_DOCS"):
        (DOCS / "columns.md").write_text(expected, encoding="utf-8")
    assert (DOCS / "columns.md").read_text(encoding="utf-8") == expected


def test_every_python_example_prints_what_it_says(monkeypatch):
    monkeypatch.chdir(paths.SITE)
    runner, parser = doctest.DocTestRunner(), doctest.DocTestParser()
    for path in (*PAGES, *paths.PACKAGE.rglob("*.py")):
        text = path.read_text(encoding="utf-8")
        assert "```python" not in text, f"{path.name} has an example that is not run. Write it as pycon."
        if ">>> " in text:
            runner.run(parser.get_doctest(text.replace('"""', "\n"), {}, path.name, str(path), 0))
    assert runner.tries and not runner.failures


def test_every_command_on_real_files_gives_an_answer(monkeypatch, tmp_path):
    shutil.copytree(paths.SAMPLE_DATA, tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    lines = [
        line.strip() for block in blocks("") for line in block.splitlines() if line.strip().startswith("reliscope ")
    ]
    runnable = [line for line in lines if "FILE" not in line]
    assert runnable and [line for line in runnable if command(*shlex.split(line)[1:]).status] == []


def test_every_table_and_project_file_is_read():
    every = registry.load_all()
    found = [registry.find_in_files(io.StringIO(block), every)[0] for block in blocks("csv")]
    assert found and len(check_all(found, registry.table_specs())) == len(found)
    (project,) = blocks("json")
    assert reliscope.open_project(io.StringIO(project))["profile"].reliability == pytest.approx(math.exp(-0.001))


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for link, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text(encoding="utf-8")):
            target = page.parent / link if link else page
            assert target.exists(), f"{page.name} links to {link}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
                assert anchor in anchors, f"{page.name} links to {link}#{anchor}"


def test_the_upload_limit_is_the_readers():
    config = (paths.SITE / ".streamlit" / "config.toml").read_text(encoding="utf-8")
    assert f"maxUploadSize = {limits.MAX_FILE_BYTES // limits.MEGABYTE}\n" in config


def test_the_verification_page_names_tests_that_exist():
    code = "".join(path.read_text(encoding="utf-8") for path in (paths.SITE / "tests").rglob("test_*.py"))
    named = re.findall(r"`(test_\w+)`", (DOCS / "verification.md").read_text(encoding="utf-8"))
    assert named and [name for name in named if f"def {name}(" not in code] == []
