package spec

import _ "embed"

// Source is the text of this package's specifications, for the checker to
// interpret where there is no Go toolchain. Models have no use for it.
//
//go:embed spec.go
var Source string
