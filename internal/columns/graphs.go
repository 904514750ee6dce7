package columns

import (
	"cmp"
	"fmt"
	"strings"

	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/projects"
)

// This file holds the lists of chains and nets, and that of the parameters.

func state(r Row) *projects.State { return &r.Model.States[r.Index] }

func stateRemarks(r Row) *projects.Remarks { return &state(r).Remarks }

var states = List{
	Title:   "States",
	Kind:    "state",
	IDs:     func(_ *projects.Project, m *projects.Model) []string { return m.NodeIDs() },
	Remarks: stateRemarks,
	Columns: around(nodeID(func(r Row) string { return state(r).ID }), stateRemarks,
		Column{Title: "System", Options: []string{"up", "down"}, Get: upOrDown, set: setUpOrDown},
		formula("Initial", units.Pure, func(r Row) *projects.Value { return &state(r).Initial }),
		formula("Cost", units.Rate, func(r Row) *projects.Value { return &state(r).Cost })),
}

func upOrDown(r Row) string {
	if state(r).Down {
		return "down"
	}
	return "up"
}

func setUpOrDown(r Row, text string) error {
	text = strings.ToLower(text)
	if text != "up" && text != "down" {
		return fmt.Errorf("it is %q; write up or down", text)
	}
	state(r).Down = text == "down"
	return nil
}

func transition(r Row) *projects.Transition { return &r.Model.Transitions[r.Index] }

func transitionRemarks(r Row) *projects.Remarks { return &transition(r).Remarks }

var chainTransitions = List{
	Title: "Transitions",
	Kind:  "transition",
	IDs: func(_ *projects.Project, m *projects.Model) []string {
		return lists.Map(m.Arrows(), projects.Arrow.String)
	},
	Remarks: transitionRemarks,
	Columns: around(Column{Title: "Transition", IsOwn: true, Get: ends}, transitionRemarks,
		timing("Rate", units.Rate, func(t *projects.Transition) *projects.Value { return &t.Rate }),
		timing("Probability", units.Pure, func(t *projects.Transition) *projects.Value { return &t.Probability }),
		delay,
		formula("Cost", units.Pure, func(r Row) *projects.Value { return &transition(r).Cost })),
}

func ends(r Row) string {
	return projects.Arrow{From: transition(r).From, To: transition(r).To}.String()
}

// timing returns a column for one of the three ways to time a transition, which exclude each other.
func timing(title string, timePower int, field func(*projects.Transition) *projects.Value) Column {
	return Column{
		Title:     title,
		TimePower: timePower,
		IsFormula: true,
		Figure:    anyFigure,
		Get:       func(r Row) string { return string(*field(transition(r))) },
		set: func(r Row, text string) (err error) {
			t := transition(r)
			if text == "" {
				*field(t) = ""
				return nil
			}
			if title == "Delay" {
				text, err = checked(text)
			} else {
				text, err = Entered(r.Project, strings.ToLower(title), cmp.Or(t.ID, t.From+"_"+t.To), text)
			}
			t.Rate = ""
			t.Probability = ""
			t.Delay = ""
			t.Defaults = ""
			*field(t) = projects.Value(text)
			return err
		},
	}
}

var delay = func() Column {
	c := timing("Delay", units.Pure, func(t *projects.Transition) *projects.Value { return &t.Delay })
	c.IsProse = true
	return c
}()

func place(r Row) *projects.Place { return &r.Model.Places[r.Index] }

func placeRemarks(r Row) *projects.Remarks { return &place(r).Remarks }

var places = List{
	Title:   "Places",
	Kind:    "place",
	IDs:     func(_ *projects.Project, m *projects.Model) []string { return m.PlaceIDs() },
	Remarks: placeRemarks,
	Columns: around(nodeID(func(r Row) string { return place(r).ID }), placeRemarks,
		formula("Tokens", units.Pure, func(r Row) *projects.Value { return &place(r).Tokens }),
		formula("Capacity", units.Pure, func(r Row) *projects.Value { return &place(r).Capacity })),
}

var netTransitions = List{
	Title: "Transitions",
	Kind:  "transition",
	IDs: func(_ *projects.Project, m *projects.Model) []string {
		return lists.Map(m.Transitions, func(t projects.Transition) string { return t.ID })
	},
	Remarks: transitionRemarks,
	Columns: around(nodeID(func(r Row) string { return transition(r).ID }), transitionRemarks,
		delay,
		formula("Weight", units.Pure, func(r Row) *projects.Value { return &transition(r).Weight }),
		formula("Priority", units.Pure, func(r Row) *projects.Value { return &transition(r).Priority }),
		formula("Guard", units.Pure, func(r Row) *projects.Value { return &transition(r).Guard }),
		words("Update", func(r Row) *string { return (*string)(&transition(r).Update) })),
}

func parameter(r Row) *projects.Parameter { return &r.Project.Parameters[r.Index] }

func parameterRemarks(r Row) *projects.Remarks { return &parameter(r).Remarks }

// Parameters is the list of the project's parameters.
var Parameters = List{
	Title:   "Parameters",
	Kind:    "parameter",
	IDs:     func(p *projects.Project, _ *projects.Model) []string { return p.ParameterNames() },
	Remarks: parameterRemarks,
	Columns: around(parameterName, parameterRemarks,
		formula("Value", units.Pure, func(r Row) *projects.Value { return &parameter(r).Value }),
		words("Unit", func(r Row) *string { return &parameter(r).Unit }),
		formula("Distribution", units.Pure, func(r Row) *projects.Value { return &parameter(r).Distribution })),
}

var parameterName = Column{
	Title: "Name",
	IsOwn: true,
	Get:   func(r Row) string { return parameter(r).Name },
	set:   func(r Row, name string) error { return r.Project.RenameParameter(parameter(r).Name, name) },
}
