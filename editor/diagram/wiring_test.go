package diagram

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"ramify/projects"
)

// stretches returns the level and upright parts of a connector. One that is dashed and names its gate has none.
func stretches(e *Edge) (all []Rect) {
	if e.route.(*connector).direct {
		return nil
	}
	points := e.route.trace(e, nil)
	for i := 1; i < len(points); i++ {
		all = append(all, Spanning(points[i-1], points[i]))
	}
	return all
}

func TestTheConnectorsOfTwoGatesNeverMerge(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 2))
		p := projects.New()
		m := &projects.Model{ID: "m", Kind: projects.FaultTree}
		const gates, nodes, columns = 5, 16, 8
		places := random.Perm(columns * 4)
		for i := range nodes {
			id := fmt.Sprint(i)
			if i < gates {
				inputs := []string{fmt.Sprint(3*i + 1), fmt.Sprint(3*i + 2), fmt.Sprint(3*i + 3)}
				m.Gates = append(m.Gates, projects.Gate{ID: id, Type: "or", Inputs: inputs})
			} else {
				m.Events = append(m.Events, projects.Event{ID: id})
			}
			at := []float64{float64(places[i]%columns) * columnPitch, float64(places[i]/columns) * rowPitch}
			p.SetLayout("m", append(p.Layout["m"], projects.Placement{ID: id, At: at}))
		}
		s := build(t, p, m)
		for _, e := range s.Edges {
			for _, f := range s.Edges {
				if e.Into != f.Into && touch(e, f) {
					t.Errorf("seed %d: %v merges with %v", seed, e.Key, f.Key)
				}
			}
		}
	}
}

// touch reports whether two connectors meet otherwise than by crossing.
func touch(e, f *Edge) bool {
	for _, a := range stretches(e) {
		for _, b := range stretches(f) {
			if _, crosses := crossing(a, b); a.Grown(1).Overlaps(b) && !crosses {
				return true
			}
		}
	}
	return false
}

func TestALongDescriptionMakesItsBoxTaller(t *testing.T) {
	long := projects.Remarks{Label: strings.Repeat("The brake does not apply. ", 8)}
	m := &projects.Model{
		ID:     "m",
		Kind:   projects.FaultTree,
		Gates:  []projects.Gate{{ID: "G", Type: "or", Inputs: []string{"A", "B"}, Remarks: long}},
		Events: []projects.Event{{ID: "A", Remarks: long}, {ID: "B"}},
	}
	s := build(t, projects.New(), m)
	checkClear(t, "long descriptions", s)
	if a, b := s.Node(Key{ID: "A"}).Body().Size().Y, s.Node(Key{ID: "B"}).Body().Size().Y; a < b+50 {
		t.Errorf("the boxes are %v and %v high", a, b)
	}
}

func TestAnArcGoesRoundANodeInItsWay(t *testing.T) {
	p := projects.New()
	m := &projects.Model{
		ID:          "m",
		Kind:        projects.PetriNet,
		Places:      []projects.Place{{ID: "from"}, {ID: "between"}},
		Transitions: []projects.Transition{{ID: "to", Delay: "exponential(1)"}},
		Arcs:        []projects.Arc{{From: "from", To: "to"}},
	}
	for i, id := range []string{"from", "between", "to"} {
		p.SetLayout("m", append(p.Layout["m"], projects.Placement{ID: id, At: []float64{float64(120 * i), 0}}))
	}
	checkClear(t, "three in a row", build(t, p, m))
}
