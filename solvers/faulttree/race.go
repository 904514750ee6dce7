package faulttree

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/parallel"
	"ramify/solvers/internal/bdd"
)

// NodeLimit keeps a diagram and its evaluation within 2 GB.
const NodeLimit = 1 << 25

// TooLarge reports that a tree's decision diagram outgrew the limit on its nodes.
type TooLarge struct{ Limit int }

func (e *TooLarge) Error() string {
	return fmt.Sprintf("the decision diagram outgrew the limit of %s nodes; "+
		"a probability analysis gives proven bounds, or solve the gates below one at a time", figure.Count(e.Limit))
}

const (
	// Most trees need fewer steps than this in the first order, beside a few for each edge.
	firstSteps = 1 << 13
	// A race is given up after so many steps for each node allowed.
	stepsPerNode = 2
	// An attempt is ranked by its steps over the share of the work done, to a power. The leader is chosen with
	// much trust in that guess. It can be far out, so the second place goes by less.
	muchTrust   = 3
	littleTrust = 1.5
	// The guess misses a vertex that is far harder than it looks. So for the second place, the steps of rounds spent
	// on one vertex count so many times more.
	stallWeight = 6
	// A round takes an eighth of the leader's steps so far, and at most so many, so that a wrong choice costs little.
	maxRoundSteps = 1 << 20
	// Past so many nodes, the arrays that were outgrown are worth collecting at once.
	nodesWorthCollecting = 1 << 22
)

// compile returns the diagram of every node of a tree.
func (t *Tree) compile(ctx context.Context) (*bdd.Diagram, error) {
	limit := cmp.Or(t.NodeLimit, NodeLimit)
	g := newGraph(t)
	f := g.features()
	first := g.attempt(ctx, orders[0](f), limit)
	first.Resume(firstSteps + 4*f.edges)
	if !g.hasMesh && first.advance(f.sequence) {
		return first.finish(), nil
	}
	return cached(ctx, g.key(limit), func() (*bdd.Diagram, error) {
		if g.hasMesh {
			return f.compileMeshes(ctx, limit)
		}
		if winner := race(ctx, f, first, limit); winner != nil {
			return winner.finish(), nil
		}
		return nil, cmp.Or[error](ctx.Err(), &TooLarge{limit})
	})
}

// race builds the graph in several orders, whose sizes may differ by orders of magnitude.
// In each round the two that promise to finish soonest go on. It is judged by steps,
// not by the clock, so that a tree always has the same winner. It returns nil if none finishes.
func race(ctx context.Context, f *features, first *attempt, limit int) *attempt {
	field := make([]*attempt, len(orders))
	start := 2*firstSteps + 4*f.edges
	field[0] = first
	parallel.Each(len(field), func(i int) {
		if i > 0 {
			field[i] = f.attempt(ctx, orders[i](f), limit)
		}
		field[i].Resume(start)
		field[i].advance(f.sequence)
	})
	outlook := func(a *attempt, trust float64) float64 {
		if a.done == len(f.sequence) {
			return -1 / float64(a.Steps())
		}
		return float64(a.Steps()) * math.Pow(f.share[a.done]+1, -trust)
	}
	for spent := 0; ctx.Err() == nil; {
		slices.SortStableFunc(field, func(a, b *attempt) int {
			return cmp.Compare(outlook(a, muchTrust), outlook(b, muchTrust))
		})
		if field[0].done == len(f.sequence) {
			return field[0]
		}
		// All that are kept share the limit on nodes.
		size := 0
		field = slices.DeleteFunc(field, func(a *attempt) bool {
			size += a.Size()
			return a.Size() >= limit || size > limit/2 && size > a.Size()
		})
		if size > nodesWorthCollecting {
			runtime.GC() // The next arrays take the place of those outgrown.
		}
		if len(field) == 0 || spent > stepsPerNode*limit+len(orders)*start {
			break
		}

		slices.SortStableFunc(field[1:], func(a, b *attempt) int {
			return cmp.Compare(outlook(a, littleTrust)*a.stall(), outlook(b, littleTrust)*b.stall())
		})
		pair := field[:min(2, len(field))]
		stint := min(max(field[0].Steps()/8, start), maxRoundSteps)
		for _, a := range pair {
			a.Resume(a.Steps() + stint)
			a.doneBefore = a.done
		}
		parallel.Each(len(pair), func(i int) {
			if pair[i].advance(f.sequence) && i == 0 {
				pair[len(pair)-1].Halt()
			}
		})
		spent += stint * len(pair)
		for _, a := range pair {
			a.stalled += stint
			if a.done > a.doneBefore {
				a.stalled = 0
			}
		}
		if pair[0].done == len(f.sequence) {
			return pair[0]
		}
	}
	return nil
}

// stall is the factor by which the rounds spent on one vertex worsen the outlook of an attempt.
func (a *attempt) stall() float64 { return 1 + stallWeight*float64(a.stalled)/float64(a.Steps()+1) }
