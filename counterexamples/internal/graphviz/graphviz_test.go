package graphviz

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

func TestMalformedDOTDoesNotSpoilTheNextRender(t *testing.T) {
	if _, err := SVG([]byte(`digraph { a -> }`), "dot"); err == nil {
		t.Error("malformed DOT was accepted")
	}
	svg, err := SVG([]byte(`digraph { a [label="id=\"x\" <title>"] }`), "dot")
	if err != nil || !bytes.Contains(svg, []byte("id=&quot;x&quot; &lt;title&gt;")) ||
		bytes.Contains(svg, []byte("<title>")) {
		t.Errorf("got %v and:\n%s", err, svg)
	}
}

// go-graphviz would panic before main on a compiled module that is cut short.
func TestStartsWithADamagedCache(t *testing.T) {
	if want := os.Getenv("WANT_TMPDIR"); want != "" {
		if got := os.Getenv("TMPDIR"); got != want {
			t.Errorf("TMPDIR is %s, want %s", got, want)
		}
		return
	}
	if runtime.GOOS != "linux" {
		t.Skip("the cache is moved by XDG_CACHE_HOME")
	}
	cache, temp := t.TempDir(), t.TempDir()
	start := func() os.FileInfo {
		cmd := exec.Command(os.Args[0], "-test.run="+t.Name())
		cmd.Env = append(os.Environ(), "XDG_CACHE_HOME="+cache, "TMPDIR="+temp, "WANT_TMPDIR="+temp)
		if log, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v:\n%s", err, log)
		}
		info, err := os.Stat(onlyEntry(t, cache))
		if err != nil {
			t.Fatal(err)
		}
		return info
	}
	compiled := start()
	if !start().ModTime().Equal(compiled.ModTime()) {
		t.Error("the second start compiled the module again")
	}
	if err := os.Truncate(onlyEntry(t, cache), compiled.Size()/2); err != nil {
		t.Fatal(err)
	}
	if start().Size() != compiled.Size() {
		t.Error("the damaged module was kept")
	}
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("the shared temporary directory holds %v", left)
	}
}

func onlyEntry(t *testing.T, cache string) string {
	t.Helper()
	entries, _ := filepath.Glob(filepath.Join(cache, "linrefine", "go-graphviz", "*", "*"))
	if len(entries) != 1 {
		t.Fatalf("the cache holds %q, want one module", entries)
	}
	return entries[0]
}
