#!/bin/sh
# Runs what a plain go test has no time for: eight times the seeds, the models
# without reductions, the slower scripts and docs, and the pages in a browser.
set -eu
cd "$(dirname "$0")/.."

LINREFINE_SCALE=2 go test -tags browser -timeout 30m ./...
