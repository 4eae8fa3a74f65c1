"""Internal. The clock, the trains, the faults, the checker and everything a user runs."""
