"""What a deployment is made from, whatever its target."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable

from msgspec import Struct

from blockpost import __version__
from blockpost.line.errors import BadInput
from blockpost.line.scenario.schema import Scenario
from blockpost.line.suggest import fold, quote, suggest
from blockpost.line.transport.kit import join_address, on_loopback

POST_PORT = 7_400
DESK_PORT = 7_300
WAIT = "10m"
"""How long a job waits for a post. Nobody is there to interrupt it."""
IMAGE = f"blockpost:{__version__}"
LABEL_CHARS = 22
"""Two labels make a StatefulSet's name, which may have 52 characters."""
_DIGEST_CHARS = 6


class Step(Struct, frozen=True):
    """Something for the user to do, from the deployment's folder."""

    text: str
    commands: tuple[str, ...] = ()


class Plan(Struct, frozen=True, kw_only=True):
    scenario: Scenario
    name: str
    addresses: dict[str, str] = {}
    """By post: those given on the command line, which outrank the scenario's."""
    image: str = IMAGE
    images: dict[str, str] = {}
    """By post: those that differ from `image`."""
    speed: float | None = None
    exercise: str = ""
    """For an exercise, the host that the desk's link names."""

    @property
    def posts(self) -> list[str]:
        return [post.id for post in self.scenario.posts]

    @property
    def private(self) -> bool:
        """Whether the exercise's pages are for one machine alone."""
        return on_loopback(join_address(self.exercise, DESK_PORT))

    @property
    def panel_ports(self) -> dict[str, int]:
        """As `blockpost exercise --port` gives them out."""
        ours = [post.id for post in self.scenario.posts if self.exercise and not post.command]
        return {post: DESK_PORT + number for number, post in enumerate(ours, 1)}

    def orchestrator_arguments(self, kit: str, *, contained: bool) -> list[str]:
        pace = ["--speed", f"{self.speed:g}"] if self.speed else []
        if self.exercise:
            door = ["--listen", "0.0.0.0", "--host", self.exercise, "--port", str(DESK_PORT)]
            if self.private and not contained:
                door = []
            tls = [] if self.private else ["--tls"]
            return ["exercise", kit, *pace, *door, *tls, *(["--forwarded"] if contained else [])]
        job = ["--out", "runs/latest", "--junit", "runs/latest/junit.xml", "--wait", WAIT]
        return ["run", kit, *pace, *(job if contained else [])]


def by_post(flag: str, pairs: Iterable[str], scenario: Scenario) -> dict[str, str]:
    """The values of a flag that is given as POST=VALUE, once for each post at most."""
    ids, values = [post.id for post in scenario.posts], dict[str, str]()
    for pair in pairs:
        post, _, value = pair.partition("=")
        if not value:
            raise BadInput(f"{flag} {quote(pair)}: write the post's id, then =, then its {flag[2:]}")
        if post not in ids:
            raise BadInput(f"{flag}: {quote(post)} is not a post.{suggest(post, ids)}")
        if values.setdefault(post, value) != value:
            raise BadInput(f"{flag} is given twice for post {post}")
    return values


def label(text: str) -> str:
    """The nearest thing to `text` that DNS, Compose and Kubernetes all take as part of a name."""
    return "-".join(re.findall("[a-z0-9]+", fold(text)))[:LABEL_CHARS].rstrip("-")


def service_names(posts: Iterable[str]) -> dict[str, str]:
    """`post-a` for A. Ids that differ only in what a label drops are told apart by a digest."""
    labels = {post: label(post) for post in posts}
    uses = Counter(labels.values())
    for post, text in labels.items():
        if uses[text] > 1 or not text:
            digest = hashlib.sha256(post.encode()).hexdigest()[:_DIGEST_CHARS]
            labels[post] = f"{text[: LABEL_CHARS - _DIGEST_CHARS - 1]}-{digest}".lstrip("-")
    return {post: f"post-{text}" for post, text in labels.items()}
