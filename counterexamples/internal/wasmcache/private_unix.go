//go:build unix

package wasmcache

import (
	"os"
	"syscall"
)

// private reports whether only this user can write to the file.
func private(info os.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Geteuid() && info.Mode().Perm()&0o022 == 0
}
