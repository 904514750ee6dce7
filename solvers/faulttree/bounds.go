package faulttree

import (
	"cmp"
	"context"
	"math"
	"runtime/debug"
	"slices"

	"ramify/internal/parallel"

	"ramify/internal/progress"
	"ramify/solvers/expr"
	"ramify/solvers/internal/bdd"
)

// bracket is a function that implies the true one, and one that it implies.
type bracket struct {
	below, above bdd.Ref
}

func (b bracket) not() bracket { return bracket{b.above.Not(), b.below.Not()} }

// bounding builds a bracket for each vertex, in one order and at one floor.
type bounding struct {
	*attempt
	pruner   *bdd.Pruner
	brackets []bracket
}

// bounded is what is kept of that.
type bounded struct {
	order []int
	// low is the sum of the lower bounds on the tops, and gap what the upper ones add to it.
	floor, low, gap float64
	// diagram has, for each node of the tree, the function below and the one above.
	diagram *bdd.Diagram
	steps   int
}

func (b *bounding) and(f, g bracket) bracket {
	below, exact := b.pruner.Near(f.below, g.below, false)
	if exact && f.below == f.above && g.below == g.above {
		return bracket{below, below}
	}
	above, _ := b.pruner.Near(f.above, g.above, true)
	return bracket{below, above}
}

func (b *bounding) or(f, g bracket) bracket { return b.and(f.not(), g.not()).not() }

func (b *bounding) at(l literal) bracket {
	if l&1 == 1 {
		return b.brackets[l.vertex()].not()
	}
	return b.brackets[l.vertex()]
}

func (b *bounding) combine(v *vertex) bracket {
	var inputs []bracket
	for _, input := range v.inputs {
		inputs = append(inputs, b.at(input))
	}
	slices.SortStableFunc(inputs, func(f, g bracket) int { return cmp.Compare(b.Top(g.above), b.Top(f.above)) })
	switch v.logic {
	case AtLeast:
		return atLeast(v.k, inputs, bracket{bdd.True, bdd.True}, bracket{bdd.False, bdd.False}, b.and, b.or)
	case Xor:
		return b.or(b.and(inputs[0], inputs[1].not()), b.and(inputs[0].not(), inputs[1]))
	}
	for _, input := range inputs[1:] {
		inputs[0] = b.and(inputs[0], input)
	}
	return inputs[0]
}

// bound has an infinite gap if it outgrows its budget of steps.
func (f *features) bound(
	ctx context.Context, order []int, chances []bdd.Chance, tops []int, floor float64, budget int,
) bounded {
	b := &bounding{attempt: f.attempt(ctx, order, NodeLimit), brackets: make([]bracket, len(f.vertices))}
	b.pruner = &bdd.Pruner{Builder: b.Builder, Variables: make([]bdd.Chance, len(order)), Floor: floor}
	b.Resume(budget)
	for _, i := range f.sequence {
		var own bracket
		if i > f.events {
			own = b.combine(&f.vertices[i])
		}
		// A module that is not exact stays a pair of functions.
		if own.below == own.above && f.vertices[i].module {
			b.pruner.Variables[b.variables[i]] = b.pruner.Chance(own.below)
			if i <= f.events {
				b.pruner.Variables[b.variables[i]] = chances[i-1]
			}
			own.below = b.named(i, own.below)
			own.above = own.below
		}
		b.brackets[i] = own
		if b.Err() != nil {
			return bounded{gap: math.Inf(1)}
		}
	}
	var roots []bdd.Ref
	for _, l := range f.of {
		roots = append(roots, b.at(l).below, b.at(l).above)
	}
	low, gap := 0.0, 0.0
	for _, top := range tops {
		own := b.at(f.of[top])
		low += b.pruner.Chance(own.below).True
		gap += b.pruner.Chance(own.above).True - b.pruner.Chance(own.below).True
	}
	return bounded{
		order:   order,
		floor:   floor,
		low:     low,
		gap:     gap,
		diagram: b.Finish(roots, f.events, b.meanings),
		steps:   b.Steps(),
	}
}

// The floor is the error that leaving out one node may cause. The first try is coarse enough for any of the
// Aralia trees, and a floor below the least would underflow when it is multiplied.
const firstFloor, leastFloor = 1e-5, 1e-250

// Bounds returns solvers of two trees, one whose nodes each imply that of the given
// tree and one whose nodes it implies, for a tree that is TooLarge. They hold for any
// probabilities, and are made tight for the top at time t.
func Bounds(ctx context.Context, tree *Tree, scope *expr.Scope, top int, t float64) (lower, upper *Solver, err error) {
	return BoundsOnAll(ctx, tree, scope, []int{top}, t)
}

// BoundsOnAll is Bounds, made tight for the sum of several nodes.
func BoundsOnAll(
	ctx context.Context, tree *Tree, scope *expr.Scope, tops []int, t float64,
) (lower, upper *Solver, err error) {
	s := newSolver(ctx, tree, scope, nil)
	if err := s.loadMeans(t); err != nil {
		return nil, nil, err
	}
	f := newGraph(tree).features()
	if f.hasMesh {
		return nil, nil, errMeshTooLarge
	}
	debug.FreeOSMemory()
	budget := cmp.Or(tree.NodeLimit, NodeLimit) / 3
	floor := firstFloor
	tries := make([]bounded, len(orders))
	byGap := func(a, b bounded) int { return cmp.Compare(a.gap, b.gap) }
	for ; tries[0].diagram == nil; floor *= 100 {
		parallel.Each(len(tries), func(i int) {
			allowed := budget / 8
			if floor > 1 {
				allowed = math.MaxInt // Each pair is left out at once.
			}
			tries[i] = f.bound(ctx, orders[i](f), s.chances, tops, floor, allowed)
		})
		slices.SortStableFunc(tries, byGap)
		if ctx.Err() != nil || floor > 1 && tries[0].diagram == nil {
			return nil, nil, cmp.Or[error](ctx.Err(), &TooLarge{NodeLimit})
		}
	}
	// The two best orders go on with lower floors, while the next is likely to fit.
	best := tries[0]
	tries = slices.DeleteFunc(tries[:2:2], func(b bounded) bool { return b.diagram == nil })
	for spent := 0; len(tries) > 0 && best.gap > 0 && spent < 2*budget && tries[0].floor > leastFloor; {
		progress.Narrowed(ctx, best.low, best.low+best.gap)
		progress.Report(ctx, float64(spent)/float64(2*budget))
		debug.FreeOSMemory()
		parallel.Each(len(tries), func(i int) {
			tries[i] = f.bound(ctx, tries[i].order, s.chances, tops, tries[i].floor/10, budget)
		})
		slices.SortStableFunc(tries, byGap)
		if tries[0].gap <= best.gap {
			best = tries[0]
			spent += tries[0].steps
		}
		tries = slices.DeleteFunc(tries, func(b bounded) bool { return b.diagram == nil || b.steps > budget*2/3 })
	}
	var below, above []int
	for node := range f.of {
		below = append(below, 2*node)
		above = append(above, 2*node+1)
	}
	lower = newSolver(ctx, tree, scope, best.diagram.Part(below))
	upper = newSolver(ctx, tree, scope, best.diagram.Part(above))
	return lower, upper, ctx.Err()
}
