"""From the command's flags to a folder, and the instructions that go with it."""

import re
from collections.abc import Sequence
from pathlib import Path
from shlex import quote as shell_quote

from blockpost.line.errors import BadInput
from blockpost.line.suggest import quote
from blockpost.orchestrator import examples
from blockpost.orchestrator.deploy import compose, hosts, kubernetes
from blockpost.orchestrator.deploy.folder import replacing
from blockpost.orchestrator.deploy.plan import IMAGE, Plan, Step, by_post
from blockpost.orchestrator.runs.terminal import Terminal
from blockpost.orchestrator.runs.words import contents

_WRITERS = {"hosts": hosts.write, "compose": compose.write, "kubernetes": kubernetes.write}
_IMAGE = re.compile(r"[a-z0-9][A-Za-z0-9_./:@-]*")
_HOST = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]*")


def deploy(
    source: str,
    target: str,
    out: Path,
    *,
    addresses: Sequence[str],
    images: Sequence[str],
    speed: float | None,
    exercise: str | None,
) -> None:
    _check(target, addresses, images, speed, exercise)
    terminal, file = Terminal(), examples.locate(source)
    scenario = examples.resolve(file, terminal.warn)
    common = [image for image in images if "=" not in image]
    if len(set(common)) > 1:
        raise BadInput("--image is given twice. For one post's own image, write POST=NAME")
    plan = Plan(
        scenario=scenario,
        name=out.resolve().name,
        addresses=by_post("--address", addresses, scenario),
        image=common[0] if common else IMAGE,
        images=by_post("--image", (image for image in images if "=" in image), scenario),
        speed=speed,
        exercise=exercise or "",
    )
    with replacing(out) as stage:
        steps = _instructions(_WRITERS[target](plan, stage, terminal.warn))
        (stage / "README.txt").write_text(f"From this folder:\n\n{steps}\n", "utf-8")
        (stage / ".gitignore").write_text("# The kits hold private keys.\n*\n")
    terminal.say(f"{scenario.name or source}: {contents(scenario)}.", "bold")
    terminal.say(
        f"The kits hold private keys, and work only with each other. From {shell_quote(str(out))}:\n"
    )
    terminal.say(steps)


def _check(
    target: str, addresses: Sequence[str], images: Sequence[str], speed: float | None, exercise: str | None
) -> None:
    if addresses and target != "hosts":
        raise BadInput(f"--address is for --target hosts. Under {target}, posts find each other by name")
    if images and target == "hosts":
        raise BadInput("--image is for --target compose or kubernetes")
    for image in images:
        if not _IMAGE.fullmatch(image.rpartition("=")[2]):
            raise BadInput(
                f'--image {quote(image)}: write an image\'s name, such as "example.org/blockpost:1"'
            )
    if exercise is None:
        return
    if not _HOST.fullmatch(exercise):
        raise BadInput("--exercise: give the host name or IPv4 address for the links, with no port")
    from blockpost.orchestrator.exercise.request import SPEED_MAX, SPEED_MIN

    if speed is not None and not SPEED_MIN <= speed <= SPEED_MAX:
        raise BadInput(f"--speed: for an exercise, give a number from {SPEED_MIN:g} to {SPEED_MAX:g}")


def _instructions(steps: list[Step]) -> str:
    return "\n".join(
        "\n     ".join((f"{number}. {step.text}", *step.commands)) for number, step in enumerate(steps, 1)
    )
