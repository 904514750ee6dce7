// Package network finds when the output of a reliability block diagram (IEC 61078) is lost, as a function of
// the blocks that have failed. No path or cut is listed on the way.
//
// The diagram is taken apart, in series at the vertices that every way passes and in parallel between them,
// into a formula of voting terms. A piece with many loops stays whole, as a mesh. That is swept vertex by
// vertex, keeping only how the vertices on the frontier reach each other (Sekine, Imai and Tani, 1995;
// Hardy, Lucet and Limnios, 2007), which gives its decision diagram directly.
package network

// Source is the vertex that is always reached.
const Source = 0

// NoInput is the input of a vertex that cannot fail.
const NoInput = -1

// Vertex is a block or a node. It is reached if it works and K of the links into it come from reached vertices.
type Vertex struct {
	// Input numbers the failure that stops it, or is NoInput. No two vertices have the same.
	Input int
	// K is at least 1.
	K int
	// From holds the start of each link into it.
	From []int
}

// Network is a set of vertices, of which the first is the Source, and one is the Target.
type Network struct {
	Vertices []Vertex
	Target   int
}

// successors lists the end of each link out of each vertex.
func (n *Network) successors() [][]int {
	next := make([][]int, len(n.Vertices))
	for v, vertex := range n.Vertices {
		for _, from := range vertex.From {
			next[from] = append(next[from], v)
		}
	}
	return next
}

// Reached marks the least set of vertices that holds the source and each working vertex that enough of the set
// leads to. So a loop never feeds itself.
func (n *Network) Reached(failed func(input int) bool) []bool {
	next := n.successors()
	reached := make([]bool, len(n.Vertices))
	votes := make([]int, len(n.Vertices))
	reached[Source] = true
	for queue := []int{Source}; len(queue) > 0; queue = queue[1:] {
		for _, v := range next[queue[0]] {
			vertex := &n.Vertices[v]
			votes[v]++
			if !reached[v] && votes[v] >= vertex.K && (vertex.Input == NoInput || !failed(vertex.Input)) {
				reached[v] = true
				queue = append(queue, v)
			}
		}
	}
	return reached
}

// Reachable marks the vertices that are reached while everything works.
func (n *Network) Reachable() []bool { return n.Reached(func(int) bool { return false }) }

// Lost reports whether some failures keep the target from being reached.
func (n *Network) Lost(failed func(input int) bool) bool { return !n.Reached(failed)[n.Target] }

// Useful marks the vertices that can be reached, and that lead on to the target.
func (n *Network) Useful() []bool {
	reachable := n.Reachable()
	return n.before(n.Target, func(v int) bool { return reachable[v] })
}

// before marks a vertex, and those from which a way through allowed ones leads to it. None leads through the source.
func (n *Network) before(target int, allowed func(v int) bool) []bool {
	marked := make([]bool, len(n.Vertices))
	marked[target] = true
	for queue := []int{target}; len(queue) > 0; queue = queue[1:] {
		if queue[0] == Source {
			continue
		}
		for _, from := range n.Vertices[queue[0]].From {
			if !marked[from] && allowed(from) {
				marked[from] = true
				queue = append(queue, from)
			}
		}
	}
	return marked
}

// between returns the network of some inner vertices, from a source to a target that cannot fail.
// Its links are those among these, but for any into the source or out of the target.
func (n *Network) between(source int, inner []int, target int) *Network {
	numbers := map[int]int{source: Source}
	for i, v := range inner {
		numbers[v] = i + 1
	}
	part := &Network{Vertices: []Vertex{{Input: NoInput, K: 1}}, Target: len(inner) + 1}
	add := func(v int) {
		own := Vertex{Input: n.Vertices[v].Input, K: n.Vertices[v].K}
		for _, from := range n.Vertices[v].From {
			if number, kept := numbers[from]; kept && from != v {
				own.From = append(own.From, number)
			}
		}
		part.Vertices = append(part.Vertices, own)
	}
	for _, v := range inner {
		add(v)
	}
	add(target)
	part.Vertices[part.Target].Input = NoInput
	return part
}

// inner lists the marked vertices other than the source and one more.
func inner(marked []bool, other int) (vertices []int) {
	for v, isMarked := range marked {
		if isMarked && v != Source && v != other {
			vertices = append(vertices, v)
		}
	}
	return vertices
}
