"""What `setup.py` needs to compile the hot modules. None of it is installed."""
