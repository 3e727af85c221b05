"""Functions as a Verilog module. Only the certificates that we write are read back."""
