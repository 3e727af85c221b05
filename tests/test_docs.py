"""The examples in the manual, the answers in the samples, and the benchmark scripts."""

import csv
import doctest
import importlib
import re
import subprocess
import sys

import pytest

import qcirtool
from qcirtool.cli.commands.table import COMMANDS
from qcirtool.passes.schedule import all_switches
from tests.support.product import ENVIRONMENT, ROOT, require, run

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
# A command, with any lines that go on after '> ', and what it prints.
EXAMPLE = re.compile(r"^\$ (.*\n(?:> .*\n)*)((?:(?!\$ ).*\n)*)", re.MULTILINE)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return [pytest.param(page, id=str(page.relative_to(ROOT))) for page in PAGES if blocks(page, language)]


@pytest.mark.parametrize("page", pages_with("console"))
def test_the_commands_print_what_the_page_shows(page, checkout):
    for program in ("depqbf", "dot", "cadical", "parallel", "yosys", "berkeley-abc"):
        if any(re.search(rf"\b{program}\b", block) for block in blocks(page, "console")):
            require(program)
    for block in blocks(page, "console"):
        for lines, expected in EXAMPLE.findall(block):
            command = lines.replace("\n> ", "\n")
            shown = subprocess.run(command, shell=True, env=checkout, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            assert doctest.OutputChecker().check_output(expected, shown.stdout.decode(), doctest.ELLIPSIS), (
                command,
                shown.stdout,
            )


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_the_python_examples(page, checkout):
    examples = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert attempted and not failed


def test_the_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))]
    assert links and [link for page, link in links if not (page.parent / link).exists()] == []


def test_every_pass_is_documented():
    page = (ROOT / "docs" / "internals" / "preprocessing.md").read_text("utf-8")
    assert [name for name in all_switches() if f"`{name}`" not in page] == []


def test_the_readme_gives_the_solver_real_work():
    formula = qcirtool.close(qcirtool.read(ROOT / "samples" / "factors.smt2"))
    result = qcirtool.preprocess(formula, "depqbf", without="search")
    assert len(result.prefix) > 1 and qcirtool.stats(result).gates > 1000


@pytest.mark.parametrize(
    "script", ["write_reference", "write_experiment", pytest.param("write_benchmarks", marks=pytest.mark.slow)]
)
def test_the_pages_that_scripts_write_are_up_to_date(script):
    pages = importlib.import_module(script).pages()
    stale = [path.name for path, text in pages.items() if path.read_text("utf-8") != text]
    assert pages and stale == [], f"run scripts/{script}.py"


def test_the_tutorial_and_the_jobs_stay_short():
    pages = [ROOT / "docs" / "tutorial.md", *(ROOT / "docs" / "jobs").glob("*.md")]
    assert 1000 < sum(len(page.read_text("utf-8").split()) for page in pages) < 7000


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.slow
def test_the_example_in_each_commands_help_runs(name, checkout):
    example = COMMANDS[name].example
    if "depqbf -" in example:
        require("depqbf")
    assert all(line in run(name, "--help").out for line in example.splitlines())
    for line in example.splitlines():
        finished = subprocess.run(line, shell=True, env=checkout, capture_output=True, text=True)
        assert finished.returncode in (0, 10, 20) and "warning:" not in finished.stderr, (line, finished.stderr)


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize("sample", sorted((ROOT / "samples").glob("*.*")), ids=lambda path: path.name)
@pytest.mark.slow
def test_each_sample_has_the_answer_that_it_states(sample, simplify):
    require("depqbf")
    stated = re.search(r"Answer: (true|false)", sample.read_text("utf-8"))[1]
    assert qcirtool.solve(qcirtool.read(sample, strict=True), "depqbf", simplify=simplify).result == (stated == "true")


@pytest.mark.parametrize("script", ["certificate", "synthesis", "race"])
def test_the_benchmarks_of_single_files_give_a_full_row(script, tmp_path):
    qcirtool.write(qcirtool.read(ROOT / "samples" / "arbiter.boole"), tmp_path / "arbiter.qdimacs")
    words = [sys.executable, ROOT / "scripts" / f"{script}_benchmark.py", "arbiter.qdimacs", "--timeout=100"]
    finished = subprocess.run(words, capture_output=True, text=True, env=ENVIRONMENT, cwd=tmp_path, check=True)
    _, row, *_ = csv.reader(finished.stdout.splitlines())
    assert row[0].endswith("arbiter.qdimacs")
    assert all(row)
