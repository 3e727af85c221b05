"""Find the winner's strategy, for the formula as the user wrote it."""
