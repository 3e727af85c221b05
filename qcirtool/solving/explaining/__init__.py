"""Why a player loses: which of its requirements suffice for that, and one play in which one of them fails."""
