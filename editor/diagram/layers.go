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

// With bothWays set, distance counts against the direction of edges too.
func newLayers(s *Scene, initial func(*Node) bool, bothWays bool) *layers {
	g := &layers{depth: map[*Node]int{}, children: map[*Node][]*Node{}, parents: map[*Node][]*Node{}}
	next := map[*Node][]*Node{}
	for _, e := range s.Edges {
		next[e.From] = append(next[e.From], e.Into)
	}
	for i := 0; bothWays && i < len(s.Edges); i++ {
		next[s.Edges[i].Into] = append(next[s.Edges[i].Into], s.Edges[i].From)
	}
	put := func(n *Node, depth int) {
		if depth == len(g.rows) {
			g.rows = append(g.rows, nil)
		}
		g.depth[n], g.rows[depth] = depth, append(g.rows[depth], n)
	}
	spread := func(queue []*Node) {
		for _, n := range queue {
			put(n, 0)
		}
		for ; len(queue) > 0; queue = queue[1:] {
			from := queue[0]
			for _, n := range next[from] {
				if _, seen := g.depth[n]; !seen {
					put(n, g.depth[from]+1)
					queue, g.children[from] = append(queue, n), append(g.children[from], n)
				}
				if g.depth[n] == g.depth[from]+1 && !slices.Contains(g.parents[n], from) {
					g.parents[n] = append(g.parents[n], from)
					g.merges = g.merges || len(g.parents[n]) > 1
				}
			}
		}
	}
	spread(slices.DeleteFunc(slices.Clone(s.Nodes), func(n *Node) bool { return !initial(n) }))
	for _, n := range s.Nodes {
		if _, seen := g.depth[n]; !seen {
			spread([]*Node{n})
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
			n.At, at.Y = at.Snapped(), at.Y+box.Y+40
		}
	}
	return len(s.Nodes) == 0 || taken != (Rect{})
}
