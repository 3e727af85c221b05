import os
import shutil
import sys

import pytest
from hypothesis import HealthCheck, Phase, settings

from tests.support.product import ENVIRONMENT, ROOT

settings.register_profile(
    "quick",
    max_examples=120,
    derandomize=True,
    database=None,
    phases=[Phase.explicit, Phase.generate],  # shrinking a failure can take minutes
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "long", settings.get_profile("quick"), max_examples=3000, derandomize=False, phases=list(Phase)
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def bliss_in_this_process(request, monkeypatch):
    """A process for each of hundreds of tiny graphs would take minutes."""
    if "stoppable" not in request.node.name:
        monkeypatch.setattr("qcirtool.passes.symmetry.automorphisms.within_seconds", lambda _, call: call())


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A folder with the samples in it, and `qcirtool` on PATH."""
    shutil.copytree(ROOT / "samples", tmp_path / "samples")
    (tmp_path / "qcirtool.bin").mkdir()
    program = tmp_path / "qcirtool.bin" / "qcirtool"
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m qcirtool "$@"\n')
    program.chmod(0o755)
    monkeypatch.chdir(tmp_path)
    return {**ENVIRONMENT, "PATH": f"{program.parent}{os.pathsep}{os.environ['PATH']}"}


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests that are marked as slow")


def pytest_collection_modifyitems(config, items):
    """A slow test also runs if the command line names it."""
    if config.getoption("--slow") or any("::" in argument for argument in config.args):
        return
    config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
    items[:] = [item for item in items if not item.get_closest_marker("slow")]
