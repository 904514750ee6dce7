package study

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/expr"
)

// This file holds the edits that set an allocation up, and that take its answer into a scenario.

// Guessing at a requirement may hold the window up for so long.
const guessingTime = 200 * time.Millisecond

// StartAllocation gives a new one a requirement on the first analysis of its model, and the failure rates as shares.
func StartAllocation(p *projects.Project, a *projects.Analysis) {
	of := lists.Find(p.Analyses, func(other *projects.Analysis) bool {
		return other.Model == a.Model && other.Kind == "hazard-rate"
	})
	if of == nil {
		of = lists.Find(p.Analyses, func(other *projects.Analysis) bool { return IsFirstHand(p, other, a.Model) })
	}
	a.Model = ""
	if of == nil {
		return
	}
	var value Value
	ctx, cancel := context.WithTimeout(context.Background(), guessingTime)
	defer cancel()
	if results, _ := Prepare(p, p.Scope(), of, true).Run(ctx); results != nil && len(results[0].Values) > 0 {
		values := results[0].Values
		value = values[max(slices.IndexFunc(values, func(v Value) bool {
			return v.Name == "hazardRate" || v.Name == "risk"
		}), 0)]
	}
	AllocateFor(p, a, of.ID, value)
}

// theMoreTheBetter lists the values whose limit is usually a lower one.
var theMoreTheBetter = []string{"availability", "mttf", "mtbf", "sil", "silLowDemand", "silHighDemand"}

// AllocateFor gives an allocation one more requirement, with a limit near the value that it has now.
// If it has no shares yet, the failure rates of that analysis's model get them in proportion to their values.
func AllocateFor(p *projects.Project, a *projects.Analysis, of string, value Value) {
	ids := lists.Map(a.Requirements, func(r projects.Requirement) string { return r.ID })
	r := projects.Requirement{ID: projects.FreshName("R1", ids), Of: of, Value: value.Name}
	r.AtLeast = slices.Contains(theMoreTheBetter, value.Name)
	if value.Name != "" && !math.IsInf(value.Number, 0) {
		r.Limit = projects.Number(figure.Round(value.Number, 2))
	}
	if near := 1 - value.Number; r.Limit == "1" && near > 0 {
		r.Limit = projects.Number(figure.Round(1-figure.Round(near, 2), 15))
	}
	a.Requirements = append(a.Requirements, r)
	inner := p.Analysis(of)
	if a.Shares != nil || inner == nil || p.Model(cmp.Or(ModelsOf(p, inner)...)) == nil {
		return
	}
	rates := failureRates(p, p.Model(ModelsOf(p, inner)[0]))
	for _, x := range p.Parameters {
		if slices.Contains(rates, x.Name) && p.IsLiteral(x.Value) {
			a.Shares = append(a.Shares, projects.Entry[projects.Value]{Name: x.Name})
		}
	}
	ShareInProportion(p, a)
}

// failureRates lists the names that stand, by themselves or times a number, for the rate at which an event fails
// or a chain goes down, or for what an initiating event's frequency is made of. Of a longer formula it cannot be
// told which name is the rate.
func failureRates(p *projects.Project, m *projects.Model) (names []string) {
	add := func(rate string) {
		if own := expr.Names(rate); len(own) == 1 && !strings.ContainsAny(rate, "/-^(") {
			names = append(names, own...)
		}
	}
	for _, initiator := range m.Initiators {
		add(string(initiator.Frequency))
		if causes := p.Model(initiator.Model); causes != nil && causes.Initiators == nil {
			names = append(names, failureRates(p, causes)...)
		}
	}
	for _, e := range m.Leaves() {
		add(element.FiguresOf(e.Law)["failure rate"])
	}
	down := map[string]bool{}
	for _, state := range m.States {
		down[state.ID] = state.Down
	}
	for _, t := range m.Transitions {
		if down[t.To] && !down[t.From] {
			add(string(t.Rate))
		}
	}
	return names
}

// PresentValue returns a parameter's crisp value in its own unit, or 1 if that is not above 0.
func PresentValue(p *projects.Project, name string) projects.Value {
	at := slices.Index(p.ParameterNames(), name)
	if at < 0 {
		return "1"
	}
	n, err := p.Scope().Value(at)
	if x := n.Middle() / p.Scale(p.Parameters[at].Unit); err == nil && x > 0 {
		return projects.Number(figure.Round(x, 12))
	}
	return "1"
}

// ShareInProportion makes each weight the parameter's present value, so that a scale of 1 is the model as it is.
func ShareInProportion(p *projects.Project, a *projects.Analysis) {
	for i := range a.Shares {
		a.Shares[i].Value = PresentValue(p, a.Shares[i].Name)
	}
}

// ShareEqually gives weights that come to the same, whatever the parameters' units.
func ShareEqually(p *projects.Project, a *projects.Analysis) {
	scale := func(i int) float64 {
		if x := p.Parameter(a.Shares[i].Name); x != nil {
			return p.Scale(x.Unit)
		}
		return 1
	}
	for i := range a.Shares {
		a.Shares[i].Value = projects.Number(figure.Round(scale(0)/scale(i), 12))
	}
}

// RoundedDown keeps three digits of an allocated value, on the side that meets the limits.
func RoundedDown(x float64) float64 {
	if !(x > 0) || math.IsInf(x, 0) {
		return x
	}
	rounded := figure.Round(x, 3)
	if rounded > x {
		rounded = figure.Round(rounded-math.Pow10(int(math.Floor(math.Log10(x)))-2), 3)
	}
	return rounded
}

// AllocatedScenario adds a scenario of the values that meet every limit for certain, and returns its id.
// If the project has none yet, another keeps the present values, so that choosing the first loses nothing.
func AllocatedScenario(p *projects.Project, r *Result) (string, error) {
	if r.Values[0].Number == 0 {
		return "", errors.New("no allocation is certain, so there are no values to keep; loosen a limit, " +
			"or narrow the fuzzy inputs")
	}
	present := projects.Scenario{ID: "present"}
	allocated := projects.Scenario{ID: projects.FreshName("allocated", p.ScenarioIDs())}
	allocated.Source = "The allocation " + r.Analysis + ", with its shares rounded down"
	for _, row := range r.Tables.Named("allocation").Rows {
		name, x := row[0].Text, row[1].Number
		if isPinned := row[len(row)-1].Text == "yes"; !isPinned {
			x = RoundedDown(x)
		}
		entry := projects.Entry[projects.Value]{Name: name, Value: p.Parameter(name).Value}
		present.Values = append(present.Values, entry)
		entry.Value = projects.Number(x)
		allocated.Values = append(allocated.Values, entry)
	}
	if p.Scenarios == nil {
		p.Scenarios = append(p.Scenarios, present)
	}
	p.Scenarios = append(p.Scenarios, allocated)
	return allocated.ID, nil
}

// These mark the two ends of the fall of a satisfaction curve, before their values.
const (
	CertainMark    = "SP = 100% up to"
	ImpossibleMark = "SP = 0 from"
)

// SatisfactionOf returns the column for the satisfaction of one requirement.
func SatisfactionOf(requirement string) Column {
	return Column{
		Key: requirement, Heading: "Satisfaction of " + requirement,
		Meaning: "The satisfaction, from 0 to 1, is the share of the area under the membership function that lies " +
			"within the limit. In % it is the satisfaction percentage (SP).",
	}
}

// OverallSatisfaction is the column that follows those of the requirements.
var OverallSatisfaction = Column{
	Key: "overall", Heading: "Overall satisfaction", Meaning: "The overall satisfaction is the least of them.",
}
