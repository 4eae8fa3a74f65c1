"""The kits of one deployment."""

from collections.abc import Mapping
from pathlib import Path

from blockpost.line.errors import BadInput
from blockpost.line.scenario.schema import Scenario
from blockpost.line.scenario.write import dumps
from blockpost.line.transport.certificates import Authority
from blockpost.line.transport.identity import ORCHESTRATOR, tls_name
from blockpost.line.transport.kit import (
    Kit,
    Remote,
    Tls,
    join_address,
    line_digest,
    on_loopback,
    split_address,
    write_kit,
    write_private,
)

KEEPER_OFFSET = 1_000


def remote_at(address: str) -> Remote:
    """A post at this address, with its keeper on the usual port."""
    host, port = split_address(address)
    if port + KEEPER_OFFSET > 65_535:
        raise BadInput(f"{address} leaves no room for its keeper, {KEEPER_OFFSET} ports higher")
    return Remote(address, join_address(host, port + KEEPER_OFFSET))


def write_kits(scenario: Scenario, folder: Path, remotes: Mapping[str, Remote]) -> None:
    """Write `posts/<id>` for each post, and `orchestrator`, under a new certificate authority."""
    _check_distinct(remotes)
    line = line_digest(scenario)
    authority = Authority(line)

    def kit(identity: str) -> Kit:
        tls = Tls(authority.certificate, *authority.issue(identity))
        return Kit(line=line, name=scenario.name, identity=identity, tls=tls)

    for post in scenario.posts:
        own, remote = kit(tls_name(post.id)), remotes[post.id]
        own.post, own.command = post.id, post.command
        own.listen, own.keeper = _listen(remote.address), remote.keeper and _listen(remote.keeper)
        write_kit(folder / "posts" / post.id, own)
    orchestrator = kit(ORCHESTRATOR)
    orchestrator.posts = {post.id: remotes[post.id] for post in scenario.posts}
    write_kit(folder / "orchestrator", orchestrator)
    write_private(folder / "orchestrator" / "scenario.toml", dumps(scenario).encode())


def _listen(address: str) -> str:
    """The name by which others reach a machine is often not one of its own addresses."""
    host, port = split_address(address)
    return address if on_loopback(address) else join_address("::" if ":" in host else "0.0.0.0", port)


def _check_distinct(remotes: Mapping[str, Remote]) -> None:
    taken: dict[str, str] = {}
    for post, remote in remotes.items():
        for address, user in ((remote.address, f"post {post}"), (remote.keeper, f"the keeper of {post}")):
            if address and (other := taken.setdefault(address.lower(), user)) != user:
                raise BadInput(f"{other} and {user} would both listen on {address}. Change one port")
