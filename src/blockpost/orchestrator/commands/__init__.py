"""One module for each command. Each keeps its heavy imports inside `command`."""
