"""The procedures that decide formulas, in this process or as other programs. None knows a pass."""
