"""Rules on a mutable database of clauses, after Biere, Lonsing and Seidl (Blocked clause elimination for QBF, 2011)."""
