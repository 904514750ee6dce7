package diagram

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"ramify/projects"
	"ramify/projects/examples"
)

// checkClear fails if symbols overlap, or an edge runs through one that it does not join.
func checkClear(t *testing.T, name string, s *Scene) {
	t.Helper()
	for i, n := range s.Nodes {
		for _, other := range s.Nodes[:i] {
			// The parts of an event tree touch.
			if n.Body().Overlaps(other.Body()) && (!s.Automatic || n.Body().Grown(-1).Overlaps(other.Body())) {
				t.Errorf("%s: %v overlaps %v", name, n.Key, other.Key)
			}
		}
	}
	var labels []Rect
	for _, n := range s.Nodes {
		if shape, ok := n.shape.(*netShape); ok {
			box := shape.caption.moved(n.At)
			if slices.ContainsFunc(labels, box.Overlaps) || slices.ContainsFunc(s.Nodes, func(other *Node) bool {
				return other != n && other.Body().Overlaps(box)
			}) {
				t.Errorf("%s: the caption of %s overlaps something", name, n.ID)
			}
			labels = append(labels, box)
		}
	}
	for _, e := range s.Edges {
		points := e.route.trace(e, nil)
		if box, labelled := e.route.words(e); labelled {
			if slices.ContainsFunc(labels, box.Overlaps) || slices.ContainsFunc(s.Nodes, func(n *Node) bool {
				return n.Body().Overlaps(box)
			}) {
				t.Errorf("%s: the label of %s overlaps something", name, e.Name)
			}
			labels = append(labels, box)
		}
		for i := range 20 * (len(points) - 1) {
			a, b := points[i/20], points[i/20+1]
			n := s.NodeAt(a.Add(b.Sub(a).Scale(float64(i%20)/20)), 0)
			if n != nil && n != e.From && n != e.Into {
				t.Errorf("%s: %v runs through %v", name, e.Key, n.Key)
				break
			}
		}
	}
}

func build(t *testing.T, p *projects.Project, m *projects.Model) *Scene {
	t.Helper()
	s, err := Build(p, m, false)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestExamplesAreClear(t *testing.T) {
	for _, e := range examples.All() {
		p, _, _ := examples.Open(examples.Prefix + e.Name)
		for range 2 {
			for _, m := range p.Models {
				checkClear(t, e.Name+" "+m.ID, build(t, p, &m))
			}
			p.Layout = nil
		}
	}
}

func TestAnyGraphIsDrawnWholeAndStaysPutWhenFrozen(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		m := &projects.Model{ID: "m", Kind: projects.FaultTree}
		links := 0
		for i := range 12 {
			g := projects.Gate{ID: fmt.Sprint(i), Type: "or"}
			for _, input := range random.Perm(26)[:random.IntN(4)] { // with cycles and undefined names
				g.Inputs = append(g.Inputs, fmt.Sprint(input))
				links++
			}
			m.Gates = append(m.Gates, g)
			m.Events = append(m.Events, projects.Event{ID: fmt.Sprint(12 + i)})
		}
		p := projects.New()
		s := build(t, p, m)
		checkClear(t, fmt.Sprint("seed ", seed), s)
		for _, id := range m.NodeIDs() {
			if s.Node(Key{ID: id}) == nil || len(s.Edges) != links {
				t.Fatalf("seed %d: %s or a link is not drawn", seed, id)
			}
		}
		p.SetLayout("m", s.Freeze(nil))
		frozen := build(t, p, m)
		for _, n := range s.Nodes {
			if other := frozen.Node(n.Key); other == nil || other.At != n.At {
				t.Errorf("seed %d: %v moved", seed, n.Key)
			}
		}
	}
}

func TestLinesWithRepairsAndLoopsAreClear(t *testing.T) {
	for n := 2; n < 10; n++ {
		m := &projects.Model{ID: "m", Kind: projects.Markov, States: []projects.State{{ID: "0", Initial: "1"}}}
		link := func(from, to int) {
			m.Transitions = append(m.Transitions, projects.Transition{
				From: fmt.Sprint(from),
				To:   fmt.Sprint(to),
				Rate: "2 * rate",
			})
		}
		for i := 1; i < n; i++ {
			m.States = append(m.States, projects.State{ID: fmt.Sprint(i)})
			link(i-1, i)
			link(i, i-1)
		}
		link(n-1, 0)
		link(1, 1)
		checkClear(t, fmt.Sprint(n, " states"), build(t, projects.New(), m))
	}
}
