#!/bin/sh
# Runs what go test has no time for: more seeds of the random tests, and the models without reductions.
set -eu
cd "$(dirname "$0")/.."
LINREFINE_SCALE=2 go test -timeout 30m ./examples ./lin ./internal/shard ./internal/possible ./internal/golang/...
LINREFINE_SCALE=4 go test -timeout 30m ./compare/... ./refine/... ./traces ./internal/explore ./internal/jsonmodel
