"""An exercise from the command line: it prints the links, and finishes properly on Ctrl-C."""

import re
import signal
from pathlib import Path

import trio
from msgspec.structs import replace

from blockpost.line.clock import hhmmss
from blockpost.line.errors import BadInput
from blockpost.line.scenario.times import parse_clock
from blockpost.line.transport.kit import KIT_FILE, read_kit
from blockpost.orchestrator import examples
from blockpost.orchestrator.exercise.doors import fingerprint
from blockpost.orchestrator.exercise.exercise import Exercise
from blockpost.orchestrator.exercise.request import Request
from blockpost.orchestrator.exercise.script import Script
from blockpost.orchestrator.runs.narrator import conclude
from blockpost.orchestrator.runs.terminal import Terminal
from blockpost.orchestrator.runs.words import contents
from blockpost.post.panel.web import is_loopback


def carry_out(source: str, from_: str | None, request: Request) -> bool:
    """Hold the exercise, and say whether its last take passed."""
    terminal = Terminal()
    kit = request.kit_folder or (Path(source) if Path(source, KIT_FILE).is_file() else None)
    if kit:
        request = replace(request, kit=read_kit(kit), kit_folder=kit)
        if request.kit and request.kit.post:
            raise BadInput(f"{kit} is a post's kit. Start it with `blockpost post {kit}`")
        if request.engine != "grpc":
            raise BadInput(f"a kit needs the posts' own processes. Leave out --engine {request.engine}")
    file = examples.locate(source)
    script = Script.read(examples.resolve(file, terminal.warn), file)
    try:
        script = script.at(script.notes.at if from_ is None else parse_clock(from_))
    except BadInput as error:
        raise BadInput(f"--from: {error}") from None
    in_a_folder = file.name == "scenario.toml"
    name = re.sub(r"-\d+$", "", file.absolute().parent.name) if in_a_folder else file.stem
    exercise = Exercise(script, replace(request, name=name or "exercise"), terminal.warn)
    exercise.on_open = lambda: _invite(exercise, request, terminal)
    exercise.on_finish = lambda: _conclude(exercise, terminal)
    trio.run(_hold, exercise, terminal)
    return exercise.take.summary is not None and exercise.take.summary.passed


async def _hold(exercise: Exercise, terminal: Terminal) -> None:
    async def heed_signals() -> None:
        async for _ in signals:
            terminal.warn("Finishing. Ctrl-C again stops at once.")
            exercise.close()
            await anext(signals)
            raise KeyboardInterrupt

    with trio.open_signal_receiver(signal.SIGINT, signal.SIGTERM) as signals:
        async with trio.open_nursery() as nursery:
            nursery.start_soon(heed_signals)
            await exercise.run()
            nursery.cancel_scope.cancel()


def _invite(exercise: Exercise, request: Request, terminal: Terminal) -> None:
    layout, door = exercise.take.simulation.layout, exercise.door
    terminal.say(f"{layout.scenario.name or 'Exercise'}: {contents(layout.scenario)}.\n", "bold")
    links = {"Desk": exercise.link()}
    for post, seat in exercise.seats.items():
        name = layout.places[post].name
        links[f"Post {post}" + (f" ({name})" if name != post else "")] = seat.link()
    for label, link in links.items():
        terminal.say(f"  {label.ljust(max(map(len, links)))}  {link}")
    terminal.say(
        "\nGive each signaller one link, and keep the desk's. A robot works every post that nobody holds."
    )
    if request.kit and is_loopback(door.listen):
        terminal.say("Each link opens only on its post's own machine. --listen 0.0.0.0 opens them to others.")
    if door.pem and request.certificate is None:
        terminal.say(f"Browsers will warn of this self-signed certificate. SHA-256: {fingerprint(door.pem)}.")
    elif not door.pem and not is_loopback(door.host if request.forwarded else door.listen):
        terminal.warn(
            "These links are open to the network without encryption. Add --tls to hide them on the way."
        )
    terminal.say(
        f"The clock stands at {hhmmss(exercise.take.clock.t)} until the desk starts it. Ctrl-C finishes."
    )


def _conclude(exercise: Exercise, terminal: Terminal) -> None:
    terminal.say("")
    if exercise.take.summary:
        conclude(exercise.take.summary, terminal)
    terminal.say(f"Debrief: {exercise.debrief}")
    terminal.say(f"To go on: {exercise.resume_command()}")
    if exercise.idle:
        terminal.say("The desk stays open until you close it there, or press Ctrl-C.")
