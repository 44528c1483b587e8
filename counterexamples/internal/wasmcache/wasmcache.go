// Package wasmcache gives go-graphviz a safe place for its compiled WebAssembly.
//
// While it is initialised, go-graphviz compiles its module into
// $TMPDIR/go-graphviz, and panics if that belongs to another user, cannot be
// written, or holds a damaged file. This package points TMPDIR at a private,
// checked directory just before, and Restore undoes that just after.
//
// Go initialises, of the packages whose imports are ready, the one with the
// first import path. This one sorts before github.com/tetratelabs/wazero, which
// go-graphviz waits for, so it must import only what wazero also imports.
package wasmcache

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const (
	// sealName is the file that lists the entries that are known to load.
	sealName = "graphviz-seal-1"
	// entryRoom is more than the size of a compiled module.
	entryRoom = 8 << 20
)

var (
	cacheDir        string
	savedTemp       string
	savedTempExists bool
)

func init() {
	var candidates []string
	if dir, err := os.UserCacheDir(); err == nil {
		candidates = append(candidates, filepath.Join(dir, "linrefine"))
	}
	cacheDir = choose(append(candidates, filepath.Join(os.TempDir(), fmt.Sprint("linrefine-", os.Getuid()))))

	savedTemp, savedTempExists = os.LookupEnv(tempVariable())
	if cacheDir == "" {
		// Nothing can be made under it, so go-graphviz does without a cache.
		os.Setenv(tempVariable(), os.DevNull)
		return
	}
	os.Setenv(tempVariable(), cacheDir)
}

// Restore puts the environment back, and records the cache's entries as sound.
// A package that imports go-graphviz calls it from its init function.
func Restore() {
	if savedTempExists {
		os.Setenv(tempVariable(), savedTemp)
	} else {
		os.Unsetenv(tempVariable())
	}
	if cacheDir != "" {
		seal(cacheDir)
	}
}

func tempVariable() string {
	if runtime.GOOS == "windows" {
		return "TMP"
	}
	return "TMPDIR"
}

// choose returns the first directory that can be made fit for use, or "".
func choose(candidates []string) string {
	for _, dir := range candidates {
		if prepare(dir) == nil {
			return dir
		}
	}
	return ""
}

// prepare makes dir, drops the entries that have changed since they last
// loaded, and checks that a new one could be written.
func prepare(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	// The entries are machine code: nobody else may be able to supply them.
	if info, err := os.Lstat(dir); err != nil || !info.IsDir() || !private(info) {
		return errors.New("not a private directory")
	}
	sealed, _ := os.ReadFile(filepath.Join(dir, sealName))
	room := entryRoom
	for _, path := range entries(dir) {
		if s := stamp(path); s != "" && strings.Contains(string(sealed), s) {
			room = 1
		} else if err := os.RemoveAll(path); err != nil {
			return err
		}
	}
	probe, err := os.CreateTemp(dir, "probe")
	if err != nil {
		return err
	}
	defer os.Remove(probe.Name())
	_, err = probe.Write(make([]byte, room))
	return errors.Join(err, probe.Close())
}

// seal may fail unseen, or be read half written: the cost is one compilation.
func seal(dir string) {
	var stamps strings.Builder
	for _, path := range entries(dir) {
		stamps.WriteString(stamp(path))
	}
	path := filepath.Join(dir, sealName)
	if old, _ := os.ReadFile(path); string(old) != stamps.String() {
		os.WriteFile(path, []byte(stamps.String()), 0o600)
	}
}

// entries lists the compiled modules, but not those that are still being written.
func entries(dir string) []string {
	var paths []string
	root := filepath.Join(dir, "go-graphviz")
	versions, _ := os.ReadDir(root)
	for _, version := range versions {
		files, _ := os.ReadDir(filepath.Join(root, version.Name()))
		for _, file := range files {
			if !strings.HasSuffix(file.Name(), ".tmp") {
				paths = append(paths, filepath.Join(root, version.Name(), file.Name()))
			}
		}
	}
	return paths
}

func stamp(path string) string {
	info, err := os.Lstat(path)
	if err != nil {
		return ""
	}
	return fmt.Sprintln(info.Name(), info.Size(), info.ModTime().UnixNano(), info.Mode())
}
