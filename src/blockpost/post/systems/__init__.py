"""The block systems. Each package offers `build(post, neighbour) -> Side`."""
