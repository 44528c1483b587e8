#!/bin/sh
# Runs the random tests of the checks on traces, the simulations and the proofs on more seeds than go test does.
set -eu
cd "$(dirname "$0")/.."

LINREFINE_SCALE=4 go test ./compare/... ./refine/... ./traces ./internal/explore ./internal/jsonmodel
