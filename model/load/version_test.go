package load_test

import "testing"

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
		files := tree{"go.mod": "module old\n" + test.goLine + "\n", "m/m.go": test.constraint + model}
		for _, path := range []string{"m", "m/m.go"} {
			t.Run(test.goLine+" "+path, loadCase{files: files, path: path, want: test.want}.run)
		}
	}
}

func TestPanicNilFollowsGodebug(t *testing.T) {
	model := "func caught() (v any) { defer func() { v = recover() }(); panic(nil) }" + asserting("caught() != nil")
	library, program := "package m\n"+model, "//go:debug panicnil=0\npackage main\n"+model
	runLoadCases(t, []loadCase{
		{name: "new", want: "holds", files: tree{"m.go": library, "go.mod": "module m\ngo 1.21"}},
		{name: "old", want: "fails", files: tree{"m.go": library, "go.mod": "module m\ngo 1.20"}},
		{name: "line", want: "fails", files: tree{"m.go": library, "go.mod": "module m\ngo 1.26\ngodebug panicnil=1"}},
		{name: "default", want: "fails", files: tree{
			"m.go": library, "go.mod": "module m\ngo 1.26\ngodebug default=go1.20"}},
		{name: "directive", want: "holds", files: tree{"m.go": program, "go.mod": "module m\ngo 1.20"}},
	})
}

func TestPackagesAreInitializedByImportPath(t *testing.T) {
	t.Parallel()
	logging := func(name, imports string) string {
		return "package " + name + "\nimport \"m/log\"\n" + imports + "\nfunc init() { log.Text += \"" + name + "\" }"
	}
	loadCase{want: "holds", files: tree{
		"m.go":       "package m\nimport (_ \"m/c\"; _ \"m/b\"; _ \"m/a\"; \"m/log\")" + asserting(`log.Text == "bca"`),
		"log/log.go": "package log\nvar Text string",
		"a/a.go":     logging("a", "import _ \"m/c\""),
		"b/b.go":     logging("b", ""),
		"c/c.go":     logging("c", ""),
	}}.run(t)
}
