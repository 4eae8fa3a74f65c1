"""The generated Compose file on a real Docker engine. BLOCKPOST_TEST_IMAGE names an image already built."""

import os
import re
from contextlib import closing
from http.client import HTTPConnection

import pytest

from blockpost.line.scenario.schema import Expect
from tests.commandline import summary
from tests.e2e.docker import Project, built_image, need_engine
from tests.e2e.machines import call, deployed, four_posts, trace, until
from tests.support import at, fault, line, train

POSTS = ("post-a", "post-b", "post-c", "post-d")


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    need_engine()
    if given := os.environ.get("BLOCKPOST_TEST_IMAGE"):
        yield given
    else:
        with built_image(tmp_path_factory.mktemp("image")) as name:
            yield name


def two_posts(*items, **keys):
    return line("sncb-telephone", "AB", train("2", "A", "B", "06:00"), *items, **keys)


def test_the_image_does_not_run_as_root(image):
    assert call("docker", "run", "--rm", "--network=none", "--entrypoint=id", image, "-u") == "10001\n"


def test_a_killed_container_and_a_disconnected_one_come_back_and_all_trains_arrive(image, tmp_path):
    kits = deployed(four_posts(trains=6), tmp_path, "compose", "--image", image, "--speed", 60)
    with Project(kits) as project:
        project.compose("up", "--detach", *POSTS)
        until(lambda: all(project.inspect(post, ".State.Health.Status") == "healthy" for post in POSTS))
        b, c = project.container("post-b"), project.container("post-c")
        with project.start("run", "--rm", "-T", "orchestrator") as job:
            job.says(r" 2 +leaves A")
            call("docker", "kill", b)
            call("docker", "network", "disconnect", project.network, c)
            job.says("Post B is lost")
            job.says("Post C is lost")
            # In this order they change addresses, and must be found again by name.
            call("docker", "network", "connect", "--alias", "post-c", project.network, c)
            call("docker", "start", b)

            assert job.status() == 0, job.said

    out = kits / "runs/latest"
    assert (summary(out)["verdict"], summary(out)["trains"]) == ("safe", {"planned": 6, "arrived": 6})
    for post in "BC":
        assert [event["state"] for event in trace(out, "fault", post=post)][-2:] == ["start", "end"]
    # The log from before the kill has come through the volume.
    assert (out / "posts/B/log.jsonl").read_text().count('"listening"') == 2
    assert "<testsuite" in (out / "junit.xml").read_text()


def test_a_run_that_fails_gives_the_job_its_exit_status(image, tmp_path):
    scenario = two_posts(
        fault("kill", "06:01", "06:02", post="B"), expect=Expect(arrivals={"2": at("06:01")})
    )
    with Project(deployed(scenario, tmp_path, "compose", "--image", image)) as project:
        for command in (("up", "--exit-code-from", "orchestrator"), ("run", "--rm", "-T", "orchestrator")):
            with project.start(*command) as job:
                assert job.status() == 1, job.said
                assert "Expectation failed" in job.said


def test_an_exercise_s_pages_are_published(image, tmp_path):
    kits = deployed(two_posts(), tmp_path, "compose", "--image", image, "--exercise", "localhost")
    # Docker chooses the machine's ports, so that two of these tests can run at once.
    file = kits / "compose.yaml"
    file.write_text(re.sub(r"127\.0\.0\.1:(\d+):\1", r"127.0.0.1::\1", file.read_text()))
    with (
        Project(kits) as project,
        project.start("run", "--rm", "--service-ports", "-T", "orchestrator") as job,
    ):
        job.says("The clock stands")

        ports = re.findall(r"http://localhost:(\d+)/#", job.said)
        for service, port in zip(("orchestrator", "post-a", "post-b"), ports, strict=True):
            published = call("docker", "port", project.container(service), port).strip()
            with closing(HTTPConnection(published, timeout=60)) as connection:
                connection.request("GET", "/", headers={"Host": f"localhost:{port}"})
                assert b"<script" in connection.getresponse().read()
