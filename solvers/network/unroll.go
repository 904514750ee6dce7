package network

import (
	"encoding/binary"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"ramify/internal/lists"
)

// unroller writes a network as voting terms, backwards from the target. A vertex is lost if it has failed, or
// if too few of the links into it are fed without it. That last word is what keeps a loop from feeding itself.
type unroller struct {
	*Network
	// loopOf numbers, for each vertex, its strongly connected set, and sizes holds how many each has.
	loopOf, sizes []int
	// waiting marks the vertices whose terms are being written.
	waiting []bool
	known   map[string]*Term
	// left is how many more terms may be written for vertices in loops.
	left int
}

// unrolled returns the term of the target, or nil if the loops would take more than so many terms.
func (n *Network) unrolled(termsForLoops int) *Term {
	u := &unroller{
		Network: n,
		loopOf:  make([]int, len(n.Vertices)),
		waiting: make([]bool, len(n.Vertices)),
		known:   map[string]*Term{},
		left:    termsForLoops,
	}
	g := simple.NewDirectedGraph()
	for v, vertex := range n.Vertices {
		for _, from := range vertex.From {
			g.SetEdge(simple.Edge{F: simple.Node(from), T: simple.Node(v)})
		}
	}
	for loop, members := range topo.TarjanSCC(g) {
		u.sizes = append(u.sizes, len(members))
		for _, member := range members {
			u.loopOf[member.ID()] = loop
		}
	}
	term := u.lost(n.Target)
	if u.left < 0 {
		return nil
	}
	return term
}

func (u *unroller) lost(v int) *Term {
	switch {
	case v == Source:
		return Never
	case u.waiting[v] || u.left < 0:
		return Always
	}
	key := u.key(v)
	if term := u.known[key]; term != nil {
		return term
	}
	if u.sizes[u.loopOf[v]] > 1 {
		u.left--
	}
	vertex := u.Vertices[v]
	u.waiting[v] = true
	links := lists.Map(vertex.From, u.lost)
	u.waiting[v] = false
	u.known[key] = atLeast(1, outvoted(vertex.K, links), failureOf(vertex))
	return u.known[key]
}

// key spells a vertex and those of its loops that can still feed it, which is all that its term depends on.
func (u *unroller) key(v int) string {
	key := binary.AppendUvarint(nil, uint64(v))
	if u.sizes[u.loopOf[v]] == 1 {
		return string(key)
	}
	isFree := func(other int) bool { return u.loopOf[other] == u.loopOf[v] && !u.waiting[other] }
	for _, other := range inner(u.before(v, isFree), v) {
		key = binary.AppendUvarint(key, uint64(other))
	}
	return string(key)
}
