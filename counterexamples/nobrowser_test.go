//go:build !browser

package counterexamples

// The browser's driver takes long to compile, so it needs the build tag browser.

import (
	"testing"

	"github.com/linrefine/linrefine/model/verdict"
)

func wantLegible(t *testing.T, _ *verdict.Report) {
	t.Skip("the pictures are measured in a browser only with -tags browser")
}
