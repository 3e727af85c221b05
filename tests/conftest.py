import os

import pytest
from hypothesis import HealthCheck, Phase, settings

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
