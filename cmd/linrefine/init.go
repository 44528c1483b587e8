package main

import (
	_ "embed"
	"errors"
	"fmt"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/report"
)

//go:embed starter.go.txt
var starterModel string

func newInitCommand(out *console) *cobra.Command {
	return &cobra.Command{
		Use:     "init NAME",
		GroupID: groupStart,
		Short:   "Write a model to start from",
		Long: `Write NAME.go, a commented model of a lock-free counter that passes every check.
An existing file is never overwritten.`,
		Example:           "  linrefine init counter\n  linrefine compare counter.go",
		ValidArgsFunction: cobra.NoFileCompletions,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usageErrorf(cmd, "init takes one NAME, as in 'linrefine init counter'")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			file := strings.TrimSuffix(args[0], ".go") + ".go"
			if filepath.Base(file) == ".go" {
				return usageErrorf(cmd, "%q names no file; try %s", args[0], filepath.Join(filepath.Dir(file), "counter"))
			}
			if err := writeStarter(file); err != nil {
				return err
			}
			out.Printf("wrote %s; check it with\n  %s\n", file, report.ShellJoin("linrefine", "compare", file))
			return nil
		},
	}
}

func writeStarter(file string) error {
	dir := filepath.Dir(file)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	text := strings.Replace(starterModel, "package starter", "package "+packageName(file), 1)
	// Beside other Go files, a second package would break their build.
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return filepath.Ext(e.Name()) == ".go" }) {
		text = "//go:build ignore\n\n" + text
	}
	f, err := os.OpenFile(file, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists; choose another name", file)
	} else if err != nil {
		return err
	}
	_, err = f.WriteString(text)
	if err = errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, os.Remove(file))
	}
	return nil
}

// packageName makes a Go identifier of a file's name.
func packageName(file string) string {
	name := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, strings.TrimSuffix(filepath.Base(file), ".go"))
	if !token.IsIdentifier(name) || name == "main" {
		return "my" + name
	}
	return name
}
