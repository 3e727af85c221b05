"""Check a strategy against the file that the user wrote. Nothing here imports a pass."""
