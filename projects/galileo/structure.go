package galileo

import (
	"fmt"
	"slices"
	"strings"

	"ramify/internal/suggest"
	"ramify/projects"
)

// structure tells what lies below the nodes of a tree.
type structure struct {
	gates  map[string]*projects.Gate
	events map[string]*projects.Event
}

func (r *reader) structure() structure {
	s := structure{map[string]*projects.Gate{}, map[string]*projects.Event{}}
	for i, g := range r.model.Gates {
		s.gates[g.ID] = &r.model.Gates[i]
	}
	for i, e := range r.model.Events {
		s.events[e.ID] = &r.model.Events[i]
	}
	return s
}

// below marks some nodes and all that feeds them. With primaries set it does not go down into spares.
func (s structure) below(primaries bool, nodes ...string) map[string]bool {
	found := map[string]bool{}
	for queue := slices.Clone(nodes); len(queue) > 0; queue = queue[1:] {
		g := s.gates[queue[0]]
		switch {
		case found[queue[0]] || g != nil && g.Constrains():
			continue
		case g != nil && g.Type == "spare" && primaries:
			queue = append(queue, g.Inputs[:min(len(g.Inputs), 1)]...)
		case g != nil:
			queue = append(queue, g.Inputs...)
		}
		found[queue[0]] = true
	}
	return found
}

func (s structure) hasLaw(nodes map[string]bool, law string) bool {
	for id := range nodes {
		if e := s.events[id]; e != nil && strings.HasPrefix(string(e.Law), law+"(") {
			return true
		}
	}
	return false
}

// chill gives a dormancy of 0 to the events below a cold spare that have none.
func (r *reader) chill() {
	cold := r.structure().below(false, r.cold...)
	for i, e := range r.model.Events {
		if cold[e.ID] && r.bare[e.ID] {
			r.model.Events[i].Dormancy = "0"
		}
	}
}

// settleIdleDormancies removes those that cannot act and that the law could not take.
func (r *reader) settleIdleDormancies() {
	spares := r.structure().below(false, r.spares()...)
	for i, e := range r.model.Events {
		if !spares[e.ID] && strings.HasPrefix(string(e.Law), "weibull(") {
			r.model.Events[i].Dormancy = ""
		}
	}
}

func (r *reader) spares() (spares []string) {
	for _, g := range r.model.Gates {
		if g.Type == "spare" && len(g.Inputs) > 0 {
			spares = append(spares, g.Inputs[1:]...)
		}
	}
	return spares
}

// checkExclusive refuses an exclusive priority gate unless it equals the inclusive one, which it does
// if no two of its inputs can fail at the same instant.
func (s structure) checkExclusive(id string) error {
	seen := map[string]bool{}
	atStart := 0
	tie := fmt.Errorf("its inputs may fail at the same instant, and only inclusive priority gates are solved; "+
		"write %s if a tie may pass", s.gates[id].Type)
	for _, input := range s.gates[id].Inputs {
		nodes := s.below(false, input)
		for node := range nodes {
			if seen[node] {
				return tie
			}
			seen[node] = true
		}
		if s.hasLaw(nodes, "probability") {
			atStart++
		}
	}
	if atStart > 1 {
		return tie
	}
	return nil
}

// forceGates lets a dependency fail a gate. The gate becomes an Or of what it was and of an event that
// nothing else can fail, and the dependency fails that event.
func (r *reader) forceGates() error {
	s := r.structure()
	names := projects.NewNamer(r.model.NodeIDs())
	forced := map[string]string{}
	repairs := s.hasLaw(s.below(false, r.model.EventIDs()...), "repairable")
	var gates []projects.Gate
	var events []projects.Event
	for _, dependency := range r.model.Gates {
		for i := 1; i < len(dependency.Inputs) && dependency.Type == "fdep"; i++ {
			g := s.gates[dependency.Inputs[i]]
			if g == nil || g.Constrains() {
				continue
			}
			if repairs {
				return fmt.Errorf("%d: %q: it fails the gate %q, and with repairs nothing says when that works again; "+
					"list the gate's events in its place", r.lines[dependency.ID], dependency.ID, g.ID)
			}
			if forced[g.ID] == "" {
				id := g.ID
				own := names.Fresh(g.ID + "_itself")
				forced[id] = names.Fresh(id + "_forced")
				events = append(events, projects.Event{
					ID:      forced[id],
					Law:     "exponential(0)",
					Remarks: projects.Remarks{Label: id + " is failed by a dependency"},
				})
				gates = append(gates, projects.Gate{ID: id, Type: "or", Inputs: []string{own, forced[id]}})
				r.note("a dependency fails the gate %s, so that is now an OR of %s, which is the gate as written, "+
					"and the event %s", id, own, forced[id])
			}
			dependency.Inputs[i] = forced[g.ID]
		}
	}
	// The gate as written keeps its place in the list, which decides who is served first.
	for _, g := range gates {
		s.gates[g.ID].ID = g.Inputs[0]
	}
	r.model.Gates = append(r.model.Gates, gates...)
	r.model.Events = append(r.model.Events, events...)
	return nil
}

// noteOtherReadings warns of what Storm would solve differently.
func (r *reader) noteOtherReadings() {
	s := r.structure()
	inUse := s.below(true, r.model.Top)
	dormant := s.below(false, r.spares()...)
	var both, unsaid []string
	for _, e := range r.model.Events {
		if dormant[e.ID] && inUse[e.ID] && e.Dormancy != "" && e.Dormancy != "1" {
			both = append(both, e.ID)
		}
		if r.bare[e.ID] && e.Dormancy == "0" {
			unsaid = append(unsaid, e.ID)
		}
	}
	if both != nil {
		r.note("%s: in a spare, and also feeding the top in another way. "+
			"Ramify keeps such an event dormant until the spare is "+
			"claimed, and Storm has it active from the start or refuses the tree; set dorm=1 if it is in use",
			suggest.List(both))
	}
	if unsaid != nil {
		r.note("%s: under a csp with no dorm, so taken as cold. Storm does not tell csp from wsp; "+
			"write dorm=0 to have both tools agree", suggest.List(unsaid))
	}
}
