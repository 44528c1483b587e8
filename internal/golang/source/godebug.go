package source

// This file finds the settings of GODEBUG that the go command would build into
// the model's program or test: see "Go, Backwards Compatibility, and GODEBUG".

import (
	"fmt"
	"go/ast"
	"go/version"
	"strings"
)

// godebugPath is a package of constants, made for each model, from which the
// stand-ins learn its Godebug.
const godebugPath = "linrefine/godebug"

// Godebug holds the settings that change what interpreted code does. The others
// concern packages that are refused, or random numbers, which are choices anyway.
type Godebug struct {
	PanicNil       bool // panicnil=1: recover gives nil for panic(nil)
	AsyncTimerChan bool // asynctimerchan=1: a timer's channel has a buffer, which Stop and Reset leave alone
}

// findGodebug combines the defaults of the module's version, its godebug lines
// and the files' //go:debug lines. Each overrides those before it.
func (l *loader) findGodebug(files []*ast.File) (Godebug, error) {
	settings := map[string]string{"default": l.home.version}
	for _, line := range l.home.godebug {
		settings[line.Key] = line.Value
	}
	for _, file := range files {
		for _, d := range directivesIn(file, "go:debug") {
			key, value, ok := strings.Cut(d.text, "=")
			inTest := strings.HasSuffix(Position(l.fset, d.pos).File, "_test.go")
			switch {
			case d.pos > file.Package || file.Name.Name != "main" && !inTest:
				return Godebug{}, l.errorAt(d.pos, "misplaced //go:debug",
					"Go allows it only above the package clause of a main package or a test; use godebug in go.mod")
			case !ok:
				return Godebug{}, l.errorAt(d.pos, "//go:debug has no key=value", compileHint)
			}
			settings[key] = value
		}
	}
	// isOld reports whether a setting has the behaviour from before the version that changed it.
	isOld := func(key, changed string) bool {
		if value, set := settings[key]; set {
			return value == "1" || key == "asynctimerchan" && value == "2"
		}
		return version.IsValid(settings["default"]) && version.Compare(version.Lang(settings["default"]), changed) < 0
	}
	return Godebug{PanicNil: isOld("panicnil", "go1.21"), AsyncTimerChan: isOld("asynctimerchan", "go1.23")}, nil
}

// file returns the source of the package at godebugPath.
func (g Godebug) file() File {
	text := fmt.Sprintf("package godebug\nconst PanicNil, AsyncTimerChan = %t, %t\n", g.PanicNil, g.AsyncTimerChan)
	return File{Name: godebugPath + "/godebug.go", Text: []byte(text)}
}
