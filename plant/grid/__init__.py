"""A power network as plant. Only `_solver` needs the extra `grid`, and it is imported late."""
