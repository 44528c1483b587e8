package explore

import "math"

// Components calls found with each strongly connected component that can be
// reached from the roots, in a graph with vertices 0..n-1. A component comes
// after all those that it can reach. The slice is reused.
//
// successors appends the successors of v to buffer. The algorithm is Tarjan's,
// with stacks of its own, since paths may be millions of vertices long.
func Components[V ~uint32](n int, roots []V, successors func(buffer []V, v V) []V, found func(component []V)) {
	if len(roots) == 0 {
		return
	}
	const finished = math.MaxUint32
	type frame struct {
		vertex V
		low    uint32 // the least place of an open vertex that it is known to reach
		rest   int    // pending[rest:] are its successors that are still to be tried
	}
	var (
		place   = make([]uint32, n) // by vertex: 1 + its index in open, 0 if it is unseen, or finished
		open    []V                 // the vertices seen whose components are not complete
		pending []V                 // the successors that the frames have yet to try
		frames  []frame             // the path from the root
	)
	enter := func(v V) {
		open = append(open, v)
		place[v] = uint32(len(open))
		frames = append(frames, frame{v, place[v], len(pending)})
		pending = successors(pending, v)
	}
	for _, root := range roots {
		if place[root] == 0 {
			enter(root)
		}
		for len(frames) > 0 {
			top := &frames[len(frames)-1]
			if len(pending) > top.rest {
				w := pending[len(pending)-1]
				pending = pending[:len(pending)-1]
				if place[w] == 0 {
					enter(w)
				} else {
					top.low = min(top.low, place[w])
				}
				continue
			}
			frames = frames[:len(frames)-1]
			if top.low < place[top.vertex] { // it reaches an earlier open vertex, so it is in its parent's component
				parent := &frames[len(frames)-1]
				parent.low = min(parent.low, top.low)
				continue
			}
			component := open[top.low-1:]
			open = open[:top.low-1]
			for _, v := range component {
				place[v] = finished
			}
			found(component)
		}
	}
}
