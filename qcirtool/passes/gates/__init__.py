"""Passes that remove bound variables before prenexing. None touches a free or prefix variable."""
