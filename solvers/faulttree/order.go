package faulttree

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// features are what the orders know of each vertex, with a module counted as one variable.
type features struct {
	*graph
	// leaves counts the variables below with repeats, and size without.
	leaves  []float64
	size    []int
	parents []int
	edges   int
	// sequence lists the vertices, each after its inputs and the small ones first.
	sequence []int
	// share guesses how much of the work is done after so many of the sequence.
	share []float64
}

func (g *graph) features() *features {
	n := len(g.vertices)
	f := &features{
		graph:   g,
		leaves:  make([]float64, n),
		size:    make([]int, n),
		parents: make([]int, n),
		share:   make([]float64, 1, n),
	}
	// Sets of variables are folded onto so many words, which is exact for all but the largest trees.
	words := min(n/64+1, 64)
	supports := make([]uint64, n*words)
	reach := make([]int, n)
	var walk func(i int)
	walk = func(i int) {
		f.parents[i]++
		if f.parents[i] > 1 {
			return
		}
		support := supports[i*words:][:words]
		for _, input := range g.vertices[i].inputs {
			below := input.vertex()
			walk(below)
			f.edges++
			f.leaves[i] = min(f.leaves[i]+f.leaves[below], 1e30)
			reach[i] = max(reach[i], reach[below])
			for k := range support {
				support[k] |= supports[below*words+k]
			}
		}
		for _, word := range support {
			f.size[i] += bits.OnesCount64(word)
		}
		reach[i] = max(reach[i], f.size[i])
		f.sequence = append(f.sequence, i)
		if g.vertices[i].module {
			clear(support)
			f.leaves[i] = 1
			f.size[i] = 1
			support[i/64%words] = 1 << (i % 64)
		}
	}
	for _, root := range g.roots {
		walk(root)
	}
	slices.SortStableFunc(f.sequence, func(a, b int) int { return reach[a] - reach[b] })
	for k, i := range f.sequence {
		f.share = append(f.share, f.share[k]+float64(reach[i]*reach[i])*float64(reach[i]*len(g.vertices[i].inputs)))
	}
	return f
}

// An order lists the events and modules, each module just before all that is within it.
var orders = []func(f *features) []int{
	func(f *features) []int {
		return f.depthFirst(func(a, b int) int { return cmp.Or(f.parents[b]-f.parents[a], f.size[a]-f.size[b]) })
	},
	// Each of these is the best on some of the Aralia trees.
	focus{squarings: 1}.order,
	focus{squarings: 2, bulk: -0.5}.order,
	focus{squarings: 3}.order,
	focus{squarings: 1, bulk: 1}.order,
	func(f *features) []int {
		return f.depthFirst(func(a, b int) int { return cmp.Compare(f.leaves[b], f.leaves[a]) })
	},
}

func (f *features) depthFirst(compare func(a, b int) int) (order []int) {
	seen := make([]bool, len(f.vertices))
	var walk func(i int)
	walk = func(i int) {
		if seen[i] {
			return
		}
		seen[i] = true
		if f.vertices[i].module {
			order = append(order, i)
		}
		inputs := slices.Clone(f.vertices[i].inputs)
		slices.SortStableFunc(inputs, func(a, b literal) int { return compare(a.vertex(), b.vertex()) })
		for _, input := range inputs {
			walk(input.vertex())
		}
	}
	for _, root := range f.roots {
		walk(root)
	}
	return order
}

// focus is dynamic weight assignment (Minato 1990): a weight flows down from the top,
// the variable that gets most comes next, and the flow is found again without it.
// Here a gate draws more the nearer it is to having all its variables placed, which
// closes what is open before opening more, and keeps the diagram narrow.
type focus struct {
	// A gate draws (all its leaves / those left) squared so many times, times its leaves to the power bulk.
	squarings int
	bulk      float64
}

// Finding one order takes at most about so many steps; past that variables are placed several at a time.
const orderingSteps = 2e7

// flow is an order in the making.
type flow struct {
	focus
	*features
	order []int
	seen  []bool
	// By vertex: the weight that reaches it; its leaves that are left to place, and all of them;
	// how strongly it draws weight from its parent; and the part of that which is due to its bulk.
	weight, left, all, pull, mass []float64
}

func (o focus) order(f *features) []int {
	n := len(f.vertices)
	w := &flow{
		focus:    o,
		features: f,

		seen:   make([]bool, n),
		weight: make([]float64, n),
		left:   make([]float64, n),
		all:    make([]float64, n),
		pull:   make([]float64, n),
		mass:   make([]float64, n),
	}
	w.placeBelow(f.roots)
	return w.order
}

// placeBelow places the variables below some vertices.
func (w *flow) placeBelow(tops []int) {
	var gates, open []int
	var walk func(i int)
	walk = func(i int) {
		if w.seen[i] {
			return
		}
		w.seen[i] = true
		if w.vertices[i].module {
			open = append(open, i)
			w.left[i] = 1
			w.all[i] = 1
			w.pull[i] = 1
			return
		}
		for _, input := range w.vertices[i].inputs {
			walk(input.vertex())
		}
		gates = append(gates, i)
		w.mass[i] = math.Pow(w.leaves[i], w.bulk)
	}
	for _, top := range tops {
		walk(top)
	}
	for batch := 1 + int(float64(len(open))*float64(w.edges)/orderingSteps); len(open) > 0; {
		n := len(open)
		if gates != nil {
			n = min(batch, n)
			gates = w.pour(tops, gates, open)
			if n > 1 {
				slices.SortStableFunc(open, func(a, b int) int { return cmp.Compare(w.weight[b], w.weight[a]) })
			} else {
				best := slices.MaxFunc(open, func(a, b int) int { return cmp.Compare(w.weight[a], w.weight[b]) })
				copy(open[1:], open[:slices.Index(open, best)])
				open[0] = best
			}
		}
		for _, i := range open[:n] {
			inputs := make([]int, len(w.vertices[i].inputs))
			for k, input := range w.vertices[i].inputs {
				inputs[k] = input.vertex()
			}
			w.order = append(w.order, i)
			w.left[i] = 0
			w.pull[i] = 0
			w.placeBelow(inputs)
		}
		open = open[n:]
	}
}

// pour finds the weight of each open variable, and returns the gates that still have any.
func (w *flow) pour(tops, gates, open []int) []int {
	for _, i := range open {
		w.weight[i] = 0
	}
	gates = slices.DeleteFunc(gates, func(gate int) bool {
		left, all := 0.0, 0.0
		for _, input := range w.vertices[gate].inputs {
			left += w.left[input.vertex()]
			all += w.all[input.vertex()]
		}
		if all > 1e30 {
			left /= all
			all = 1
		}
		pull := min(all/left, 1e30)
		for range w.squarings {
			pull *= pull
		}
		w.weight[gate] = 0
		w.left[gate] = left
		w.all[gate] = all
		w.pull[gate] = min(left*1e300, 1) * pull * w.mass[gate]
		return left == 0
	})
	for _, top := range tops {
		w.weight[top] += w.pull[top]
	}
	for _, gate := range slices.Backward(gates) {
		pull := 1e-300
		for _, input := range w.vertices[gate].inputs {
			pull += w.pull[input.vertex()]
		}
		scale := w.weight[gate] / pull
		for _, input := range w.vertices[gate].inputs {
			w.weight[input.vertex()] += scale * w.pull[input.vertex()]
		}
	}
	return gates
}
