# The image of a post and of the orchestrator. BASE needs python3, 3.11 or later, with venv.
ARG BASE=python:3.13-slim

FROM ${BASE} AS build
COPY . /source
WORKDIR /source
# If the context has a folder of wheels, nothing is fetched.
RUN python3 -m venv /opt/blockpost \
 && /opt/blockpost/bin/pip install --no-cache-dir $(test -d wheels && echo --no-index --find-links wheels) .

FROM ${BASE}
COPY --from=build /opt/blockpost /opt/blockpost
# A new volume takes this mode, so any user can keep a journal in it.
RUN mkdir -m 1777 /data
ENV PATH=/opt/blockpost/bin:$PATH
WORKDIR /data
USER 10001:10001
ENTRYPOINT ["blockpost"]
CMD ["--help"]
