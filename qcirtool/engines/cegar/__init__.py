"""The built-in search: to solve, to list and rank moves, and to finish what preprocessing has left."""
