package projects

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
)

// addLink copies a linked chain or net into a tree's net, and writes the conditions of its events.
func (b *treeNet) addLink(link *dynamic.Link) {
	m := b.project.Model(link.Name)
	names := map[string]string{}
	for _, id := range m.NodeIDs() {
		names[id] = b.fresh(m.ID + "_" + id)
	}
	before := len(b.layout)
	if m.Kind == PetriNet {
		b.copyNet(m, names)
	} else {
		b.copyChain(m, names)
	}
	b.arrangeLink(b.layout[before:])
	for event, trait := range b.Traits {
		if trait.Link != link {
			continue
		}
		if condition := link.Conditions[trait.Condition]; m.Kind == PetriNet {
			b.conditions[event] = expr.Rename(condition[0], placesAmong(m, names)) + " ? 1 : 0"
		} else {
			b.conditions[event] = strings.Join(column(condition, func(state string) string { return names[state] }),
				" || ")
		}
	}
}

func placesAmong(m *Model, names map[string]string) map[string]string {
	places := map[string]string{}
	for _, place := range m.Places {
		places[place.ID] = names[place.ID]
	}
	return places
}

// arrangeLink puts the places of a link in one row, and its transitions in a row below.
func (b *treeNet) arrangeLink(layout []Placement) {
	var rows [2][]*Placement
	for i := range layout {
		row := map[bool]int{true: 1}[b.Place(layout[i].ID) == nil]
		rows[row] = append(rows[row], &layout[i])
	}
	width := 170 * float64(max(len(rows[0]), len(rows[1])))
	for row, placements := range rows {
		for i, at := range placements {
			at.At = []float64{
				10 * math.Round((float64(i)+0.5)/float64(len(placements))*width/10),
				(b.row + 1.3*float64(row)) * cellHeight,
			}
			at.Turn = 90 * row
			at.At[1] = 10 * math.Round(at.At[1]/10)
		}
	}
	b.row += 3
}

func (b *treeNet) copyNet(m *Model, names map[string]string) {
	places := placesAmong(m, names)
	for _, place := range m.Places {
		b.place(names[place.ID], 0, 0, place.Tokens)
		b.Places[len(b.Places)-1].Capacity = place.Capacity
	}
	for _, t := range m.Transitions {
		renameIn(places, &t.Weight, &t.Priority, &t.Guard, &t.Update)
		if t.Delay != "immediate" {
			renameIn(places, &t.Delay)
		}
		if name, _ := t.Delay.Call(); name != "exponential" {
			t.Priority = Value(strings.TrimSuffix(fmt.Sprintf("%s + (%s)", firstPriority, t.Priority), " + ()"))
		}
		t.ID = names[t.ID]
		b.transition(t, 0, 0, 0, "")
	}
	for _, arc := range m.Arcs {
		renameIn(places, &arc.Weight)
		arc.From = names[arc.From]
		arc.To = names[arc.To]
		b.Arcs = append(b.Arcs, arc)
	}
}

func (b *treeNet) copyChain(m *Model, names map[string]string) {
	start, moves := "", ""
	for _, s := range m.States {
		b.place(names[s.ID], 0, 0, map[bool]Value{true: "1"}[s.Initial == "1"])
		switch {
		case s.Initial == "1" || s.Initial == "" || s.Initial == "0":
		case start == "":
			start = b.fresh(m.ID + "_start")
			b.place(start, 0, 0, "1")
			fallthrough
		default:
			b.transition(Transition{
				ID:       b.fresh(names[s.ID] + "_first"),
				Delay:    "immediate",
				Weight:   s.Initial,
				Priority: firstPriority + " + 1",
			}, 0, 0, 0, start+" > "+names[s.ID])
		}
	}
	if m.Step != "" {
		moves = b.fresh(m.ID + "_moves")
		b.place(moves, 0, 0, "")
		b.transition(Transition{
			ID:       b.fresh(m.ID + "_step"),
			Delay:    fixed(m.Step),
			Priority: firstPriority,
		}, 0, 0, 0, "> "+moves)
	}
	stays := map[string]string{}
	for _, t := range m.Transitions {
		own := Transition{
			ID:    b.fresh(names[t.From] + "_" + t.To),
			Delay: cmp.Or(t.Delay, Call("exponential", string(t.Rate))),
		}
		if m.Step != "" {
			own.Delay = "immediate"
			own.Weight = t.Probability
			stays[t.From] = stays[t.From] + " - " + bracketed(string(t.Probability))
		}
		if t.Rate == "" {
			own.Priority = firstPriority
		}
		b.transition(own, 0, 0, 0, fmt.Sprint(moves, " ", names[t.From], " > ", names[t.To]))
	}
	for i := 0; i < len(m.States) && m.Step != ""; i++ {
		id := m.States[i].ID
		b.transition(Transition{
			ID:       b.fresh(names[id] + "_stays"),
			Delay:    "immediate",
			Guard:    Value(names[id]),
			Weight:   Value("max(1" + stays[id] + ", 0)"),
			Priority: firstPriority,
		}, 0, 0, 0, moves+" >")
	}
}
