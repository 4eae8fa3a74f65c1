"""A Compose file, for Compose 1.29 and later."""

import os
import shutil
import subprocess
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from blockpost.orchestrator.deploy import containers
from blockpost.orchestrator.deploy.containers import DATA, Document
from blockpost.orchestrator.deploy.plan import DESK_PORT, Plan, Step, service_names

PROBE_S = 10


def write(plan: Plan, folder: Path, warn: Callable[[str], None]) -> list[Step]:
    names = service_names(plan.posts)
    containers.write_kits_and_image(plan, folder, names, warn)
    (folder / "runs").mkdir()
    user, secrets = _share_kits(folder), dict[str, Document]()

    def service(name: str, image: str, kit: str, mount: str, port: int | None) -> Document:
        files = {f"{name}.{file.name}": file.name for file in sorted((folder / kit).iterdir())}
        secrets.update({secret: {"file": f"./{kit}/{file}"} for secret, file in files.items()})
        published = {"ports": [f"{'127.0.0.1:' if plan.private else ''}{port}:{port}"]} if port else {}
        return {
            "image": image,
            "user": f"${{BLOCKPOST_USER:-{user}}}",
            "init": True,
            "read_only": True,
            "tmpfs": ["/tmp"],
            "cap_drop": ["ALL"],
            "security_opt": ["no-new-privileges:true"],
            "secrets": [{"source": secret, "target": f"{mount}/{file}"} for secret, file in files.items()],
            **published,
        }

    services, panels = {}, plan.panel_ports
    for post, name in names.items():
        image = plan.images.get(post, plan.image)
        services[name] = service(name, image, f"posts/{post}", containers.POST_KIT, panels.get(post))
        services[name] |= _post(name)
    kit, desk = containers.ORCHESTRATOR_KIT, DESK_PORT if plan.exercise else None
    services["orchestrator"] = service("orchestrator", plan.image, "orchestrator", kit, desk) | {
        "build": {"context": "./image", "args": ["BASE"]},
        "command": plan.orchestrator_arguments(kit, contained=True),
        "volumes": [f"./runs:{DATA}/runs"],
        "depends_on": list(names.values()),
        "stop_grace_period": "1m",
    }
    document = {
        "services": services,
        # Docker publishes no port of an internal network.
        "networks": {"default": {"internal": not plan.exercise}},
        "volumes": {f"{name}-journal": {} for name in names.values()},
        "secrets": secrets,
    }
    (folder / "compose.yaml").write_bytes(containers.as_yaml([document]))
    return _steps(plan)


def _post(name: str) -> Document:
    return {
        "command": list(containers.POST_ARGUMENTS),
        "volumes": [f"{name}-journal:{DATA}"],
        "restart": "on-failure",
        "healthcheck": {
            "test": ["CMD", *containers.HEALTH_CHECK],
            "interval": f"{containers.HEALTH_EVERY_S}s",
            "timeout": f"{containers.HEALTH_TIMEOUT_S}s",
            "start_period": "1m",
        },
    }


def _share_kits(folder: Path) -> str:
    """The user that the containers run as.

    Compose mounts a secret with its file's owner and mode, so that must be the kits' owner. Root hands the
    files to the image's user, who cannot reach them outside a container: their folders stay root's.
    """
    if os.geteuid():
        return f"{os.geteuid()}:{os.getegid()}"
    for path in (*folder.glob("posts/*/*"), *folder.glob("orchestrator/*"), folder / "runs"):
        os.chown(path, containers.USER, containers.USER)
    return f"{containers.USER}:{containers.USER}"


def program() -> str:
    """Compose is a plug-in of `docker`, or on older systems a program of its own."""
    if not shutil.which("docker-compose"):
        return "docker compose"
    with suppress(OSError, subprocess.SubprocessError):
        subprocess.run(["docker", "compose", "version"], capture_output=True, timeout=PROBE_S, check=True)
        return "docker compose"
    return "docker-compose"


def _steps(plan: Plan) -> list[Step]:
    compose = program()
    if plan.exercise:
        start = Step(
            "Start the exercise, which prints its links. The record goes to runs/.",
            (f"{compose} run --rm --service-ports orchestrator",),
        )
    else:
        start = Step(
            "Run the line. The exit status is the run's, and the output goes to runs/latest.",
            (f"{compose} run --rm orchestrator",),
        )
    return [
        Step("Build the image.", (f"{compose} build",)),
        start,
        Step("Remove the posts and their journals.", (f"{compose} down --volumes",)),
    ]
