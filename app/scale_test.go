package app

import (
	"fmt"
	"path/filepath"
	"testing"

	"ramify/app/analysis"
	"ramify/app/internal/document"
	"ramify/editor/diagram"
	"ramify/projects"
)

// sized returns a model of about n nodes.
func sized(shape string, n int) *projects.Project {
	p := projects.New()
	m := projects.Model{ID: "m", Kind: projects.FaultTree}
	name := func(i int) string { return fmt.Sprint("n", i) }
	for i := range n {
		switch shape {
		case "tree":
			if 3*i+3 < n {
				m.Gates = append(m.Gates, projects.Gate{
					ID:     name(i),
					Type:   []string{"or", "or", "and"}[i%3],
					Inputs: []string{name(3*i + 1), name(3*i + 2), name(3*i + 3)},
				})
			} else {
				m.Events = append(m.Events, projects.Event{ID: name(i), Law: "probability(1e-4)"})
			}
		case "deep":
			m.Gates = append(m.Gates, projects.Gate{
				ID:     name(i),
				Type:   "or",
				Inputs: []string{name(n + i), name(i + 1)}[:min(2, n-i)],
			})
			m.Events = append(m.Events, projects.Event{ID: name(n + i), Law: "probability(1e-6)"})
		case "chain":
			m.Kind, m.States = projects.Markov, append(m.States, projects.State{
				ID:      name(i),
				Initial: map[int]projects.Value{0: "1"}[i],
				Down:    i == n-1,
			})
			m.Transitions = append(m.Transitions, projects.Transition{From: name(i), To: name((i + 1) % n), Rate: "1"})
		case "net":
			m.Kind, m.Arcs = projects.PetriNet, append(m.Arcs, projects.Arc{From: name(i), To: name((i + 1) % n)})
			if i%2 == 0 {
				m.Places = append(m.Places, projects.Place{ID: name(i), Tokens: map[int]projects.Value{0: "1"}[i]})
			} else {
				m.Transitions = append(m.Transitions, projects.Transition{ID: name(i), Delay: "exponential(1)"})
			}
		}
	}
	p.Models = []projects.Model{m}
	return p
}

func TestAChainOfGatesTenThousandDeep(t *testing.T) {
	p := sized("deep", 10_000)
	for _, kind := range []string{"probability", "cut-sets"} {
		results, err := analysis.Run(t.Context(), p, &projects.Analysis{Kind: kind, Model: "m"})
		if err != nil || results[0].Values[0].Number != 10_000 &&
			fmt.Sprintf("%.9f", results[0].Values[0].Number) != "0.009950171" {
			t.Fatal(kind, err, results[0].Values)
		}
	}
	if scene, _ := diagram.Build(p, &p.Models[0], false); len(scene.Nodes) != 20_000 {
		t.Errorf("%d nodes are drawn", len(scene.Nodes))
	}
}

func BenchmarkScale(b *testing.B) {
	for _, shape := range []string{"tree", "deep", "chain", "net"} {
		for _, n := range []int{1000, 10_000} {
			d := document.New(sized(shape, n), "", nil)
			path := filepath.Join(b.TempDir(), "p.ramify")
			for _, work := range []struct {
				name string
				do   func() error
			}{
				{"save", func() error { d.Bytes = nil; return d.Save(path) }},
				{"open", func() error {
					opened, err := document.Open(path)
					analysis.Check(opened.Project)
					return err
				}},
				{"layout", func() error {
					_, err := diagram.Build(d.Project, &d.Project.Models[0], false)
					return err
				}},
				{"edit+undo", func() error {
					_, err := d.Edit(document.Step{}, document.Place{}, func(p *projects.Project) error {
						return p.RenameNode("m", "n5", "other")
					})
					d.Undo(document.Place{})
					return err
				}},
			} {
				b.Run(fmt.Sprint(shape, "/", work.name, "/", n), func(b *testing.B) {
					for b.Loop() {
						if err := work.do(); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		}
	}
}
