package wholefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	path := filepath.Join(dir, "picture.svg")
	writing := func(text []byte, err error) func(io.Writer) error {
		return func(w io.Writer) error { w.Write(text); return err }
	}
	if err := Write(path, writing([]byte("old"), nil)); err != nil {
		t.Fatal(err)
	}
	full := errors.New("the disk is full")
	if err := Write(path, writing(make([]byte, 1<<16), full)); !errors.Is(err, full) {
		t.Errorf("got %v, want %v", err, full)
	}
	text, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(text) != "old" || len(entries) != 1 {
		t.Errorf("the file has %d bytes, among %d files; want the old one alone", len(text), len(entries))
	}
}
