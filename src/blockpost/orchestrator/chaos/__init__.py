"""Seeded campaigns of faults, which find failures, shrink them and replay them."""
