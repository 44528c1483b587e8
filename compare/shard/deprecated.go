package shard

import "github.com/linrefine/linrefine/internal/shard"

// ParseShare reads I/N.
//
// Deprecated: this is a part of the command, kept only for programs that already use it.
func ParseShare(text string) (Share, error) {
	return shard.ParseShare(text)
}

// Digest returns a hash of a list of texts.
//
// Deprecated: this is a part of the command, kept only for programs that already use it.
func Digest(texts ...string) string {
	return shard.Digest(texts...)
}
