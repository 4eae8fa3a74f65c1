"""What Compose and Kubernetes share: the image, and how a post is started in it."""

import shutil
from collections.abc import Callable, Iterable
from importlib.metadata import requires
from pathlib import Path
from typing import Any

import tomli_w
import yaml

import blockpost
from blockpost.line.suggest import listed
from blockpost.orchestrator.deploy.plan import POST_PORT, Plan
from blockpost.orchestrator.engines.grpc.kits import remote_at, write_kits

Document = dict[str, Any]

USER = 10_001
"""The image's."""
DATA = "/data"
POST_KIT = "/run/secrets/post"
ORCHESTRATOR_KIT = "/run/secrets/orchestrator"
POST_ARGUMENTS = ("post", POST_KIT, "--state", f"{DATA}/state", "--stay")
HEALTH_CHECK = ("python", "-m", "blockpost.post", "--check", POST_KIT)
HEALTH_EVERY_S = 10
HEALTH_TIMEOUT_S = 10

_BUILDER = "hatchling>=1.27"
_HEADER = "# Written by `blockpost deploy`, which replaces it. docs/deployment.md is the guide.\n"


def write_kits_and_image(
    plan: Plan, folder: Path, hosts: dict[str, str], warn: Callable[[str], None]
) -> None:
    posts = plan.scenario.posts
    if placed := [post.id for post in posts if post.address]:
        warn(f"Every post gets a container, so the address of {listed(placed)} is not used.")
    for post in posts:
        if post.command and post.id not in plan.images:
            warn(
                f"Post {post.id} runs a program of its own. Name an image that has it: --image {post.id}=NAME"
            )
    write_kits(
        plan.scenario, folder, {post: remote_at(f"{host}:{POST_PORT}") for post, host in hosts.items()}
    )
    _write_context(folder / "image")


def _write_context(folder: Path) -> None:
    """The installed package, laid out as a checkout is. So the image is the Blockpost that made the kits."""
    skipped = shutil.ignore_patterns("__pycache__")
    package = Path(blockpost.__file__).parent
    shutil.copytree(package, folder / "src/blockpost", ignore=skipped, copy_function=shutil.copyfile)
    for each in folder.rglob("*"):
        # The installation may be read-only, or private.
        each.chmod(0o755 if each.is_dir() else 0o644)
    shutil.copyfile(Path(__file__).with_name("Dockerfile"), folder / "Dockerfile")
    needs = [each for each in requires("blockpost") or () if "extra ==" not in each]
    project = {
        "build-system": {"requires": [_BUILDER], "build-backend": "hatchling.build"},
        "project": {
            "name": "blockpost",
            "version": blockpost.__version__,
            "dependencies": needs,
            "scripts": {"blockpost": "blockpost.orchestrator.cli:main"},
        },
    }
    (folder / "pyproject.toml").write_text(tomli_w.dumps(project))
    (folder / "requirements.txt").write_text("".join(f"{each}\n" for each in (_BUILDER, *needs)))


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


def as_yaml(documents: Iterable[Document]) -> bytes:
    return (_HEADER + yaml.dump_all(documents, Dumper=_Dumper, sort_keys=False, width=110)).encode()
