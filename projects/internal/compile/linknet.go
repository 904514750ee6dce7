package compile

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
)

// addLink copies a linked chain or net into a tree's net, and writes the conditions of its events.
func (b *treeNet) addLink(link *dynamic.Link) {
	_, linked := b.library.Find(link.Name)
	m := linked.(process)
	names := map[string]string{}
	for _, id := range m.nodeIDs() {
		names[id] = b.fresh(link.Name + "_" + id)
	}
	before := len(b.Layout)
	m.copyInto(b, names)
	b.arrangeLink(b.Layout[before:])
	for event, trait := range b.Traits {
		if trait.Link == link {
			b.conditions[event] = m.condition(link.Conditions[trait.Condition], names)
		}
	}
}

func (m *Net) condition(args []string, names map[string]string) string {
	return expr.Rename(args[0], placesAmong(m, names)) + " ? 1 : 0"
}

func (m *Chain) condition(states []string, names map[string]string) string {
	return strings.Join(lists.Map(states, func(state string) string { return names[state] }), " || ")
}

func placesAmong(m *Net, names map[string]string) map[string]string {
	places := map[string]string{}
	for _, place := range m.Places {
		places[place.ID] = names[place.ID]
	}
	return places
}

// arrangeLink puts the places of a link in one row, and its transitions in a row below.
func (b *treeNet) arrangeLink(layout []element.Placement) {
	var rows [2][]*element.Placement
	for i := range layout {
		row := 0
		if b.place(layout[i].ID) == nil {
			row = 1
		}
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

func (m *Net) copyInto(b *treeNet, names map[string]string) {
	places := placesAmong(m, names)
	for _, place := range m.Places {
		b.AddPlace(names[place.ID], 0, 0, place.Tokens)
		b.Places[len(b.Places)-1].Capacity = place.Capacity
	}
	for _, t := range m.Transitions {
		element.RenameInTransition(places, &t)
		if name, _ := t.Delay.Call(); name != "exponential" {
			t.Priority = element.Value(strings.TrimSuffix(fmt.Sprintf("%s + (%s)", firstPriority, t.Priority), " + ()"))
		}
		t.ID = names[t.ID]
		b.AddTransition(t, 0, 0, "")
	}
	for _, arc := range m.Arcs {
		element.RenameIn(places, &arc.Weight)
		arc.From = names[arc.From]
		arc.To = names[arc.To]
		b.Arcs = append(b.Arcs, arc)
	}
}

func (m *Chain) copyInto(b *treeNet, names map[string]string) {
	start, moves := "", ""
	for _, s := range m.States {
		var tokens element.Value
		if s.Initial == "1" {
			tokens = "1"
		}
		b.AddPlace(names[s.ID], 0, 0, tokens)
		switch {
		case s.Initial == "1" || s.Initial == "" || s.Initial == "0":
		case start == "":
			start = b.fresh(m.ID + "_start")
			b.AddPlace(start, 0, 0, "1")
			fallthrough
		default:
			b.AddTransition(element.Transition{
				ID:       b.fresh(names[s.ID] + "_first"),
				Delay:    "immediate",
				Weight:   s.Initial,
				Priority: firstPriority + " + 1",
			}, 0, 0, start+" > "+names[s.ID])
		}
	}
	if m.Step != "" {
		moves = b.fresh(m.ID + "_moves")
		b.AddPlace(moves, 0, 0, "")
		b.AddTransition(element.Transition{
			ID:       b.fresh(m.ID + "_step"),
			Delay:    Fixed(m.Step),
			Priority: firstPriority,
		}, 0, 0, "> "+moves)
	}
	stays := map[string]string{}
	for _, t := range m.Transitions {
		own := element.Transition{
			ID:    b.fresh(names[t.From] + "_" + t.To),
			Delay: cmp.Or(t.Delay, element.Call("exponential", string(t.Rate))),
		}
		if m.Step != "" {
			own.Delay = "immediate"
			own.Weight = t.Probability
			stays[t.From] = stays[t.From] + " - " + bracketed(string(t.Probability))
		}
		if t.Rate == "" {
			own.Priority = firstPriority
		}
		b.AddTransition(own, 0, 0, fmt.Sprint(moves, " ", names[t.From], " > ", names[t.To]))
	}
	for i := 0; i < len(m.States) && m.Step != ""; i++ {
		id := m.States[i].ID
		b.AddTransition(element.Transition{
			ID:       b.fresh(names[id] + "_stays"),
			Delay:    "immediate",
			Guard:    element.Value(names[id]),
			Weight:   element.Value("max(1" + stays[id] + ", 0)"),
			Priority: firstPriority,
		}, 0, 0, moves+" >")
	}
}
