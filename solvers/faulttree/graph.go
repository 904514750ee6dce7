package faulttree

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// literal is twice a vertex, plus one if it is negated. Vertex 0 is true, and the events follow.
type literal int32

func (l literal) vertex() int { return int(l >> 1) }

// vertex is an event, or an And, AtLeast, Xor or Mesh of literals.
type vertex struct {
	logic  Logic
	k      int
	inputs []literal
	// mesh is set for that logic.
	mesh *mesh
	// module is set if nothing below it is used from outside it.
	module bool
}

// graph is a tree as it is solved: without Or, with equal gates made one, and
// with as many modules as grouping inputs can make.
type graph struct {
	events   int
	vertices []vertex
	// of holds the literal of each node of the tree.
	of    []literal
	roots []int
	known map[string]literal
	// hasMesh is set if any vertex is one.
	hasMesh bool
}

func newGraph(t *Tree) *graph {
	g := &graph{
		events:   len(t.Events),
		vertices: make([]vertex, len(t.Events)+1, 2*t.Nodes()+1),
		of:       make([]literal, t.Nodes()),
		known:    make(map[string]literal, len(t.Gates)),
	}
	for event := range t.Events {
		g.of[event] = literal(event+1) << 1
	}
	for i, gate := range t.Gates {
		var flip literal
		if gate.Logic == Or {
			flip = 1
			gate.Logic = And
		}
		inputs := make([]literal, len(gate.Inputs))
		for k, input := range gate.Inputs {
			inputs[k] = g.of[input] ^ flip
		}
		v := vertex{logic: gate.Logic, k: gate.K, inputs: inputs}
		if gate.Logic == Mesh {
			v.mesh = &mesh{network: gate.Network}
		}
		g.of[len(t.Events)+i] = g.add(v) ^ flip
		if gate.Negated {
			g.of[len(t.Events)+i] ^= 1
		}
	}
	g.groupShared()
	g.groupIndependent(g.findModules())
	g.findModules()
	return g
}

func (g *graph) add(v vertex) literal {
	if v.logic == Mesh {
		g.hasMesh = true
		return g.append(v)
	}
	sorted := slices.Sorted(slices.Values(v.inputs))
	if v.logic == And {
		sorted = slices.Compact(sorted)
		if len(sorted) == 0 {
			return 0
		}
		if len(sorted) == 1 {
			return sorted[0]
		}
		if len(sorted) < len(v.inputs) {
			v.inputs = sorted
		}
	}
	key := binary.AppendUvarint([]byte{byte(v.logic)}, uint64(v.k))
	for _, input := range sorted {
		key = binary.AppendUvarint(key, uint64(input))
	}
	if _, known := g.known[string(key)]; !known {
		g.known[string(key)] = g.append(v)
	}
	return g.known[string(key)]
}

func (g *graph) append(v vertex) literal {
	g.vertices = append(g.vertices, v)
	return literal(len(g.vertices)-1) << 1
}

// bundle gives some inputs of some Ands a gate of their own.
func (g *graph) bundle(inputs []literal, parents ...int) literal {
	own := g.append(vertex{inputs: inputs})
	bundled := make(map[literal]bool, len(inputs))
	for _, input := range inputs {
		bundled[input] = true
	}
	for _, parent := range parents {
		v := &g.vertices[parent]
		v.inputs[slices.Index(v.inputs, inputs[0])] = own
		v.inputs = slices.DeleteFunc(v.inputs, func(input literal) bool { return bundled[input] })
	}
	return own
}

// groupShared bundles the inputs that always come together.
func (g *graph) groupShared() {
	parents := make([][]int, 2*len(g.vertices))
	mixed := make([]bool, len(g.vertices))
	for i, v := range g.vertices {
		for _, input := range v.inputs {
			parents[input] = append(parents[input], i)
			mixed[input.vertex()] = mixed[input.vertex()] || v.logic != And
		}
	}
	numbers := map[string]int{}
	var groups [][]literal
	for input, own := range parents {
		if len(own) < 2 || mixed[input>>1] || parents[input^1] != nil {
			continue
		}
		var key []byte
		for _, parent := range own {
			key = binary.AppendUvarint(key, uint64(parent))
		}
		if _, known := numbers[string(key)]; !known {
			numbers[string(key)] = len(groups)
			groups = append(groups, nil)
		}
		groups[numbers[string(key)]] = append(groups[numbers[string(key)]], literal(input))
	}
	for _, group := range groups {
		if len(group) > 1 {
			g.bundle(group, parents[group[0]]...)
		}
	}
}

// visits holds when a depth-first walk entered and left a vertex, and the first
// and last time that it met the vertex or anything below it.
type visits struct{ entered, left, first, last int }

// findModules is the algorithm of Dutuit and Rauzy (1996).
func (g *graph) findModules() []visits {
	times := make([]visits, len(g.vertices))
	fed := make([]bool, len(g.vertices))
	clock := 0
	for _, v := range g.vertices {
		for _, input := range v.inputs {
			fed[input.vertex()] = true
		}
	}
	var order []int
	var walk func(i int)
	walk = func(i int) {
		clock++
		if times[i].entered == 0 {
			times[i].entered = clock
			for _, input := range g.vertices[i].inputs {
				walk(input.vertex())
			}
			clock++
			times[i].left = clock
			order = append(order, i)
		}
		times[i].last = clock
	}
	g.roots = nil
	for i := len(g.vertices) - 1; i > 0; i-- {
		if !fed[i] {
			g.roots = append(g.roots, i)
			walk(i)
		}
	}
	for _, i := range order {
		own, v := &times[i], &g.vertices[i]
		own.first = own.entered
		v.module = true
		for _, input := range v.inputs {
			below := times[input.vertex()]
			v.module = v.module && below.first > own.entered && below.last < own.left
			own.first = min(own.first, below.first)
			own.last = max(own.last, below.last)
		}
	}
	return times
}

// groupIndependent bundles each set of an And's inputs that shares nothing with the rest of the graph, and then all
// those sets.
func (g *graph) groupIndependent(times []visits) {
	for i := range times {
		if g.vertices[i].logic != And || len(g.vertices[i].inputs) < 3 {
			continue
		}
		inputs := slices.SortedFunc(slices.Values(g.vertices[i].inputs), func(a, b literal) int {
			return cmp.Compare(times[a.vertex()].first, times[b.vertex()].first)
		})
		var free []literal
		for all := len(inputs); len(inputs) > 0; {
			n, last := 1, times[inputs[0].vertex()].last
			for ; n < len(inputs) && times[inputs[n].vertex()].first <= last; n++ {
				last = max(last, times[inputs[n].vertex()].last)
			}
			inside := times[inputs[0].vertex()].first > times[i].entered && last < times[i].left
			if inside && n == 1 {
				free = append(free, inputs[0])
			} else if inside && n < all {
				free = append(free, g.bundle(inputs[:n:n], i))
			}
			inputs = inputs[n:]
		}
		if len(free) > 1 && len(free) < len(g.vertices[i].inputs) {
			g.bundle(free, i)
		}
	}
}
