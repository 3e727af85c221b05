"""SMT-LIB 2.6: Booleans and the logic BV, with quantifiers anywhere."""
