"""`blockpost check`."""

from blockpost.orchestrator.commands.arguments import ScenarioArgument


def command(scenario: ScenarioArgument) -> None:
    """Validate a scenario without running it.

    Each problem is given with its file, its line and, where there is one, a suggestion.

    Example:
      blockpost check line.toml
    """
    from blockpost.orchestrator import examples
    from blockpost.orchestrator.runs.terminal import Terminal
    from blockpost.orchestrator.runs.words import contents

    terminal = Terminal()
    terminal.say(f"{scenario} is valid: {contents(examples.resolve(scenario, terminal.warn))}.")
