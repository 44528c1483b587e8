//go:build !unix

package wasmcache

import "os"

// private trusts the system: its cache and temporary directories are per user.
func private(os.FileInfo) bool { return true }
