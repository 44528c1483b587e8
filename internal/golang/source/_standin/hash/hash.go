package hash

// These let hash/maphash name the types where the real package is not loaded.

import "io"

type Hash interface {
	io.Writer
	Sum(b []byte) []byte
	Reset()
	Size() int
	BlockSize() int
}

type Cloner interface {
	Hash
	Clone() (Cloner, error)
}
