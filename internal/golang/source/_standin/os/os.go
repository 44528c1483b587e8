// Package os has two files, which drop what is written to them, and an empty environment.
package os

import "linrefine/prim"

// A File is laid out as the real one.
type File struct{ file *int }

var Stdout, Stderr = new(File), new(File)

func (f *File) Write(b []byte) (n int, err error) { return f.WriteString(string(b)) }

func (f *File) WriteString(s string) (n int, err error) {
	return len(s), f.Sync()
}

func (f *File) Sync() error {
	if f == nil {
		prim.Refuse("a use of a nil *os.File")
	}
	return nil
}

func Exit(code int) { prim.Exit(code) }

func LookupEnv(key string) (string, bool) {
	prim.Note("The environment variable " + key + " is taken to be unset.")
	return "", false
}

func Getenv(key string) string {
	value, _ := LookupEnv(key)
	return value
}
