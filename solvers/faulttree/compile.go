package faulttree

import (
	"cmp"
	"context"
	"slices"

	"ramify/solvers/internal/bdd"
)

// attempt builds the diagram of a graph in one order of the variables.
type attempt struct {
	*graph
	*bdd.Builder
	// variables holds that of each event and module, and meanings is its inverse.
	variables []int
	meanings  []bdd.Meaning
	// functions holds each vertex as it is seen from above, once it is built.
	functions []bdd.Ref
	// done counts the vertices built, and doneBefore those before the last round of a race.
	done, doneBefore int
	// stalled counts the steps of the rounds since one in which a vertex was built.
	stalled int
}

func (g *graph) attempt(ctx context.Context, order []int, limit int) *attempt {
	n := len(g.vertices)
	a := &attempt{
		graph:     g,
		Builder:   bdd.NewBuilder(ctx, limit),
		variables: make([]int, n),
		meanings:  make([]bdd.Meaning, len(order)),
		functions: make([]bdd.Ref, n),
	}
	for variable, i := range order {
		a.variables[i] = variable
		a.meanings[variable].Event = i - 1
		if i > g.events {
			a.meanings[variable].Event = -1
		}
	}
	return a
}

func (a *attempt) function(l literal) bdd.Ref { return a.functions[l.vertex()] ^ bdd.Ref(l&1) }

// advance builds the vertices in sequence, until it is done or has outgrown its limit.
func (a *attempt) advance(sequence []int) bool {
	for ; a.done < len(sequence); a.done++ {
		i := sequence[a.done]
		v, f := &a.vertices[i], bdd.True
		if i > a.events {
			inputs := make([]bdd.Ref, len(v.inputs))
			for k, input := range v.inputs {
				inputs[k] = a.function(input)
			}
			if v.logic == Mesh {
				f = weave(a.Builder, v.mesh, inputs)
			} else {
				f = combine(a.Builder, v, inputs)
			}
		}
		a.functions[i] = a.named(i, f)
		if a.Err() != nil {
			return false
		}
	}
	return true
}

// named returns the variable of an event or of a module whose function is f, and for any other vertex f.
func (a *attempt) named(i int, f bdd.Ref) bdd.Ref {
	if i <= a.events || a.vertices[i].module && f > bdd.False {
		a.meanings[a.variables[i]].Module = f
		return a.Variable(a.variables[i])
	}
	return f
}

func combine(b *bdd.Builder, v *vertex, inputs []bdd.Ref) bdd.Ref {
	// From the bottom of the order upward, each step only adds nodes on top.
	slices.SortStableFunc(inputs, func(f, g bdd.Ref) int { return cmp.Compare(b.Top(g), b.Top(f)) })
	if v.logic == AtLeast {
		return atLeast(v.k, inputs, bdd.True, bdd.False, b.And, b.Or)
	}
	result := inputs[0]
	for _, input := range inputs[1:] {
		if v.logic == Xor {
			result = b.Xor(result, input)
		} else {
			result = b.And(result, input)
		}
	}
	return result
}

func atLeast[T any](k int, inputs []T, yes, no T, and, or func(f, g T) T) T {
	// reached[j] is true when at least j of the inputs so far are.
	reached := slices.Repeat([]T{no}, k+1)
	reached[0] = yes
	for i, input := range inputs {
		for j := min(k, i+1); j >= max(1, k-(len(inputs)-1-i)); j-- {
			reached[j] = or(reached[j], and(input, reached[j-1]))
		}
	}
	return reached[k]
}

// finish returns a diagram whose roots are the nodes of the tree.
func (a *attempt) finish() *bdd.Diagram {
	roots := make([]bdd.Ref, len(a.of))
	for node, l := range a.of {
		roots[node] = a.function(l)
	}
	return a.Finish(roots, a.events, a.meanings)
}
