#!/bin/sh
# Writes src/blockpost/line/generated from the .proto files. With --check, fails if that would change it.
# PYTHON names an interpreter that has the pinned grpcio-tools; the default is the checkout's .venv.
set -eu
cd "$(dirname "$0")/.."

case "${1:-}" in
"" | --check) ;;
*) echo "usage: proto/generate.sh [--check]" >&2 && exit 2 ;;
esac

python=${PYTHON:-.venv/bin/python}
target=src/blockpost/line/generated
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$python" -m grpc_tools.protoc -Iproto --python_out="$work" --pyi_out="$work" proto/blockpost/v1/*.proto
mkdir "$work/out"
echo '"""Generated from proto/ by proto/generate.sh. Do not edit."""' >"$work/out/__init__.py"
for file in "$work"/blockpost/v1/*; do
    # protoc names Python modules after the protobuf package, which is not where ours live.
    sed -e 's/^from blockpost\.v1 import/from blockpost.line.generated import/' \
        -e "s/'blockpost\.v1\.\([a-z]*_pb2\)'/'blockpost.line.generated.\1'/" \
        "$file" >"$work/out/$(basename "$file")"
done

if [ "${1:-}" = --check ]; then
    diff -r -x __pycache__ "$target" "$work/out" || {
        echo "$target is out of date: run proto/generate.sh" >&2
        exit 1
    }
else
    rm -f "$target"/*_pb2.py "$target"/*_pb2.pyi
    cp "$work"/out/* "$target"
fi
