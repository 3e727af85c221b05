"""Binary decision diagrams, through oxidd: to eliminate quantifiers, to solve and to count."""
