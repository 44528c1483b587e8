package load_test

// This file tests directives, build constraints and go.mod, on small modules.

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/shard"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
)

// A tree gives the texts of files by their names.
type tree map[string]string

// write puts the files in a new module named m, and returns its folder.
func (files tree) write(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if _, given := files["go.mod"]; !given {
		files["go.mod"] = "module m\ngo 1.26\n"
	}
	for name, text := range files {
		name = filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// asserting returns an object whose one operation panics unless the condition holds.
func asserting(condition string) string {
	const object = "\n//linrefine:impl threads=1 ops=1\ntype T struct{}\n"
	return object + "func (*T) Op() { if !(" + condition + ") { panic(0) } }\n"
}

// A loadCase is a module, and a part of the verdict or the error that must come of it.
type loadCase struct {
	name  string
	files tree
	path  string // within the module
	want  string
}

func (c loadCase) run(t *testing.T) {
	got := ""
	m, err := load.Path(t.Context(), filepath.Join(c.files.write(t), c.path))
	if err != nil {
		got = err.Error()
	} else {
		got = outcomeText(lin.Check(t.Context(), m)) + " " + strings.Join(m.Notes, " ")
	}
	if !strings.Contains(got, c.want) {
		t.Errorf("got %s, want %s", got, c.want)
	}
}

func runLoadCases(t *testing.T, cases []loadCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			c.run(t)
		})
	}
}

func TestEmbed(t *testing.T) {
	const head = "package m\nimport _ \"embed\"\n"
	with := func(text string) tree {
		return tree{"m.go": text, "a.txt": "A\xff\r\n", "b c.txt": "B", "one/x": "X", "one/.hidden": "H", "empty": ""}
	}
	runLoadCases(t, []loadCase{
		{name: "kinds", want: "holds", files: with(head + `
			type Bytes []byte
			var early = peek.get()
			var peek interface{ get() string } = hidden{}
			type hidden struct{}
			func (hidden) get() string { return s }
			//go:embed a.txt

			// A comment may come between.
			var s string
			var (
				other int
				//go:embed "b c.txt" b*
				b Bytes
				//go:embed one
				x string
				//go:embed empty
				e []byte
			)` + asserting(`early == "A\xff\r\n" && string(b) == "B" && cap(b) == 1 && x == "X" && len(e) == 0`))},
		{name: "two files", want: "patterns match 2", files: with(head + "//go:embed all:one\nvar s string")},
		{name: "missing", want: "m.go:3:1: //go:embed: pattern c.txt: no", files: with(
			head + "//go:embed c.txt\nvar s string")},
		{name: "outside", want: "invalid pattern", files: with(head + "//go:embed ../a.txt\nvar s string")},
		{name: "local", want: "misplaced", files: with(
			head + "func f() {\n//go:embed a.txt\nvar s string; _ = s}\nvar t string")},
		{name: "type", want: "not int", files: with(head + "//go:embed a.txt\nvar s int")},
		{name: "no import", want: `import "embed"`, files: with("package m\n//go:embed a.txt\nvar s string")},
		{name: "FS", want: "an embed.FS is not interpreted", files: with(
			"package m\nimport \"embed\"\n//go:embed one\nvar f embed.FS" + asserting("f != embed.FS{}"))},
		{name: "dependency", want: "holds", files: tree{
			"m.go":   "package m\nimport \"m/d\"" + asserting(`d.S == "D"`),
			"d/d.go": "package d\nimport _ \"embed\"\n//go:embed d.txt\nvar S string", "d/d.txt": "D",
		}},
	})
}

func TestFingerprintCoversEmbeddedFiles(t *testing.T) {
	t.Parallel()
	const model = "package m\nimport _ \"embed\"\n//go:embed a\nvar a string\n//go:embed b\nvar b string"
	fingerprint := func(a, b string) string {
		m, err := load.Path(t.Context(), tree{"m.go": model + asserting("a < b"), "a": a, "b": b}.write(t))
		if err != nil {
			t.Fatal(err)
		}
		return shard.Fingerprint(m)
	}
	first := fingerprint("1", "2")
	if first != fingerprint("1", "2") || first == fingerprint("2", "1") {
		t.Error("the fingerprint must change with the embedded files, and only then")
	}
}

func TestLinkname(t *testing.T) {
	const head = "package m\nimport (_ \"unsafe\"; _ \"m/d\")\n"
	with := func(text string) tree {
		return tree{"m.go": head + text, "d/d.go": `package d
			import _ "unsafe"
			func double(n int) int { return 2 * n }
			type Meters int
			func (m Meters) half() int { return int(m) / 2 }
			var count = 7
			//go:linkname seven m.pushed
			func seven() int { return count }`}
	}
	runLoadCases(t, []loadCase{
		{name: "pull and push", want: "holds", files: with(`
			//go:linkname twice m/d.double
			func twice(int) int
			//go:linkname half m/d.Meters.half
			func half(int) int
			//go:linkname pushed
			func pushed() int
			//go:linkname alias m/d.count
			var alias int
			var f = twice
			func bump() int { alias++; return pushed() }` + asserting("f(2) == 4 && half(6) == 3 && bump() == 8"))},
		{name: "stand-in", want: "holds", files: tree{"m.go": "package m\nimport _ \"unsafe\"\n" +
			"//go:linkname cpus runtime.NumCPU\nfunc cpus() int" + asserting("cpus() == 1")}},
		{name: "other type", want: "m/d.double, which has another type", files: with(
			"//go:linkname twice m/d.double\nfunc twice(*int) int" + asserting("twice(nil) == 0"))},
		{name: "unknown variable", want: "runtime.sched, which is not interpreted", files: with(
			"//go:linkname sched runtime.sched\nvar sched int" + asserting("sched == 0"))},
		{name: "replacement", want: "m/d.double, which is defined already", files: with(
			"//go:linkname mine m/d.double\nfunc mine(int) int { return 0 }" + asserting("true"))},
		{name: "no such name", want: "must refer to a declared", files: with("//go:linkname f m/d.double")},
		{name: "no import", want: `import "unsafe"`, files: tree{"m.go": "package m\n//go:linkname f a.b\nfunc f()"}},
	})
}

func TestBuildConstraints(t *testing.T) {
	model := "package m" + asserting("true")
	runLoadCases(t, []loadCase{
		{name: "directory", want: "-tags purego, so without c.go, fast.go",
			files: tree{
				"m.go":          "package m" + asserting("speed+word+release == 3"),
				"fast.go":       "//go:build !purego\npackage m\nconst speed = 0",
				"pure.go":       "//go:build purego\npackage m\nconst speed = 1",
				"c.go":          "package m\nimport \"C\"",
				"word_386.go":   "package m\nconst word = 0",
				"word.go":       "//go:build !386\npackage m\nconst word = 1",
				"old.go":        "//go:build !go1.18\npackage m\nconst release = 0",
				"new.go":        "//go:build go1.18\npackage m\nconst release = 1",
				"word_plan9.go": "package m\nconst word = 0",
			}},
		{name: "all excluded", want: "build constraints or cgo exclude", files: tree{
			"m.go": "//go:build ignore\n" + model}},
		{name: "named", path: "m.go", want: "holds", files: tree{
			"m.go": "//go:build ignore && (arm || arm64)\n" + model}},
		{name: "32 bits", path: "m.go", want: "not built for any 64-bit", files: tree{
			"m.go": "//go:build linux && (386 || arm)\n" + model}},
		{name: "32 bits by name", path: "m_arm.go", want: "only for arm", files: tree{"m_arm.go": model}},
		{name: "newer Go", path: "m.go", want: "requires newer Go", files: tree{"m.go": "//go:build go1.999\n" + model}},
		{name: "cgo", path: "m.go", want: "cgo is not supported", files: tree{"m.go": "package m\nimport \"C\""}},
		{name: "assembly function", want: "unsupported Go: a call of f", files: tree{
			"m.go": "package m\nfunc f() bool" + asserting("f()"), "f.s": "TEXT ·f(SB),$0-1\n"}},
		{name: "assembly data", want: "t.s, and assembly is not interpreted", files: tree{
			"m.go": "package m\nvar table int" + asserting("table == 0"), "t.s": "DATA ·table+0(SB)/8, $1\n"}},
		{name: "line", want: "m.go:3:5: ", files: tree{"m.go": "package m\n//line other.y:90\nvar = 1"}},
		{name: "debug in a library", want: "misplaced //go:debug", files: tree{"m.go": "//go:debug panicnil=1\n" + model}},
		{name: "broken go.mod", want: "go.mod:2", files: tree{"m.go": model, "go.mod": "module m\ngo one\n"}},
	})
}

func TestPlatformFollowsTheEnvironment(t *testing.T) {
	t.Setenv("GOFLAGS", "-mod=mod -tags=a,b")
	tagged := func(pkg string) string { return "//go:build b\npackage " + pkg + "\nconst Tagged = true" }
	loadCase{want: "holds", files: tree{
		"m.go": "package m\nimport \"m/d\"" + asserting("Tagged && d.Tagged"), "b.go": tagged("m"), "d/b.go": tagged("d"),
	}}.run(t)
}
