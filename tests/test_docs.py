"""The examples in the manual, the answers in the samples, and the benchmark scripts."""

import doctest
import re
import shutil
import subprocess
import sys

import pytest

import qcirtool
from qcirtool.cli.commands.table import COMMANDS
from qcirtool.passes.schedule import all_switches
from tests.support.product import ENVIRONMENT, ROOT, require

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.mark.parametrize("page", pages_with("console"))
def test_the_commands_print_what_the_page_shows(page, checkout):
    require("depqbf")
    require("dot")
    require("cadical")
    require("parallel")
    for block in blocks(page, "console"):
        for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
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
    page = (ROOT / "docs" / "preprocessing.md").read_text("utf-8")
    assert [name for name in all_switches() if f"`{name}`" not in page] == []


def test_the_readme_gives_the_solver_real_work():
    formula = qcirtool.close(qcirtool.read(ROOT / "samples" / "factors.smt2"))
    result = qcirtool.preprocess(formula, "depqbf", without="search")
    assert len(result.prefix) > 1 and qcirtool.stats(result).gates > 1000


def test_every_option_and_public_name_is_documented():
    commands, library = ((ROOT / "docs" / name).read_text("utf-8") for name in ("commands.md", "library.md"))
    flags = [
        flag
        for command in COMMANDS.values()
        for option in command.options
        for flag in option.flags
        if flag.startswith("--")
    ]
    assert [flag for flag in flags if flag not in commands] == []
    assert [name for name in qcirtool.__all__ if f"`{name}" not in library] == []


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize("sample", sorted((ROOT / "samples").iterdir()), ids=lambda path: path.name)
def test_each_sample_has_the_answer_that_it_states(sample, simplify):
    require("depqbf")
    stated = re.search(r"Answer: (true|false)", sample.read_text("utf-8"))[1]
    assert qcirtool.solve(qcirtool.read(sample, strict=True), "depqbf", simplify=simplify).result == (stated == "true")


def test_the_solver_benchmark_runs_and_its_verdicts_agree(tmp_path):
    require("depqbf")
    (tmp_path / "set").mkdir()
    shutil.copy(ROOT / "samples" / "ctl.qcir", tmp_path / "set")
    words = [
        tmp_path / "set",
        "--generated",
        "--timeout=200",
        "--solvers",
        "depqbf",
        "z3",
        "--output",
        tmp_path / "out",
    ]
    script = ROOT / "scripts" / "solver_benchmark.py"
    finished = subprocess.run([sys.executable, script, *words], capture_output=True, text=True, env=ENVIRONMENT)
    assert "All verdicts agree" in finished.stderr


@pytest.mark.parametrize(("script", "row"), [("certificate", "| 1 | 1 | 1 |"), ("synthesis", "/ 1 |")])
def test_the_benchmarks_of_circuits_run(script, row, tmp_path):
    (tmp_path / "set").mkdir()
    qcirtool.write(qcirtool.read(ROOT / "samples" / "arbiter.boole"), tmp_path / "set" / "arbiter.qdimacs")
    words = [sys.executable, ROOT / "scripts" / f"{script}_benchmark.py", "set", "--timeout=100"]
    assert row in subprocess.run(words, capture_output=True, text=True, env=ENVIRONMENT, cwd=tmp_path).stdout
