"""Kubernetes manifests: a StatefulSet and a Service for each post, and a Job for the orchestrator."""

from base64 import b64encode
from collections.abc import Callable
from pathlib import Path

from blockpost.line.errors import BadInput
from blockpost.line.transport.kit import write_private
from blockpost.orchestrator.deploy import containers
from blockpost.orchestrator.deploy.containers import DATA, USER, Document, as_yaml
from blockpost.orchestrator.deploy.plan import DESK_PORT, IMAGE, POST_PORT, Plan, Step, label, service_names
from blockpost.orchestrator.engines.grpc.kits import KEEPER_OFFSET

SECRET_BYTES_MAX = 1 << 20
STORAGE = "1Gi"
_INSTANCE, _COMPONENT = "app.kubernetes.io/instance", "app.kubernetes.io/component"


class _Part:
    """One pod and the objects that go with it. They share a name and labels."""

    def __init__(self, instance: str, component: str) -> None:
        self.name = f"{instance}-{component}"
        self.labels = {"app.kubernetes.io/name": "blockpost", _INSTANCE: instance, _COMPONENT: component}

    def object(self, version: str, kind: str, **body: object) -> Document:
        return {
            "apiVersion": version,
            "kind": kind,
            "metadata": {"name": self.name, "labels": self.labels},
            **body,
        }

    def secret(self, kit: Path) -> Document:
        files = {file.name: file.read_bytes() for file in sorted(kit.iterdir())}
        if (size := sum(map(len, files.values()))) > SECRET_BYTES_MAX:
            raise BadInput(
                f"the kit of {kit.name} has {size:,} bytes, and a Kubernetes secret holds "
                f"{SECRET_BYTES_MAX:,}. Deploy fewer trains, or use another --target"
            )
        return self.object(
            "v1", "Secret", data={name: b64encode(data).decode() for name, data in files.items()}
        )

    def claim(self) -> Document:
        spec = {"accessModes": ["ReadWriteOnce"], "resources": {"requests": {"storage": STORAGE}}}
        return self.object("v1", "PersistentVolumeClaim", spec=spec)

    def pod(self, container: Document, *, data: str, kit: str = "", restart: str = "Never") -> Document:
        """A pod's spec, within the `restricted` security standard. `data` names a claim; `kit` is a mount."""
        volumes: dict[str, Document] = {
            DATA: {"name": "data", "persistentVolumeClaim": {"claimName": data}},
            "/tmp": {"name": "tmp", "emptyDir": {}},
        }
        if kit:
            volumes[kit] = {"name": "kit", "secret": {"secretName": self.name, "defaultMode": 0o440}}
        confined = {
            "volumeMounts": [{"name": each["name"], "mountPath": path} for path, each in volumes.items()],
            "resources": {"requests": {"cpu": "50m", "memory": "128Mi"}},
            "securityContext": {
                "allowPrivilegeEscalation": False,
                "readOnlyRootFilesystem": True,
                "capabilities": {"drop": ["ALL"]},
            },
        }
        return {
            "restartPolicy": restart,
            "automountServiceAccountToken": False,
            "enableServiceLinks": False,
            "securityContext": {
                "runAsNonRoot": True,
                **dict.fromkeys(("runAsUser", "runAsGroup", "fsGroup"), USER),
                "seccompProfile": {"type": "RuntimeDefault"},
            },
            "containers": [{"name": "blockpost", **container, **confined}],
            "volumes": list(volumes.values()),
        }

    def template(self, pod: Document) -> Document:
        return {"metadata": {"labels": self.labels}, "spec": pod}


def write(plan: Plan, folder: Path, warn: Callable[[str], None]) -> list[Step]:
    # A Service's name must begin with a letter.
    instance = label(plan.name if label(plan.name)[:1].isalpha() else f"line {plan.name}")
    posts = {post: _Part(instance, name) for post, name in service_names(plan.posts).items()}
    orchestrator, reader = _Part(instance, "orchestrator"), _Part(instance, "results")
    containers.write_kits_and_image(plan, folder, {post: part.name for post, part in posts.items()}, warn)
    if plan.image == IMAGE:
        warn(f"A cluster cannot pull {IMAGE}. Load it into the nodes, or name your registry's with --image.")

    secrets = [part.secret(folder / "posts" / post) for post, part in posts.items()]
    manifests = folder / "kubernetes"
    manifests.mkdir()
    write_private(manifests / "kits.yaml", as_yaml([*secrets, orchestrator.secret(folder / "orchestrator")]))
    objects = [each for post, part in posts.items() for each in _post(plan, post, part)]
    (manifests / "posts.yaml").write_bytes(as_yaml(objects))
    (manifests / "orchestrator.yaml").write_bytes(as_yaml(_orchestrator(plan, orchestrator)))
    # A finished pod cannot be copied from, so another one mounts its volume.
    idle = reader.pod({"image": plan.image, "command": ["sleep", "3600"]}, data=orchestrator.name)
    idle["terminationGracePeriodSeconds"] = 1
    (folder / "results.yaml").write_bytes(as_yaml([reader.object("v1", "Pod", spec=idle)]))
    return _steps(plan, posts, orchestrator.name, reader.name)


def _post(plan: Plan, post: str, part: _Part) -> list[Document]:
    ports = {"grpc": POST_PORT, "keeper": POST_PORT + KEEPER_OFFSET}
    if panel := plan.panel_ports.get(post):
        ports["panel"] = panel
    often = {"periodSeconds": containers.HEALTH_EVERY_S, "timeoutSeconds": containers.HEALTH_TIMEOUT_S}
    container = {
        "image": plan.images.get(post, plan.image),
        "args": list(containers.POST_ARGUMENTS),
        "ports": [{"name": name, "containerPort": port} for name, port in ports.items()],
        "readinessProbe": {"exec": {"command": list(containers.HEALTH_CHECK)}, **often},
        # A post that the scenario has killed must stay so. Only a dead keeper calls for a restart.
        "livenessProbe": {"tcpSocket": {"port": "keeper"}, "initialDelaySeconds": 30, **often},
    }
    pod = part.pod(container, data=part.name, kit=containers.POST_KIT, restart="Always")
    service = {
        "selector": part.labels,
        # The keeper must be reached while the post is down.
        "publishNotReadyAddresses": True,
        "ports": [{"name": name, "port": port} for name, port in ports.items()],
    }
    # Unlike a Deployment, this never has two pods on one journal.
    stateful = {
        "serviceName": part.name,
        "replicas": 1,
        "selector": {"matchLabels": part.labels},
        "template": part.template(pod),
    }
    return [
        part.claim(),
        part.object("v1", "Service", spec=service),
        part.object("apps/v1", "StatefulSet", spec=stateful),
    ]


def _orchestrator(plan: Plan, part: _Part) -> list[Document]:
    kit = containers.ORCHESTRATOR_KIT
    container: Document = {"image": plan.image, "args": plan.orchestrator_arguments(kit, contained=True)}
    if plan.exercise:
        container["ports"] = [{"name": "desk", "containerPort": DESK_PORT}]
    # A run that has failed would fail again.
    job = {"backoffLimit": 0, "template": part.template(part.pod(container, data=part.name, kit=kit))}
    return [part.claim(), part.object("batch/v1", "Job", spec=job)]


def _steps(plan: Plan, posts: dict[str, _Part], job: str, reader: str) -> list[Step]:
    build = (f"docker build --tag {plan.image} image", f"docker push {plan.image}")
    start = ("kubectl create -f kubernetes", f"kubectl logs --follow --pod-running-timeout=10m job/{job}")
    steps = [
        Step("Build the image, and put it where the cluster finds it.", build[: 1 + (plan.image != IMAGE)]),
        Step("Start the line. The Job's container exits with the run's status.", start),
    ]
    if plan.exercise:
        forward = "kubectl port-forward" + ("" if plan.private else " --address 0.0.0.0")
        ports = {f"service/{posts[post].name}": port for post, port in plan.panel_ports.items()}
        commands = tuple(
            f"{forward} {to} {port} &" for to, port in {f"job/{job}": DESK_PORT, **ports}.items()
        )
        steps.append(
            Step(f"On {plan.exercise}, forward the ports of the links that the log shows.", commands)
        )
    fetch = (
        "kubectl create -f results.yaml",
        f"kubectl wait --for=condition=Ready --timeout=10m pod/{reader}",
        f"kubectl cp {reader}:runs runs",
    )
    return [
        *steps,
        Step("Fetch the output.", fetch),
        Step("Remove everything, the volumes too.", ("kubectl delete -f results.yaml -f kubernetes",)),
    ]
