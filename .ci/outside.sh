#!/usr/bin/env bash
# Uses the last commit as others will: a module that depends on it through a
# git URL, and a binary from go install, both far from this checkout.
set -euo pipefail
cd "$(dirname "$0")/.."

module=github.com/linrefine/linrefine
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT

fail() { echo "FAIL: $*" >&2; exit 1; }

git init -q --bare -b main "$scratch/origin.git"
git -C "$scratch/origin.git" fetch -q --update-shallow "$PWD" HEAD:refs/heads/main

# Our module comes from that repository. Its dependencies come from the module
# cache, and go into a scratch one, so nothing of this run stays behind.
go mod download
go mod graph >/dev/null # fetches the go.mod files that version selection reads
GOPROXY="file://$(go env GOMODCACHE)/cache/download"
export GOPROXY GOMODCACHE=$scratch/modules GOPRIVATE=$module GONOPROXY=$module GOSUMDB=off
export GOBIN=$scratch/bin GOFLAGS=-trimpath GOWORK=off
export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$scratch/origin.git.insteadOf" GIT_CONFIG_VALUE_0="https://$module"
export GIT_ALLOW_PROTOCOL=file

echo "a binary from go install, with no Go on the PATH"
mkdir "$scratch/elsewhere"
cd "$scratch/elsewhere"
go install "$module/cmd/linrefine@main"
linrefine() { PATH=/nonexistent "$GOBIN/linrefine" "$@"; }
linrefine --version
linrefine examples --out pictures
[[ -s pictures/index.html ]] || fail "examples wrote no gallery"
linrefine init counter
linrefine compare counter.go

echo "a module that depends on ours"
mkdir "$scratch/user"
cd "$scratch/user"
go mod init example.com/user
cat >counter.go <<'GO'
package user

import "sync/atomic"

type Counter struct{ n atomic.Int32 }

func (c *Counter) Inc() int32 { return c.n.Add(1) }

type Lossy struct{ n atomic.Int32 }

func (c *Lossy) Inc() int32 {
	n := c.n.Load() + 1
	c.n.Store(n)
	return n
}
GO
cat >counter_test.go <<'GO'
package user

import (
	"testing"

	"github.com/linrefine/linrefine/lin/lintest"
)

func TestCounter(t *testing.T) { lintest.Check(t, "Counter", lintest.Threads(3)) }

func TestLossy(t *testing.T) { lintest.Check(t, "Lossy") }
GO
go get "$module/lin/lintest@main"
[[ $(go list -deps -test .) != *graphviz* ]] || fail "lintest imports go-graphviz"
go test -run TestCounter .
if go test -run TestLossy . >lossy.txt; then
	fail "the lost update was not found"
fi
grep -q 'Lossy is not linearizable' lossy.txt && grep -q 'c.n.Store(n)' lossy.txt ||
	fail "the test shows no witness: $(cat lossy.txt)"
echo "the lost update was found"
