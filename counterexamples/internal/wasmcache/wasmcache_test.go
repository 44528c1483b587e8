//go:build unix

package wasmcache

import (
	"os"
	"path/filepath"
	"testing"
)

func init() { Restore() }

func TestOnlyAPrivateDirectoryIsChosen(t *testing.T) {
	root := t.TempDir()
	shared, file, link, private := filepath.Join(root, "shared"), filepath.Join(root, "file"),
		filepath.Join(root, "link"), filepath.Join(root, "private")
	for _, err := range []error{os.Mkdir(shared, 0o700), os.Chmod(shared, 0o777), os.WriteFile(file, nil, 0o600),
		os.Symlink(root, link)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	unfit := []string{shared, file, filepath.Join(file, "below"), link}
	if got := choose(unfit); got != "" {
		t.Errorf("chose %s", got)
	}
	if got := choose(append(unfit, private)); got != private {
		t.Errorf("chose %q, want %s", got, private)
	}
}
