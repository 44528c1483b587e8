package structural

import "testing"

type node struct {
	items map[string][]int
	next  *node
}

func TestHashFollowsContent(t *testing.T) {
	build := func(last int) *node {
		n := &node{items: map[string][]int{"a": {1}, "b": {2}, "c": {3, last}}}
		n.next = n
		return n
	}
	hash, equal := Hash[*node](), Equal[*node]()
	if a, b := build(4), build(4); !equal(a, b) || hash(a) != hash(b) {
		t.Error("equal values are told apart")
	}
	if a, b := build(4), build(5); equal(a, b) || hash(a) == hash(b) {
		t.Error("different values are not told apart")
	}
}
