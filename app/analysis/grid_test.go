package analysis

import (
	"fmt"
	"testing"

	"ramify/internal/element"
	"ramify/projects"
)

// gridOf has blocks with two-way links. In leads to the first column, and the last leads to out.
func gridOf(size int, law projects.Value) *projects.Project {
	m := projects.Model{ID: "grid", Kind: projects.BlockDiagram}
	name := func(row, column int) string { return fmt.Sprintf("B%d_%d", row, column) }
	for row := range size {
		m.Links = append(m.Links, element.Connection{From: element.In, To: name(row, 0)},
			element.Connection{From: name(row, size-1), To: element.Out})
		for column := range size {
			own := name(row, column)
			m.Blocks = append(m.Blocks, projects.Event{ID: own, Law: law})
			if row > 0 {
				m.Links = append(m.Links, element.Connection{From: name(row-1, column), To: own, Both: true})
			}
			if column > 0 {
				m.Links = append(m.Links, element.Connection{From: name(row, column-1), To: own, Both: true})
			}
		}
	}
	p := projects.New()
	p.Models = []projects.Model{m}
	return p
}

func BenchmarkGridOfTwoWayLinks(b *testing.B) {
	p := gridOf(10, "exponential(1e-4)")
	for b.Loop() {
		_, err := Run(b.Context(), p, &projects.Analysis{ID: "p", Kind: "probability", Model: "grid", Time: "1000"})
		if err != nil {
			b.Fatal(err)
		}
	}
}
