"""The work of `shrink`: make a file smaller for as long as it still shows a symptom."""
