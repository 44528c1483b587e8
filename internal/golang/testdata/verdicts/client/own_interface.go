// An object behind an interface is given another like it, and not a stub.
// lin --new NewSet() --ops 1 => linearizability=holds

package client

type Set interface{ SameSize(other Set) bool }

type set[T any] struct{ size int }

func NewSet() Set { return new(set[int]) }

func (s *set[T]) SameSize(other Set) bool { return s.size == other.(*set[T]).size }
