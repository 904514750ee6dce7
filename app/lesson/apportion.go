package lesson

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
)

func newApportionment(ctx context.Context, p *projects.Project, model, id string) (Lesson, error) {
	l := Lesson{topic: apportionment(), project: p.Clone(), alpha: 0.5}
	if err := l.chooseAnalysis(ctx, model, id); err != nil {
		return l, err
	}
	r, err := l.apportion(ctx, -1)
	if err == nil && len(r.Tables.Named("uim").Rows) == 0 {
		l.made += " The tree had no fuzzy rate, so each is taken as lying between half and twice its value."
		blur(l.project, l.model())
		r, err = l.apportion(ctx, -1)
	}
	if err != nil {
		return l, err
	}
	for _, row := range r.Tables.Named("uim").Rows {
		l.rates = append(l.rates, row[0].Text)
	}
	crisp := valueOf(r, "crisp")
	if l.rates == nil || valueOf(r, "impossible") <= 0 || valueOf(r, "certain") >= 1 {
		return l, fmt.Errorf("this apportionment has no curve to teach; change its limits or its unknown event. %s",
			r.Summary)
	}
	curves := r.Tables.Named("satisfaction")
	l.reach = slices.Max(curves.Column("unavailability"))
	l.tried = min(max(crisp, 0), 1)
	// The requirement that binds is the one with the least area under its curve.
	l.requirement = slices.MinFunc(l.spec().Requirements, func(a, b projects.Requirement) int {
		return cmp.Compare(floats.Sum(curves.Column(a.ID)), floats.Sum(curves.Column(b.ID)))
	})
	l.requirement.Top = cmp.Or(l.requirement.Top, append(l.model().Tops(), "")[0])
	l.slope = 1
	if l.spec().Combine != "additive" {
		never, _ := l.probability(ctx, l.project, l.requirement.Top, 0, 2)
		always, err := l.probability(ctx, l.project, l.requirement.Top, 1, 2)
		if err != nil || never == nil {
			return l, cmp.Or(err, ctx.Err())
		}
		l.slope = max(valueOf(always, "probability")-valueOf(never, "probability"), 1e-300)
	}
	l.start = min(slices.Min(curves.Column("unavailability")), l.tried)
	l.reach = max(l.reach, l.tried)
	return l.NextRate(0), nil
}

func (l *Lesson) chooseAnalysis(ctx context.Context, model, id string) error {
	p := l.project
	suits := func(a projects.Analysis) bool { return a.Kind == "apportion" && (model == "" || a.Model == model) }
	i := slices.IndexFunc(p.Analyses, func(a projects.Analysis) bool { return suits(a) && a.ID == id })
	if i < 0 && id != "" && model == "" {
		return fmt.Errorf("there is no apportionment %q; leave the name out to take the first", id)
	}
	if i < 0 {
		i = slices.IndexFunc(p.Analyses, suits)
	}
	if i < 0 {
		k := slices.IndexFunc(p.Models, func(m projects.Model) bool {
			return study.KindNamed("apportion").Suits(m.Kind) && len(m.Tops()) > 0 && len(m.Events) > 1 &&
				(model == "" || m.ID == model)
		})
		if k < 0 {
			return errors.New("a lesson needs a fault tree with a gate and two events, a Markov chain " +
				"or a moving-block line; choose or draw one")
		}
		kind, _ := analysis.KindNamed("apportion")
		kind.Add(p, p.Models[k].ID)
		p.Analyses = p.Analyses[len(p.Analyses)-1:]
		return l.makeUp(ctx)
	}
	p.Analyses = p.Analyses[i : i+1]
	if a, m := l.spec(), l.model(); a.Unknown == "" && m != nil {
		if k := slices.IndexFunc(m.Events, func(e projects.Event) bool { return e.Law == "unknown" }); k >= 0 {
			a.Unknown = m.Events[k].ID
		}
	}
	return nil
}

// makeUp sets a target for a tree that has none: for its unknown event, or else for a new one beside its top.
func (l *Lesson) makeUp(ctx context.Context) error {
	a := l.spec()
	m := l.model()
	top := m.Tops()[0]
	i := slices.IndexFunc(m.Events, func(e projects.Event) bool {
		return e.Law == "unknown" && slices.Contains(m.Above(e.ID), top)
	})
	if i >= 0 {
		a.Unknown = m.Events[i].ID
	} else {
		a.Unknown = projects.FreshName("New", m.NodeIDs())
		m.Events = append(m.Events, projects.Event{
			ID:      a.Unknown,
			Law:     "unknown",
			Remarks: projects.Remarks{Label: "A new subsystem is down"},
		})
		m.Gates = append(m.Gates, projects.Gate{
			ID:     projects.FreshName("System", m.NodeIDs()),
			Type:   "or",
			Inputs: []string{top, a.Unknown},
		})
		top = m.Gates[len(m.Gates)-1].ID
		l.made = fmt.Sprintf(" For the lesson a subsystem %s is added in series.", a.Unknown)
	}
	// It takes the first time at which the top is neither impossible nor sure.
	r, err := l.probability(ctx, l.project, top, 0, 2)
	for _, time := range []projects.Value{
		projects.Number(0.99 * l.project.Scale("yr")), "", projects.Number(l.project.Scale("d")), "1",
	} {
		if err != nil || valueOf(r, "probability") == 0 || valueOf(r, "probability") > 0.5 ||
			strings.Contains(r.Method, "averaged") {
			a.Time = time
			r, err = l.probability(ctx, l.project, top, 0, 2)
		}
	}
	if err != nil {
		return err
	}
	rest := valueOf(r, "probability")
	a.Requirements = []projects.Requirement{
		{ID: "R1", Top: top, Limit: projects.Number(figure.Round(min(5*rest, (1+rest)/2), 2))},
	}
	l.made += fmt.Sprintf(" The limit of %s is made up.", a.Requirements[0].Limit)
	return nil
}

// blur makes the first argument of each law fuzzy, with one parameter for all that are alike.
func blur(p *projects.Project, m *projects.Model) {
	scope := p.Scope()
	made := map[string]string{}
	names := projects.NewNamer(p.ParameterNames())
	for i, e := range m.Events {
		law, args := e.Law.Call()
		at := map[string]int{
			"weibull":     2,
			"probability": 1,
			"exponential": 1,
			"repairable":  1,
			"tested":      1,
			"periodic":    1,
		}[law] - 1
		if at < 0 || at >= len(args) {
			continue
		}
		key := law + " " + args[at]
		if x, err := scope.Constant(args[at]); made[key] == "" && err == nil && x > 0 {
			high, stem := 2*x, "λ_"
			if law == "probability" {
				high = min(high, (1+x)/2)
				stem = "p_"
			}
			made[key] = names.Fresh(expr.MakeName(stem + e.ID))
			p.Parameters = append(p.Parameters, projects.Parameter{
				Name:  made[key],
				Value: projects.Call("tri", figure.Plain(x/2), figure.Plain(x), figure.Plain(high)),
			})
		}
		args[at] = cmp.Or(made[key], args[at])
		m.Events[i].Law = projects.Call(law, args...)
	}
}

func valueOf(r *analysis.Result, name string) float64 {
	return r.Values[slices.IndexFunc(r.Values, func(v analysis.Value) bool { return v.Name == name })].Number
}

// apportion solves the lesson's analysis, and tries an unavailability unless that is negative.
func (l Lesson) apportion(ctx context.Context, tried float64) (*analysis.Result, error) {
	a := *l.spec()
	a.Trial = ""
	a.Satisfaction = ""
	a.Levels = "51"
	if tried >= 0 {
		a.Trial = projects.Number(tried)
	}
	if l.reach > 0 {
		a.Domain = &projects.Numbers{
			Span: projects.Span{From: projects.Number(l.start), To: projects.Number(l.reach), Points: "201"},
		}
	}
	results, err := analysis.Run(ctx, l.project, &a)
	return append(results, nil)[0], err
}

// probability is that of a node, with the unknown event at u.
func (l Lesson) probability(
	ctx context.Context, p *projects.Project, node string, u float64, levels int,
) (*analysis.Result, error) {
	a := l.spec()
	p = p.Clone()
	p.Model(a.Model).Event(a.Unknown).Law = projects.Call("probability", figure.Plain(u))
	results, err := analysis.Run(ctx, p, &projects.Analysis{
		ID:     node,
		Kind:   "probability",
		Model:  a.Model,
		Top:    node,
		Time:   a.Time,
		Levels: projects.Number(float64(levels)),
	})
	return append(results, nil)[0], err
}

// number returns a parameter in its own unit.
func (l Lesson) number(name string) fuzzy.Number {
	n, _ := l.project.Scope().Value(slices.Index(l.project.ParameterNames(), name))
	for i := range n {
		n[i] /= l.project.Scale(l.project.Parameter(name).Unit)
	}
	return n
}

func (l Lesson) withNumber(name string, n fuzzy.Number) Lesson {
	l.project = l.project.Clone()
	l.project.Parameter(name).Value = projects.Call("trap", figure.Plain(n[0]), figure.Plain(n[1]), figure.Plain(n[2]),
		figure.Plain(n[3]))
	return l
}

// NextRate shows the fuzzy parameter that comes so many later.
func (l Lesson) NextRate(by int) Lesson {
	if l.rates == nil {
		return l
	}
	l.rate = (l.rate + by) % len(l.rates)
	n := l.number(l.rates[l.rate])
	l.span = [2]float64{min(0, 2*n[0]), n[3] + (n[3] - n[0])}
	if n[3] <= 1 && l.project.Parameter(l.rates[l.rate]).Unit == "" {
		l.span[1] = min(l.span[1], 1)
	}
	return l
}
