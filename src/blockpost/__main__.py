"""`python -m blockpost` is the `blockpost` command."""

from blockpost.orchestrator.cli import main

if __name__ == "__main__":
    main()
