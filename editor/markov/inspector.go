package markov

import (
	"cmp"
	"fmt"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

// InspectModel implements editor.Rules.
func (Rules) InspectModel(c *editor.Canvas) []widgets.Row {
	m := c.Model()
	s := c.Sheet("model", m.ID)
	time := widgets.Input{
		Kind:    widgets.Choice,
		Value:   "continuous",
		Options: []string{"continuous", "discrete"},
		Finish: func(kind string) error {
			return s.Change("time", func(p *projects.Project) error {
				setDiscrete(p.Model(m.ID), kind == "discrete")
				return nil
			})
		},
	}
	if m.Step == "" {
		return []widgets.Row{
			widgets.Line("Time", time),
			widgets.Explain("Choosing discrete time reads each rate as a probability per step."),
		}
	}
	time.Value = "discrete"
	step := editor.Text(s, "step", "", func(p *projects.Project) *projects.Value { return &p.Model(m.ID).Step })
	set := step.Finish
	step.Type = func(text string) error {
		if _, err := expr.Parse(text); err != nil {
			return err
		}
		return set(text)
	}
	step.Finish = step.Type
	return []widgets.Row{widgets.Line("Time", time), s.Row("Step ("+c.Host.Project().Unit()+")", "step", step),
		widgets.Explain("Each transition has a probability per step, and the rest of a state's probability stays put.")}
}

func setDiscrete(m *projects.Model, discrete bool) {
	m.Step = cmp.Or(m.Step, "1")
	if !discrete {
		m.Step = ""
	}
	for i, t := range m.Transitions {
		if discrete && t.Probability == "" {
			m.Transitions[i].Probability = t.Rate
			m.Transitions[i].Rate = ""
		} else if !discrete && t.Rate == "" {
			m.Transitions[i].Rate = t.Probability
			m.Transitions[i].Probability = ""
		}
	}
}

// Inspect implements editor.Rules.
func (Rules) Inspect(c *editor.Canvas, key diagram.Key) []widgets.Row {
	m := c.Model()
	id := key.ID
	if key.Edge {
		return inspectTransition(c, m, key.Arrow())
	}
	s := c.Sheet("state", id)
	state := func(p *projects.Project) *projects.State { return p.Model(m.ID).State(id) }
	if m.State(id) == nil {
		return []widgets.Row{
			widgets.Title("Not defined"),
			widgets.Explain(fmt.Sprintf("A transition names %q, and there is no such state.", id)),
			widgets.Line("", widgets.Action("Make it a state", nil, func() error {
				return s.Change("id", func(p *projects.Project) error {
					p.Model(m.ID).States = append(p.Model(m.ID).States, projects.State{ID: id})
					return nil
				})
			})),
		}
	}
	remarks := func(p *projects.Project) *projects.Remarks { return &state(p).Remarks }
	return append([]widgets.Row{
		s.Heading("State"),
		s.Name(func(name string) error { return c.Rename(id, name) }),
		s.Label(remarks),
		widgets.Line("System", widgets.Tick("is down in this state", m.State(id).Down, func(down bool) error {
			return s.Change("down", func(p *projects.Project) error { state(p).Down = down; return nil })
		})),
		s.Row("Initial", "initial", editor.Text(s, "initial", "probability", func(p *projects.Project) *projects.Value {
			return &state(p).Initial
		}),
			widgets.Action("Start here", nil, func() error {
				return s.Change("initial", func(p *projects.Project) error { startAt(p.Model(m.ID), id); return nil })
			})),
		s.Row("Cost per "+c.Host.Project().Unit(), "cost",
			editor.Text(s, "cost", "none", func(p *projects.Project) *projects.Value { return &state(p).Cost })),
	}, s.Notes(remarks)...)
}

func inspectTransition(c *editor.Canvas, m *projects.Model, arrow projects.Arrow) []widgets.Row {
	s := c.Sheet("transition", arrow.String())
	t := m.Arrow(arrow)
	s.Stem = arrow.From + "_" + arrow.To
	transition := func(p *projects.Project) *projects.Transition { return p.Model(m.ID).Arrow(arrow) }
	rows := []widgets.Row{s.Heading("Transition " + arrow.String())}
	if m.Step != "" {
		rows = append(rows,
			s.Row("Probability", "probability",
				s.Quantity("probability", t.Probability, func(p *projects.Project, v projects.Value) {
					t := transition(p)
					t.Probability = v
					t.Rate = ""
					t.Delay = ""
				})...))
	} else {
		field, value := "delay", t.Delay
		if value == "" {
			field = "rate"
			value = projects.Call("exponential", string(t.Rate))
		}
		remark := ""
		if t.Timing() == t.Delay {
			remark = "The clock starts when the state is entered, and races the state's other transitions."
		}
		rows = append(rows, s.Delay(field, value, remark, func(p *projects.Project, v projects.Value) {
			t := transition(p)
			t.Probability = ""
			t.Rate = ""
			t.Delay = v
			if name, args := v.Call(); name == "exponential" && len(args) == 1 {
				t.Rate = projects.Value(args[0])
				t.Delay = ""
			}
		})...)
		rows = append(rows, s.Density(t.Delay)...)
	}
	remarks := func(p *projects.Project) *projects.Remarks { return &transition(p).Remarks }
	rows = append(rows, s.Defaults(remarks)...)
	cost := func(p *projects.Project) *projects.Value { return &transition(p).Cost }
	rows = append(rows, s.Row("Cost", "cost", editor.Text(s, "cost", "each time", cost)))
	for i, end := range []string{"from", "to"} {
		rows = append(rows, s.Row([]string{"From state", "To state"}[i], end, widgets.Input{
			Kind: widgets.Choice, Value: []string{t.From, t.To}[i], Options: m.NodeIDs(),
			Finish: func(id string) error { return redirect(c, m, arrow, i == 0, id) },
		}))
	}
	return append(append(rows, s.Label(remarks)), s.Notes(remarks)...)
}

// redirect moves one end of a transition.
func redirect(c *editor.Canvas, m *projects.Model, arrow projects.Arrow, start bool, id string) error {
	moved := *m.Arrow(arrow)
	if m.State(id) == nil {
		return projects.NoSuch("state", id, m.NodeIDs())
	}
	if start {
		moved.From = id
	} else {
		moved.To = id
	}
	if moved != *m.Arrow(arrow) && c.Do("redirect", func(p *projects.Project) error {
		p.DeleteArrow(m.ID, arrow)
		p.Model(m.ID).Transitions = append(p.Model(m.ID).Transitions, moved)
		return nil
	}) {
		c.Select(diagram.KeyOf(c.Model().Arrows()[len(m.Transitions)-1]))
	}
	return nil
}
