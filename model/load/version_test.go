package load_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
)

func TestLoopVariablesFollowTheModuleVersion(t *testing.T) {
	const model = `package m
//linrefine:impl spec=S threads=1 ops=1
type T struct{}
func (*T) Op() int { var all []*int; for _, v := range []int{1, 2} { all = append(all, &v) }; return *all[0] }
type S struct{}
func (*S) Op() int { return 1 }`
	for _, test := range []struct{ goLine, constraint, want string }{
		{"go 1.21", "", "fails"},
		{"go 1.21.3", "", "fails"},
		{"", "", "fails"},
		{"go 1.22", "", "holds"},
		{"go 1.21", "//go:build go1.22\n\n", "holds"},
		{"go 1.22", "//go:build go1.21\n\n", "fails"},
	} {
		root := t.TempDir()
		dir := filepath.Join(root, "m")
		file := filepath.Join(dir, "m.go")
		if err := os.Mkdir(dir, 0o777); err != nil {
			t.Fatal(err)
		}
		for name, text := range map[string]string{filepath.Join(root, "go.mod"): "module old\n" + test.goLine + "\n", file: test.constraint + model} {
			if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		for _, path := range []string{dir, file} {
			m, err := load.Path(t.Context(), path)
			if err != nil {
				t.Fatal(err)
			}
			if got := outcomeText(lin.Check(t.Context(), m)); got != test.want {
				t.Errorf("%+v, loading %s: got %s", test, filepath.Base(path), got)
			}
		}
	}
}
