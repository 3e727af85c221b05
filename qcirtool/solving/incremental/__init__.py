"""Many questions about a conjunction that grows and shrinks."""
