"""`blockpost deploy`: the kits of a line, and the files that start them on machines or in containers."""
