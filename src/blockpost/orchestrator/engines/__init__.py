"""The engines, which step the post cores in one process or in many."""
