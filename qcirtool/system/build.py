"""Whether the hot modules were compiled when the package was installed."""

from __future__ import annotations

from qcirtool.system import budget

IS_COMPILED = not str(budget.__file__).endswith((".py", ".pyc"))
REMEDY = "qcirtool is not compiled, so large files are slow; install a C compiler, and then qcirtool again"
