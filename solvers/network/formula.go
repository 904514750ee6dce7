package network

import (
	"slices"

	"gonum.org/v1/gonum/graph/flow"
	"gonum.org/v1/gonum/graph/simple"
)

// Term is a part of the formula that is true while a target is lost. It is the failure of one input; or else
// the loss of a mesh's target; or else that at least K of some terms are true. Terms may be shared.
type Term struct {
	Input int
	// Mesh numbers its inputs from 0, and Terms holds the failure of each.
	Mesh  *Network
	K     int
	Terms []*Term
}

// Always and Never are the terms that depend on nothing. They stand within no other.
var (
	Always = &Term{Input: NoInput}
	Never  = &Term{Input: NoInput, K: 1}
)

func failureOf(v Vertex) *Term {
	if v.Input == NoInput {
		return Never
	}
	return &Term{Input: v.Input}
}

// atLeast returns the simplest term that is true while k of some are.
func atLeast(k int, terms ...*Term) *Term {
	var open []*Term
	for _, term := range terms {
		if term == Always {
			k--
		} else if term != Never {
			open = append(open, term)
		}
	}
	switch {
	case k <= 0:
		return Always
	case k > len(open):
		return Never
	case len(open) == 1:
		return open[0]
	}
	return &Term{Input: NoInput, K: k, Terms: open}
}

// outvoted is true while fewer than k of some links are fed: of n, at least n − k + 1 are lost.
func outvoted(k int, links []*Term) *Term { return atLeast(len(links)-k+1, links...) }

// Formula returns the term that is true while the target is lost. A piece with loops stays a mesh if it would
// take more than so many terms.
func (n *Network) Formula(termsForLoops int) *Term {
	return n.formula(allowance{termsForLoops: termsForLoops, levels: maxLevels})
}

// allowance is how far a network may be taken apart.
type allowance struct{ termsForLoops, levels int }

// Each level of nesting looks at all that lies within it. Past so many, the rest is written vertex by vertex.
const maxLevels = 20

func (n *Network) formula(allowed allowance) *Term {
	switch {
	case n.Target == Source:
		return Never
	case !n.Reachable()[n.Target]:
		return Always
	}
	part := n.between(Source, inner(n.Useful(), n.Target), n.Target)
	return atLeast(1, append(part.inSeries(allowed), failureOf(n.Vertices[n.Target]))...)
}

// dominators lists the vertices that every way to the target passes, from the source to the target.
func (n *Network) dominators() (chain []int) {
	g := simple.NewDirectedGraph()
	for v, vertex := range n.Vertices {
		for _, from := range vertex.From {
			g.SetEdge(simple.Edge{F: simple.Node(from), T: simple.Node(v)})
		}
	}
	tree := flow.Dominators(simple.Node(Source), g)
	for v := n.Target; v != Source; v = int(tree.DominatorOf(int64(v)).ID()) {
		chain = append(chain, v)
	}
	chain = append(chain, Source)
	slices.Reverse(chain)
	return chain
}

// inSeries returns the terms of which any one loses the target: each vertex that every way passes, and each
// stretch between two of those.
func (n *Network) inSeries(allowed allowance) (terms []*Term) {
	chain := n.dominators()
	// A way back from beyond a stretch has passed its end already, and adds nothing to it.
	passed := n.passedBy(chain)
	for i, end := range chain[1:] {
		stretch := n.between(chain[i], passed[i], end)
		stretch = stretch.between(Source, inner(stretch.Useful(), stretch.Target), stretch.Target)
		terms = append(terms, stretch.inParallel(allowed), failureOf(n.Vertices[end]))
	}
	return terms
}

// passedBy lists, for each vertex of a chain of dominators, those that are first met after it and before the next.
func (n *Network) passedBy(chain []int) [][]int {
	next := n.successors()
	met := make([]bool, len(n.Vertices))
	for _, v := range chain {
		met[v] = true
	}
	passed := make([][]int, len(chain)-1)
	for i := range passed {
		for queue := []int{chain[i]}; len(queue) > 0; queue = queue[1:] {
			for _, v := range next[queue[0]] {
				if !met[v] {
					met[v] = true
					queue = append(queue, v)
					passed[i] = append(passed[i], v)
				}
			}
		}
		slices.Sort(passed[i])
	}
	return passed
}

// inParallel returns the term of a network in which no vertex lies on every way.
func (n *Network) inParallel(allowed allowance) *Term {
	target := n.Vertices[n.Target]
	pieces := n.pieces()
	var links []*Term
	for _, from := range target.From {
		if from == Source {
			links = append(links, Never)
		}
	}
	if len(links) >= target.K {
		return Never
	}
	if len(pieces) == 1 || allowed.levels == 0 {
		return n.whole(allowed.termsForLoops)
	}
	allowed.levels--
	votes := make([]int, len(n.Vertices))
	for _, from := range target.From {
		votes[from]++
	}
	// Each piece is cut from a network in which it alone leads to the target.
	alone := &Network{Vertices: slices.Clone(n.Vertices)}
	for _, piece := range pieces {
		end := Vertex{Input: NoInput, K: 1}
		for _, v := range piece {
			end.From = append(end.From, slices.Repeat([]int{v}, votes[v])...)
		}
		if target.K > 1 && len(end.From) > 1 {
			return n.whole(allowed.termsForLoops) // The piece has several votes, so it is more than lost or not.
		}
		alone.Vertices[n.Target] = end
		links = append(links, alone.between(Source, piece, n.Target).formula(allowed))
	}
	return outvoted(target.K, links)
}

// pieces sorts the inner vertices into the sets that no link joins.
func (n *Network) pieces() (pieces [][]int) {
	next := n.successors()
	met := make([]bool, len(n.Vertices))
	met[Source] = true
	met[n.Target] = true
	for first := range n.Vertices {
		if met[first] {
			continue
		}
		met[first] = true
		piece := []int{first}
		for i := 0; i < len(piece); i++ {
			for _, v := range slices.Concat(next[piece[i]], n.Vertices[piece[i]].From) {
				if !met[v] {
					met[v] = true
					piece = append(piece, v)
				}
			}
		}
		slices.Sort(piece)
		pieces = append(pieces, piece)
	}
	return pieces
}

// whole returns the term of a network that cannot be taken apart.
func (n *Network) whole(termsForLoops int) *Term {
	if term := n.unrolled(termsForLoops); term != nil {
		return term
	}
	mesh := n.inSweepOrder()
	term := &Term{Input: NoInput, Mesh: mesh}
	for v, vertex := range mesh.Vertices {
		if vertex.Input != NoInput {
			mesh.Vertices[v].Input = len(term.Terms)
			term.Terms = append(term.Terms, failureOf(vertex))
		}
	}
	if term.Terms == nil {
		return Never
	}
	return term
}
