#!/bin/sh
# Runs what a plain go test has no time for: eight times the seeds, the models
# without reductions, and the pages in a browser.
set -eu
cd "$(dirname "$0")/.."

LINREFINE_SCALE=2 go test -tags browser -timeout 30m ./...
