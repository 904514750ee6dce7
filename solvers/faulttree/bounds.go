package faulttree

import (
	"cmp"
	"context"
	"math"
	"slices"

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
	order    []int
	gap      float64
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
func (f *features) bound(ctx context.Context, order []int, chances []bdd.Chance, top literal, floor float64, budget int) *bounding {
	b := &bounding{attempt: f.attempt(ctx, order, NodeLimit), brackets: make([]bracket, len(f.vertices)), order: order, gap: math.Inf(1)}
	b.pruner = &bdd.Pruner{Builder: b.Builder, Variables: make([]bdd.Chance, len(order)), Floor: floor}
	b.Resume(budget)
	for _, i := range f.sequence {
		var own bracket
		if i > f.events {
			own = b.combine(&f.vertices[i])
		}
		// A module that is not exact stays a pair of functions.
		if own.below == own.above && f.vertices[i].module {
			if b.pruner.Variables[b.variables[i]] = b.pruner.Chance(own.below); i <= f.events {
				b.pruner.Variables[b.variables[i]] = chances[i-1]
			}
			own.below = b.named(i, own.below)
			own.above = own.below
		}
		if b.brackets[i] = own; b.Err() != nil {
			return &bounding{gap: b.gap}
		}
	}
	b.gap = b.pruner.Chance(b.at(top).above).True - b.pruner.Chance(b.at(top).below).True
	return b
}

// Bounds returns solvers of two trees, one whose nodes each imply that of the given
// tree and one whose nodes it implies, for a tree that is TooLarge. They hold for any
// probabilities, and are made tight for the top at time t.
func Bounds(ctx context.Context, tree *Tree, scope *expr.Scope, top int, t float64) (lower, upper *Solver, err error) {
	s := newSolver(ctx, tree, scope, nil)
	if err := s.loadMeans(t); err != nil {
		return nil, nil, err
	}
	f := newGraph(tree).features()
	budget, floor := cmp.Or(tree.NodeLimit, NodeLimit)/2, 1e-5
	tries := make([]*bounding, len(orders))
	byGap := func(a, b *bounding) int { return cmp.Compare(a.gap, b.gap) }
	for ; tries[0] == nil || tries[0].attempt == nil; floor *= 100 {
		onAllCores(len(tries), func(i int) {
			allowed := budget / 8
			if floor > 1 {
				allowed = math.MaxInt // Each pair is left out at once.
			}
			tries[i] = f.bound(ctx, orders[i](f), s.chances, f.of[top], floor, allowed)
		})
		if slices.SortStableFunc(tries, byGap); ctx.Err() != nil || floor > 1 && tries[0].attempt == nil {
			return nil, nil, cmp.Or[error](ctx.Err(), &TooLarge{NodeLimit})
		}
	}
	// The two best orders go on with lower floors, while the next is likely to fit.
	best := tries[0]
	tries = slices.DeleteFunc(tries[:2:2], func(b *bounding) bool { return b.attempt == nil })
	for spent := 0; len(tries) > 0 && best.gap > 0 && spent < 2*budget && tries[0].pruner.Floor > 1e-250; {
		progress.Report(ctx, float64(spent)/float64(2*budget))
		onAllCores(len(tries), func(i int) {
			tries[i] = f.bound(ctx, tries[i].order, s.chances, f.of[top], tries[i].pruner.Floor/10, budget)
		})
		if slices.SortStableFunc(tries, byGap); tries[0].gap <= best.gap {
			best, spent = tries[0], spent+tries[0].Steps()
		}
		tries = slices.DeleteFunc(tries, func(b *bounding) bool { return b.attempt == nil || b.Steps() > budget*2/3 })
	}
	var roots []bdd.Ref
	var below, above []int
	for node, l := range f.of {
		roots, below, above = append(roots, best.at(l).below, best.at(l).above), append(below, 2*node), append(above, 2*node+1)
	}
	both := best.Finish(roots, f.events, best.meanings)
	return newSolver(ctx, tree, scope, both.Part(below)), newSolver(ctx, tree, scope, both.Part(above)), ctx.Err()
}
