#!/bin/sh
# Writes the Ruby classes of the .proto files to generated/.
set -eu
cd "$(dirname "$0")"
mkdir -p generated
grpc_tools_ruby_protoc -I ../../proto --ruby_out=generated --grpc_out=generated \
    blockpost/v1/control.proto blockpost/v1/event.proto blockpost/v1/input.proto blockpost/v1/wire.proto
