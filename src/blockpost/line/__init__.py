"""Internal. What posts and the orchestrator both know: layout, time, messages, events, scenarios."""
