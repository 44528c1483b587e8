// Package embed serves a blank import, so that a model which embeds a string or
// a []byte needs no Go toolchain. The loader reads the files.
package embed
