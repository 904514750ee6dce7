package diagram

import "slices"

// layers sorts nodes by their distance from the initial ones.
type layers struct {
	rows     [][]*Node
	depth    map[*Node]int
	children map[*Node][]*Node
	// parents holds all that lead to a node from the row before its own.
	parents map[*Node][]*Node
	merges  bool
}

// newLayers starts a row of its own for a node that cannot be reached, or with
// attach set, puts it just before a node that it leads to.
func newLayers(s *Scene, initial func(*Node) bool, attach bool) *layers {
	g := &layers{depth: map[*Node]int{}, children: map[*Node][]*Node{}, parents: map[*Node][]*Node{}}
	next := map[*Node][]*Node{}
	for _, e := range s.Edges {
		next[e.From] = append(next[e.From], e.Into)
	}
	put := func(n *Node, depth int) {
		if depth == len(g.rows) {
			g.rows = append(g.rows, nil)
		}
		g.depth[n] = depth
		g.rows[depth] = append(g.rows[depth], n)
	}
	spread := func(queue []*Node, depth int) {
		for _, n := range queue {
			put(n, depth)
		}
		for ; len(queue) > 0; queue = queue[1:] {
			from := queue[0]
			for _, n := range next[from] {
				if _, seen := g.depth[n]; !seen {
					put(n, g.depth[from]+1)
					queue = append(queue, n)
					g.children[from] = append(g.children[from], n)
				}
				if g.depth[n] == g.depth[from]+1 && !slices.Contains(g.parents[n], from) {
					g.parents[n] = append(g.parents[n], from)
					g.merges = g.merges || len(g.parents[n]) > 1
				}
			}
		}
	}
	spread(slices.DeleteFunc(slices.Clone(s.Nodes), func(n *Node) bool { return !initial(n) }), 0)
	for found := attach; found; {
		found = false
		for _, e := range s.Edges {
			_, from := g.depth[e.From]
			if depth, into := g.depth[e.Into]; into && !from {
				spread([]*Node{e.From}, max(depth-1, 1-depth))
				found = true
			}
		}
	}
	for _, n := range s.Nodes {
		if _, seen := g.depth[n]; !seen {
			spread([]*Node{n}, 0)
		}
	}
	return g
}

// placeBeside puts the nodes that are not placed in a column beside those that
// are, if there are any, and reports whether that leaves nothing to lay out.
func placeBeside(s *Scene, box Point) bool {
	var taken Rect
	for _, n := range s.Nodes {
		if n.Placed {
			taken = taken.Union(n.Bounds())
		}
	}
	at := Point{taken.Max.X + box.X + 40, taken.Min.Y + box.Y/2}
	for _, n := range s.Nodes {
		if !n.Placed {
			n.At = at.Snapped()
			at.Y = at.Y + box.Y + 40
		}
	}
	return len(s.Nodes) == 0 || taken != (Rect{})
}
