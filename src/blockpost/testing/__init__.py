"""The pytest plug-in. `docs/pytest.md` lists what it offers; all other names here are internal."""
