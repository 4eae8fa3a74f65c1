"""Kits to copy to machines."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from shlex import join

from blockpost.line.errors import BadInput
from blockpost.line.suggest import listed
from blockpost.line.transport.kit import Remote, on_loopback, split_address
from blockpost.orchestrator.deploy.plan import POST_PORT, Plan, Step
from blockpost.orchestrator.engines.grpc.kits import remote_at, write_kits


def write(plan: Plan, folder: Path, warn: Callable[[str], None]) -> list[Step]:
    remotes = _remotes(plan, warn)
    write_kits(plan.scenario, folder, remotes)
    # Going back in an exercise begins another run.
    stay = " --stay" if plan.exercise else ""
    width = max(map(len, remotes))
    starts = tuple(
        f"blockpost post posts/{post + stay:{width + len(stay)}}  # {_whereabouts(plan, post, remote)}"
        for post, remote in remotes.items()
    )
    run = join(["blockpost", *plan.orchestrator_arguments("orchestrator", contained=False)])
    return [
        Step("Copy each kit to its machine, and start it there. Any order will do.", starts),
        Step("On a machine that reaches them all, start the orchestrator.", (run,)),
    ]


def _whereabouts(plan: Plan, post: str, remote: Remote) -> str:
    host, port = split_address(remote.address)
    ports = [port, split_address(remote.keeper)[1]]
    if post in plan.panel_ports and not plan.private:
        ports.append(plan.panel_ports[post])
    return f"on {host}, ports {', '.join(map(str, ports))}"


def _remotes(plan: Plan, warn: Callable[[str], None]) -> dict[str, Remote]:
    given = {post.id: plan.addresses.get(post.id, post.address) for post in plan.scenario.posts}
    missing = [post for post, address in given.items() if not address]
    if len(missing) == len(given):
        warn("No post has an address, so these kits are for one machine. --address POST=HOST moves a post.")
        given = dict.fromkeys(given, "127.0.0.1")
    elif missing:
        raise BadInput(
            f"no address for {listed(missing)}. Give each one `address` in the scenario, "
            f"or a flag such as --address {missing[0]}=HOST"
        )
    remotes = {}
    for post, address in _with_ports(given).items():
        try:
            remotes[post] = remote_at(address)
        except BadInput as error:
            raise BadInput(f"post {post}: {error}") from None
    near = [post for post, remote in remotes.items() if on_loopback(remote.address)]
    if 0 < len(near) < len(remotes):
        warn(f"Other machines cannot reach {listed(near)}: loopback addresses work only on one machine.")
    return remotes


def _with_ports(given: dict[str, str]) -> dict[str, str]:
    """An address with no port gets the first that is free on its host."""
    taken, tried = {address.lower() for address in given.values()}, Counter[str]()
    addresses = dict(given)
    for post, host in given.items():
        if ":" not in host.rpartition("]")[2]:
            while addresses[post].lower() in taken:
                addresses[post] = f"{host}:{POST_PORT + tried[host.lower()]}"
                tried[host.lower()] += 1
    return addresses
