package io

// These let the other stand-ins name the types where the real package is not loaded.

type Writer interface {
	Write(p []byte) (n int, err error)
}

type Reader interface {
	Read(p []byte) (n int, err error)
}
