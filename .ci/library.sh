#!/usr/bin/env bash
# Compares the stand-ins for the standard library with compiled Go, and the values
# that are tried for a random number with a trial of every value.
set -euo pipefail
cd "$(dirname "$0")/.."

LINREFINE_SCALE=20 go test ./internal/golang -run 'TestLibraryAgrees|TestDrawsCover' -library.all
