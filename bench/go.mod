module github.com/linrefine/linrefine/bench

go 1.26.0

require github.com/linrefine/linrefine v0.0.0

require (
	golang.org/x/mod v0.43.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/tools v0.53.0 // indirect
)

require (
	github.com/anishathalye/porcupine v1.3.1
	golang.org/x/text v0.45.0 // indirect
)

replace github.com/linrefine/linrefine => ../
