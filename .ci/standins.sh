#!/bin/sh
# Checks the stand-ins for sync, sync/atomic, context and errors against Go's own source: see docs/sync.md.
set -eu
cd "$(dirname "$0")/.."
go test ./internal/golang -run '^TestStandinsHaveGos' -standins.long "$@"
