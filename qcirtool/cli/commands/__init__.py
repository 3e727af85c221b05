"""Each command: its record, its own options, and the function that runs it. `table.py` lists them."""
