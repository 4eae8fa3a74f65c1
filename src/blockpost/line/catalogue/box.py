"""What a station signal box adds to a scenario."""
