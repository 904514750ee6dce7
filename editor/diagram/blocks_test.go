package diagram

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"ramify/internal/blocks"
	"ramify/internal/element"
	"ramify/projects"
)

// grown returns a diagram in which each block has been put in series or in parallel with an earlier one.
func grown(random *rand.Rand, size int) (*projects.Project, blocks.Diagram) {
	p := projects.New()
	p.Models = []projects.Model{{
		ID: "m", Kind: projects.BlockDiagram, Blocks: []projects.Event{{ID: "B0"}},
		Links: []element.Connection{{From: element.In, To: "B0"}, {From: "B0", To: element.Out}},
	}}
	d := blocks.Of(p, "m")
	for i := 1; i < size; i++ {
		id, other := fmt.Sprint("B", i), d.Blocks[random.IntN(i)].ID
		d.Blocks = append(d.Blocks, projects.Event{ID: id})
		if random.IntN(2) == 0 {
			_ = d.After(id, other)
		} else {
			_ = d.InParallel(id, []string{other})
		}
	}
	return p, d
}

func TestBlocksInSeriesAndInParallelAreJoinedByBusesThatNeverMeet(t *testing.T) {
	for seed := range uint64(400) {
		p, d := grown(rand.New(rand.NewPCG(seed, 1)), 2+int(seed%20))
		s := build(t, p, d.Model)
		checkClear(t, fmt.Sprint("seed ", seed), s)
		bundles := bundlesOf(s)
		for i, b := range bundles {
			for _, e := range b.links {
				if form := e.route.(*blockLink).form; form != busAtEnd && form != busAtStart {
					t.Fatalf("seed %d: %s has the form %d", seed, e.Name, form)
				}
				for _, other := range bundles[:i] {
					if touched := firstTouched(e, other.links); touched != nil {
						t.Fatalf("seed %d: %s meets %s", seed, e.Name, touched.Name)
					}
				}
			}
		}
	}
}

func firstTouched(e *Edge, others []*Edge) *Edge {
	own := e.route.trace(e, nil)
	for _, other := range others {
		points := other.route.trace(other, nil)
		for i := range (len(own) - 1) * (len(points) - 1) {
			a, b := i%(len(own)-1), i/(len(own)-1)
			if Spanning(own[a], own[a+1]).Overlaps(Spanning(points[b], points[b+1])) {
				return other
			}
		}
	}
	return nil
}

func TestAnyLinksAreDrawnClearOfTheBlocks(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 2))
		p, d := grown(random, 3+int(seed%8))
		for range 3 {
			_, _ = d.Link(d.Blocks[random.IntN(len(d.Blocks))].ID, d.Blocks[random.IntN(len(d.Blocks))].ID)
		}
		checkClear(t, fmt.Sprint("seed ", seed), build(t, p, d.Model))
	}
}
