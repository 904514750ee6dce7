package safety

import (
	"fmt"
	"slices"
	"strings"

	"ramify/internal/columns"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/expr"
)

// Input is one figure that the template asks for. It becomes a parameter.
type Input struct {
	// Stem begins the name of that parameter, and Flag is its name on the command line.
	Stem, Flag    string
	Symbol, Label string
	// Quantity is its name among element.Quantities.
	Quantity string
	Start    string
	// isCommonCause is set if a single channel has no use for it, and isPositive if it may not be 0.
	isCommonCause, isPositive bool
}

// Inputs lists them.
var Inputs = []Input{
	{
		Stem: "lambdaD", Flag: "rate", Symbol: "λ_D", Label: "A channel's dangerous failure rate",
		Quantity: "failure rate", Start: "500 FIT",
	},
	{Stem: "DC", Flag: "coverage", Symbol: "DC", Label: "Diagnostic coverage", Quantity: "factor", Start: "0.9"},
	{
		Stem: "beta", Flag: "beta", Symbol: "β", Label: "Common causes, of undetected",
		Quantity: "factor", Start: "0.1", isCommonCause: true,
	},
	{
		Stem: "betaD", Flag: "beta-detected", Symbol: "β_D", Label: "Common causes, of detected",
		Quantity: "factor", Start: "0.05", isCommonCause: true,
	},
	{
		Stem: "T1", Flag: "interval", Symbol: "T₁", Label: "Proof-test interval",
		Quantity: "test interval", Start: "1 yr", isPositive: true,
	},
	{
		Stem: "MTTR", Flag: "mttr", Symbol: "MTTR", Label: "Restoration of a detected failure",
		Quantity: "MTTR", Start: "8 h", isPositive: true,
	},
	{
		Stem: "MRT", Flag: "mrt", Symbol: "MRT", Label: "Repair after a proof test",
		Quantity: "MTTR", Start: "8 h", isPositive: true,
	},
}

// Template is a safety function as a person gives it.
type Template struct {
	// Name is the id of its gate, and is part of every other name that it adds.
	Name, Architecture string
	// Values holds what has been typed for each of Inputs.
	Values []string
}

// Usual returns one to start from.
func Usual() Template {
	values := lists.Map(Inputs, func(input Input) string { return input.Start })
	return Template{Name: "Function", Architecture: "1oo2", Values: values}
}

// The mission of the analysis that is added lasts so many proof-test intervals, so that nearly all begin with a repair.
const intervalsInMission = 10

// Add gives a tree the function's branch, under a gate if one is given, with its parameters and a sil analysis.
// It returns the ids of the branch's gate and of the analysis. After an error p is not to be used.
func (t Template) Add(p *projects.Project, model, under string) (gate, analysis string, err error) {
	at := slices.Index(Names(), t.Architecture)
	if at < 0 {
		return "", "", projects.NoSuch("architecture", t.Architecture, Names())
	}
	if !expr.IsName(t.Name) {
		return "", "", fmt.Errorf("the name %q cannot be part of a parameter's; use letters, digits and _", t.Name)
	}
	a := Architectures[at]
	m := p.Model(model)
	namer := projects.NewNamer(m.NodeIDs())
	gate = namer.Fresh(t.Name)
	names, err := t.addParameters(p, gate)
	if err != nil {
		return "", "", err
	}
	hidden := fmt.Sprintf("periodic((1 - %s) * %s, %s, %s, 1 / %s)", names["DC"], names["lambdaD"], names["T1"],
		firstTest(p, names["T1"]), names["MRT"])
	detected := fmt.Sprintf("repairable(%s * %s, 1 / %s)", names["DC"], names["lambdaD"], names["MTTR"])
	described := func(label string) projects.Remarks { return projects.Remarks{Label: label} }
	vote := projects.Gate{ID: gate, Type: "or", Remarks: described("The " + a.Name + " function fails dangerously")}
	var hiddenIDs, detectedIDs []string
	for _, letter := range strings.Split("ABC", "")[:a.Channels] {
		channel := namer.Fresh(gate + "_" + letter)
		du := projects.Event{ID: namer.Fresh(channel + "_DU"), Law: projects.Value(hidden)}
		dd := projects.Event{ID: namer.Fresh(channel + "_DD"), Law: projects.Value(detected), Enabler: true}
		du.Label = "Channel " + letter + " has failed undetected"
		dd.Label = "Channel " + letter + " has a detected failure"
		m.Events = append(m.Events, du, dd)
		m.Gates = append(m.Gates, projects.Gate{
			ID: channel, Type: "or", Inputs: []string{du.ID, dd.ID},
			Remarks: described("Channel " + letter + " has failed dangerously"),
		})
		vote.Inputs = append(vote.Inputs, channel)
		hiddenIDs = append(hiddenIDs, du.ID)
		detectedIDs = append(detectedIDs, dd.ID)
	}
	if a.Failures > 1 {
		vote.Type = "and"
		addCause(m, gate+"_DU", hiddenIDs, names["beta"])
		addCause(m, gate+"_DD", detectedIDs, names["betaD"])
	}
	if 1 < a.Failures && a.Failures < a.Channels {
		vote.Type = "atleast"
		vote.K = projects.Number(float64(a.Failures))
	}
	m.Gates = append(m.Gates, vote)
	if parent := m.Gate(under); parent != nil {
		parent.Inputs = append(parent.Inputs, gate)
	}
	analysis = projects.FreshName("sil-"+gate, p.ReservedNames("analysis"))
	p.Analyses = append(p.Analyses, projects.Analysis{
		ID: analysis, Kind: "sil", Model: model, Top: gate,
		Time: projects.Value(fmt.Sprint(intervalsInMission, " * ", names["T1"])),
	})
	return gate, analysis, nil
}

// firstTest is the interval itself. If that is fuzzy it is 0, which finds nothing and so comes to the same.
func firstTest(p *projects.Project, interval string) string {
	if _, err := p.Scope().Constant(interval); err != nil {
		return "0"
	}
	return interval
}

func addCause(m *projects.Model, id string, members []string, factor string) {
	m.CommonCauses = append(m.CommonCauses, projects.CommonCause{
		ID: projects.FreshName(id, m.CauseIDs()), Type: projects.BetaFactor, Members: members,
		Factors: []projects.Value{projects.Value(factor)},
	})
}

// Uses reports whether the template's architecture has a use for an input. As in the standard, one that
// fails with its first channel has none for a common cause.
func (t Template) Uses(input Input) bool {
	at := slices.Index(Names(), t.Architecture)
	return !input.isCommonCause || at < 0 || Architectures[at].Failures > 1
}

// addParameters returns their names by their stems.
func (t Template) addParameters(p *projects.Project, owner string) (map[string]string, error) {
	names := map[string]string{}
	for i, input := range Inputs {
		if !t.Uses(input) {
			continue
		}
		name := projects.FreshName(input.Stem+"_"+owner, p.ReservedNames("parameter"))
		x := columns.NewParameter(p, input.Quantity, name, projects.Value(strings.TrimSpace(t.Values[i])))
		x.Label = input.Label
		p.Parameters = append(p.Parameters, x)
		if err := input.check(p, t.Values[i]); err != nil {
			return nil, fmt.Errorf("%s (%s): %w", strings.ToLower(input.Label), input.Symbol, err)
		}
		names[input.Stem] = name
	}
	return names, nil
}

// check holds the parameter that has just been added against its range.
func (input Input) check(p *projects.Project, typed string) error {
	quantity := element.Quantities[input.Quantity]
	scope := p.Scope()
	if f, err := scope.Formula(typed); err == nil {
		if err := scope.CheckDimension(f, quantity.TimePower); err != nil {
			return err
		}
	}
	n, err := scope.Value(len(p.Parameters) - 1)
	support := n.Cut(0)
	switch {
	case err != nil:
		return err
	case quantity.IsShare && (support.Low < 0 || support.High > 1):
		return fmt.Errorf("it is %s; give a share from 0 to 1", typed)
	case support.Low < 0 || support.Low == 0 && input.isPositive:
		return fmt.Errorf("it may be %s; give a figure above 0", figure.Plain(support.Low))
	}
	return nil
}
