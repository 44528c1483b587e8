module github.com/linrefine/linrefine/bench

go 1.26.0

require github.com/linrefine/linrefine v0.0.0

require (
	github.com/anishathalye/porcupine v1.3.1
	golang.org/x/text v0.45.0 // indirect
)

replace github.com/linrefine/linrefine => ../
