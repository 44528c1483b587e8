#!/usr/bin/env bash
# Runs Go's own test programs and race tests, from GOROOT, through the interpreter.
# It fails on a wrong result, and lists the refusals by cause. See internal/gosuites for its flags.
set -euo pipefail
cd "$(dirname "$0")/.."

go run ./internal/gosuites "$@"
