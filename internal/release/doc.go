// Package release has only tests. They keep the module's exported names as they
// were released, and its imports in the order that docs/architecture.md gives.
//
// The commands, flags and stored files of a release are pinned by
// cmd/linrefine/release_test.go.
package release
