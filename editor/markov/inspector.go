package markov

import (
	"cmp"
	"fmt"
	"strings"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

// InspectModel implements editor.Rules.
func (Rules) InspectModel(c *editor.Canvas) []widgets.Row {
	m := c.Model()
	s := c.Sheet("model", m.ID)
	time := widgets.Input{Kind: widgets.Choice, Value: "continuous", Options: []string{"continuous", "discrete"}, Finish: func(kind string) error {
		return s.Change("time", func(p *projects.Project) error {
			setDiscrete(p.Model(m.ID), kind == "discrete")
			return nil
		})
	}}
	if m.Step == "" {
		return []widgets.Row{widgets.Line("Time", time), widgets.Explain("Choosing discrete time reads each rate as a probability per step.")}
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
	if m.Step = cmp.Or(m.Step, "1"); !discrete {
		m.Step = ""
	}
	for i, t := range m.Transitions {
		if discrete && t.Probability == "" {
			m.Transitions[i].Rate, m.Transitions[i].Probability = "", t.Rate
		} else if !discrete && t.Rate == "" {
			m.Transitions[i].Rate, m.Transitions[i].Probability = t.Probability, ""
		}
	}
}

// Inspect implements editor.Rules.
func (Rules) Inspect(c *editor.Canvas, key diagram.Key) []widgets.Row {
	m, id := c.Model(), key.ID
	if key.Edge {
		return inspectTransition(c, m, arrowOf(key))
	}
	s := c.Sheet("state", id)
	state := func(p *projects.Project) *projects.State { return p.Model(m.ID).State(id) }
	if m.State(id) == nil {
		return []widgets.Row{widgets.Title("Not defined"), widgets.Explain(fmt.Sprintf("A transition names %q, and there is no such state.", id)),
			widgets.Line("", widgets.Action("Make it a state", nil, func() error {
				return s.Change("id", func(p *projects.Project) error {
					p.Model(m.ID).States = append(p.Model(m.ID).States, projects.State{ID: id})
					return nil
				})
			}))}
	}
	remarks := func(p *projects.Project) *projects.Remarks { return &state(p).Remarks }
	return append([]widgets.Row{
		s.Heading("State"), s.Name(func(name string) error { return c.Rename(id, name) }), s.Label(remarks),
		widgets.Line("System", widgets.Tick("is down in this state", m.State(id).Down, func(down bool) error {
			return s.Change("down", func(p *projects.Project) error { state(p).Down = down; return nil })
		})),
		s.Row("Initial", "initial", editor.Text(s, "initial", "probability", func(p *projects.Project) *projects.Value { return &state(p).Initial }),
			widgets.Action("Start here", nil, func() error {
				return s.Change("initial", func(p *projects.Project) error { startAt(p.Model(m.ID), id); return nil })
			})),
	}, s.Notes(remarks)...)
}

var meanings = map[string]string{
	"exponential":  "A constant rate, per %s.",
	"lognormal":    "Mu and sigma are those of the logarithm of the time in %s.",
	"piecewise":    "Times in %s, with the probability of each piece between them.",
	"expolynomial": "From, to, then c, k, r for each term c·xᵏ·exp(−r·x) of the density, with x in %s.",
}

func inspectTransition(c *editor.Canvas, m *projects.Model, arrow projects.Arrow) []widgets.Row {
	s, t := c.Sheet("transition", arrow.String()), m.Arrow(arrow)
	s.Stem = arrow.From + "_" + arrow.To
	transition := func(p *projects.Project) *projects.Transition { return p.Model(m.ID).Arrow(arrow) }
	rows := []widgets.Row{s.Heading("Transition " + arrow.String())}
	if m.Step != "" {
		rows = append(rows, s.Row("Probability", "probability", s.Quantity("probability", t.Probability, func(p *projects.Project, v projects.Value) {
			t := transition(p)
			t.Probability, t.Rate, t.Delay = v, "", ""
		})...))
	} else {
		field, value := "delay", t.Delay
		if value == "" {
			field, value = "rate", projects.Call("exponential", string(t.Rate))
		}
		rows = append(rows, s.Call("Delay", field, editor.Callable{Forms: projects.DelayForms(), Value: value, Recast: withSameMean, Set: func(p *projects.Project, v projects.Value) {
			t := transition(p)
			t.Probability, t.Rate, t.Delay = "", "", v
			if name, args := v.Call(); name == "exponential" && len(args) == 1 {
				t.Rate, t.Delay = projects.Value(args[0]), ""
			}
		}})...)
		name, _ := value.Call()
		text := fmt.Sprintf(cmp.Or(meanings[name], "Times are in %s."), c.Host.Project().Unit())
		if name != "exponential" {
			text += " The clock starts when the state is entered, and races the state's other transitions."
		}
		rows = append(rows, widgets.Explain(text))
	}
	for i, end := range []string{"from", "to"} {
		rows = append(rows, s.Row([]string{"From state", "To state"}[i], end, widgets.Input{
			Kind: widgets.Choice, Value: []string{t.From, t.To}[i], Options: m.NodeIDs(),
			Finish: func(id string) error { return redirect(c, m, arrow, i == 0, id) },
		}))
	}
	remarks := func(p *projects.Project) *projects.Remarks { return &transition(p).Remarks }
	return append(append(rows, s.Label(remarks)), s.Notes(remarks)...)
}

// redirect moves one end of a transition.
func redirect(c *editor.Canvas, m *projects.Model, arrow projects.Arrow, start bool, id string) error {
	moved := *m.Arrow(arrow)
	if m.State(id) == nil {
		return projects.NoSuch("state", id, m.NodeIDs())
	} else if start {
		moved.From = id
	} else {
		moved.To = id
	}
	if moved != *m.Arrow(arrow) && c.Do("redirect", func(p *projects.Project) error {
		p.DeleteArrow(m.ID, arrow)
		p.Model(m.ID).Transitions = append(p.Model(m.ID).Transitions, moved)
		return nil
	}) {
		c.Select(keyOf(c.Model().Arrows()[len(m.Transitions)-1]))
	}
	return nil
}

// means gives the mean of each form, with its arguments as A and B.
var means = map[string]string{
	"exponential": "1 / A", "deterministic": "A", "uniform": "(A + B) / 2", "erlang": "A / B", "weibull": "B * 0.8862", "lognormal": "exp(A + B ^ 2 / 2)",
}

// shapes gives arguments for each form that have the mean A.
var shapes = map[string][]string{
	"exponential": {"1 / A"}, "deterministic": {"A"}, "uniform": {"A / 2", "1.5 * A"}, "erlang": {"2", "2 / A"}, "weibull": {"2", "A / 0.8862"},
	"lognormal": {"log(A) - 0.125", "0.5"}, "piecewise": {"0", "0.5", "A", "0.5", "2 * A"}, "expolynomial": {"0", "1.5 * A", "1", "1", "0"},
}

// withSameMean proposes arguments for another form of delay, with about the mean of the old one.
func withSameMean(old projects.Value, form projects.Form) projects.Value {
	mean := "1"
	if name, args := old.Call(); means[name] != "" && len(args) == len(shapes[name]) {
		mean = substituted(means[name], args...)
	}
	var args []string
	for _, shape := range shapes[form.Name] {
		args = append(args, substituted(shape, mean))
	}
	return projects.Call(form.Name, args...)
}

// substituted fills in a formula, and tidies what comes of it.
func substituted(formula string, args ...string) string {
	if inverse, found := strings.CutPrefix(args[0], "1 / "); formula == "A" || found && formula == "1 / A" && expr.IsName(inverse) {
		return map[bool]string{true: args[0], false: inverse}[formula == "A"]
	}
	names := map[string]string{}
	for i, arg := range args {
		if names["AB"[i:i+1]] = arg; !expr.IsName(arg) {
			names["AB"[i:i+1]] = "(" + arg + ")"
		}
	}
	text := expr.Rename(formula, names)
	if n, err := projects.Value(text).Literal(); err == nil {
		return figure.Plain(figure.Round(n.Middle(), 5))
	} else if len(expr.Names(text)) == 0 {
		return "1"
	}
	return text
}
