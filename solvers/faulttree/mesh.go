package faulttree

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"ramify/solvers/internal/bdd"
	"ramify/solvers/network"
)

var errMeshTooLarge = errors.New("the block diagram has a mesh that is too wide to be solved, with too many links " +
	"across it at some place; put one block for a group of blocks, or make some links one-way")

// mesh is a network, with its decisions once it has been swept.
type mesh struct {
	network *network.Network
	levels  []network.Level
}

// compileMeshes builds a graph that has some. The order of each sweep is the only good one for its inputs,
// so there is no race.
func (f *features) compileMeshes(ctx context.Context, limit int) (*bdd.Diagram, error) {
	decisions := 0
	for _, v := range f.vertices {
		if v.mesh == nil {
			continue
		}
		var err error
		v.mesh.levels, err = v.mesh.network.Sweep(ctx, limit-decisions)
		if err != nil {
			return nil, cmp.Or(ctx.Err(), errMeshTooLarge)
		}
		for _, level := range v.mesh.levels {
			decisions += len(level.Decisions)
		}
	}
	a := f.attempt(ctx, f.sweepOrder(), limit)
	a.Reserve(decisions)
	a.Resume(stepsPerNode * limit)
	if !a.advance(f.sequence) {
		return nil, cmp.Or(ctx.Err(), errMeshTooLarge)
	}
	return a.finish(), nil
}

// sweepOrder is depth first, with the inputs of each gate as they are listed, but for the meshes first.
func (f *features) sweepOrder() []int {
	rank := make([]int, len(f.vertices))
	for _, i := range f.sequence {
		if f.vertices[i].mesh != nil {
			rank[i] = -1
		}
		for _, input := range f.vertices[i].inputs {
			rank[i] = min(rank[i], rank[input.vertex()])
		}
	}
	slices.SortStableFunc(f.roots, func(a, b int) int { return rank[a] - rank[b] })
	return f.depthFirst(func(a, b int) int { return rank[a] - rank[b] })
}

// weave returns the function of a mesh from those of its inputs, from the last level up.
func weave(b *bdd.Builder, m *mesh, inputs []bdd.Ref) bdd.Ref {
	var own, below []bdd.Ref
	function := func(o network.Outcome) bdd.Ref {
		switch o {
		case network.Reaches:
			return bdd.False
		case network.Fails:
			return bdd.True
		}
		return below[o]
	}
	for _, level := range slices.Backward(m.levels) {
		own = own[:0]
		for _, decision := range level.Decisions {
			f := function(decision[0])
			if level.Input != network.NoInput {
				f = b.Choose(inputs[level.Input], function(decision[1]), f)
			}
			own = append(own, f)
		}
		own, below = below, own
	}
	return below[0]
}
