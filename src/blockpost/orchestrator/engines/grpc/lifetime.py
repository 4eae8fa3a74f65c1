"""A run on real processes, from the start of its posts to their end."""

import resource
import secrets
from collections.abc import AsyncIterator, Callable
from contextlib import ExitStack, asynccontextmanager, closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import trio

from blockpost.line.clock import hhmmss
from blockpost.line.errors import BlockpostError, CannotRun
from blockpost.line.scenario.schema import Scenario
from blockpost.line.transport import LOG_FILE
from blockpost.line.transport.kit import Kit
from blockpost.orchestrator.engines.grpc.contact import ANSWER_S, BEAT_S, Contact
from blockpost.orchestrator.engines.grpc.engine import GrpcEngine
from blockpost.orchestrator.engines.grpc.homes import ChildHome, local_homes, remote_homes
from blockpost.orchestrator.engines.grpc.opening import openings
from blockpost.orchestrator.engines.grpc.record import Began, Record
from blockpost.orchestrator.engines.grpc.voice import Voice
from blockpost.orchestrator.session import Session
from blockpost.orchestrator.simulation import Outcome, Simulation, Sink
from blockpost.post.host.child import Condition, describe_exit

LOCAL_WAIT_S = 60
REMOTE_WAIT_S = 600
START_EACH_S = 5
"""Posts on one machine share its processors, so each adds this to the wait."""
REMIND_S = 30
EXIT_S = 2
NAMED_MAX = 8
FILES_EACH = 8


def run_grpc(scenario: Scenario, sink: Sink, folder: Path | None = None) -> Outcome:
    """A run in lockstep, whose journals and logs are kept only if there is a `folder`."""
    simulation = Simulation(scenario, sink)

    async def play(path: Path) -> None:
        async with open_grpc(simulation, path) as engine:
            await Session(simulation, engine).run()

    with ExitStack() as stack:
        trio.run(play, folder or Path(stack.enter_context(TemporaryDirectory(prefix="blockpost-run-"))))
    return simulation.close()


@asynccontextmanager
async def open_grpc(
    simulation: Simulation,
    folder: Path,
    *,
    kit: Kit | None = None,
    resume: bool = False,
    say: Callable[[str], None] = lambda _: None,
    wait_s: float | None = None,
) -> AsyncIterator[GrpcEngine]:
    """Start the posts, or with a `kit` wait for them, and give an engine once all of them are ready.

    With `resume`, the simulation is first put through the rounds recorded in `folder`. However the block
    is left, no child outlives it. Remote posts are told that the run is over only if it ends normally;
    otherwise they wait to be resumed.
    """
    scenario, posts = simulation.layout.scenario, folder / "posts"
    _allow_files(FILES_EACH * len(scenario.posts) + 256)
    with ExitStack() as stack:
        voice = stack.enter_context(closing(Voice(folder / LOG_FILE, say)))
        record = stack.enter_context(closing(Record(folder / "rounds.bin", resume=resume)))
        homes = remote_homes(scenario, kit, posts) if kit else local_homes(scenario, posts, stack, voice.say)
        engine = GrpcEngine(simulation, homes, record, voice)
        starts = await _take_up(engine, simulation, record, voice)
        supervisor = _Supervisor(engine, simulation, voice, wait_s)
        error = None
        try:
            async with trio.open_nursery() as nursery:
                engine.panels.nursery = nursery
                for post, request in openings(simulation.layout, engine.run, homes).items():
                    request.attempt = starts << 32
                    nursery.start_soon(engine.contacts[post].tend, request)
                await supervisor.start(nursery)
                yield engine
                await supervisor.end()
                nursery.cancel_scope.cancel()
        except BaseExceptionGroup as errors:
            error = _chief(errors)
        finally:
            for contact in engine.contacts.values():
                contact.hang_up()
        if isinstance(error, BlockpostError):
            voice.log.error("stopped", why=str(error))
            await supervisor.salvage()
        if error:
            raise error


async def _take_up(engine: GrpcEngine, simulation: Simulation, record: Record, voice: Voice) -> int:
    """Replay whatever is recorded, and return how many orchestrators have had the run before."""
    starts = 0
    for count, item in enumerate(record.read()):
        if isinstance(item, Began):
            engine.run, starts = item.run, starts + 1
        else:
            engine.replay(item)
        if count % 1_024 == 0:
            await trio.lowlevel.checkpoint()
    simulation.flush()
    if starts:
        voice.say(f"Resuming at {hhmmss(max(simulation.now, simulation.layout.start))}.")
    for post in simulation.awaited:
        engine.contacts[post].lost = True
    engine.run = engine.run or secrets.token_hex(8)
    record.add(Began(engine.run))
    voice.log.info("run begins", run=engine.run)
    return starts


class _Supervisor:
    def __init__(self, engine: GrpcEngine, simulation: Simulation, voice: Voice, wait_s: float | None):
        self._contacts = list(engine.contacts.values())
        self._simulation = simulation
        self._voice = voice
        self._wait_s = wait_s
        self._watching = trio.CancelScope()
        self._over = False

    async def start(self, nursery: trio.Nursery) -> None:
        for contact in self._contacts:
            if contact.home.condition is not Condition.RUNNING:
                await contact.home.enforce()
            if isinstance(contact.home, ChildHome):
                nursery.start_soon(self._keep, contact, contact.home)
        await self._assemble()
        nursery.start_soon(self._watch)

    async def end(self) -> None:
        self._watching.cancel()
        self._over = True
        async with trio.open_nursery() as nursery:
            for contact in self._contacts:
                nursery.start_soon(self._dismiss, contact)

    async def salvage(self) -> None:
        """The logs of a run that has failed are the ones most wanted."""
        with trio.move_on_after(ANSWER_S):
            async with trio.open_nursery() as nursery:
                for contact in self._contacts:
                    if contact.ever_opened:
                        nursery.start_soon(contact.home.gather)

    async def _keep(self, contact: Contact, home: ChildHome) -> None:
        async def died(status: int) -> None:
            if status > 0 and not contact.ever_opened:
                raise home.stopped(status)
            self._voice.log.warning("post died", post=home.post, how=describe_exit(status))
            if self._over:
                await trio.sleep_forever()
            if contact.stream:
                contact.lose(f"its process {describe_exit(status)}")

        status = await home.child.run(died)
        if not self._over:
            raise home.stopped(status)

    async def _assemble(self) -> None:
        local = all(contact.home.child for contact in self._contacts)
        usual_s = LOCAL_WAIT_S + START_EACH_S * len(self._contacts) if local else REMOTE_WAIT_S
        bound_s, started = self._wait_s or usual_s, trio.current_time()
        told, told_at = "", started
        while absent := [each for each in self._contacts if _expected(each) and not each.stream]:
            now = trio.current_time()
            lines = [f"  {_whereabouts(each)}" for each in absent[:NAMED_MAX]]
            text = "\n".join([f"{_named(absent)}:", *lines])
            if now - started >= bound_s:
                raise CannotRun(f"gave up after {bound_s:g} s waiting for {text}")
            if now - told_at >= (REMIND_S if local or text == told else 1):
                for line in f"Waiting for {text}".splitlines():
                    self._voice.say(line)
                told, told_at = text, now
            with trio.move_on_after(BEAT_S):
                await absent[0].opened()
            # One that has opened may have gone again, and the run has not begun for it to be lost from.
            for contact in self._contacts:
                contact.drop_if_ended()
        if told:
            self._voice.say("All posts are ready.")

    async def _watch(self) -> None:
        simulation, away_s = self._simulation, dict.fromkeys(self._contacts, 0.0)
        with self._watching:
            while True:
                await trio.sleep(BEAT_S)
                for contact in self._contacts:
                    contact.beat(max(0, simulation.now))
                    away = contact.lost and contact.home.condition is Condition.RUNNING
                    away_s[contact] = away_s[contact] + BEAT_S if away else 0.0
                    if away:
                        self._miss(contact, away_s[contact])

    def _miss(self, contact: Contact, away_s: float) -> None:
        if self._wait_s and away_s >= self._wait_s and not self._simulation.open_ended:
            raise CannotRun(f"gave up after {self._wait_s:g} s without {_whereabouts(contact)}")
        if contact.refused:
            self._voice.say_once(f"Post {contact.post} cannot rejoin: {contact.trouble}")
        if away_s % REMIND_S == 0:
            self._voice.say(f"Still waiting for {_whereabouts(contact)}")

    async def _dismiss(self, contact: Contact) -> None:
        home = contact.home
        if not home.child and home.condition is not Condition.RUNNING:
            await contact.keep(Condition.RUNNING)
            with trio.move_on_after(3 * ANSWER_S):
                await contact.opened()
        if trouble := await home.gather():
            self._voice.say(f"The journal and log of post {contact.post} were not gathered: {trouble}")
        if contact.stream:
            await contact.close()
            if home.child:
                with trio.move_on_after(EXIT_S):
                    await home.child.exited()


def _expected(contact: Contact) -> bool:
    return contact.home.condition is Condition.RUNNING and not (contact.lost and not contact.home.child)


def _named(contacts: list[Contact]) -> str:
    more = f" and {len(contacts) - NAMED_MAX} more" if len(contacts) > NAMED_MAX else ""
    return f"post{'s' * (len(contacts) > 1)} {', '.join(each.post for each in contacts[:NAMED_MAX])}{more}"


def _whereabouts(contact: Contact) -> str:
    return f"{contact.post} at {contact.home.address}: {contact.trouble}"


def _chief(errors: BaseExceptionGroup[BaseException]) -> BaseException:
    """The one error to report: several tasks often meet the same trouble."""
    chief: BaseException = errors
    while isinstance(chief, BaseExceptionGroup):
        known = chief.subgroup(KeyboardInterrupt) or chief.subgroup(BlockpostError)
        if known is None and len(chief.exceptions) > 1:
            break
        chief = (known or chief).exceptions[0]
    return chief


def _allow_files(count: int) -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < count:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (count if hard < 0 else min(count, hard), hard))
