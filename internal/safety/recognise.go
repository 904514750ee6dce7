package safety

import (
	"math"
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/expr"
)

// Recognise returns the crisp figures of a gate that is, as it now stands, one of the architectures: a vote among
// like channels, each an OR of an undetected failure that is proof tested and of a detected one that is an enabler.
func Recognise(scope *expr.Scope, m *projects.Model, id string) (f Figures, found bool) {
	vote := m.Gate(id)
	if vote == nil {
		return f, false
	}
	failures := map[string]float64{"or": 1, "and": float64(len(vote.Inputs)), "atleast": crisp(scope, string(vote.K))}
	architecture := lists.Find(Architectures, func(a *Architecture) bool {
		return a.Channels == len(vote.Inputs) && float64(a.Failures) == failures[vote.Type]
	})
	if architecture == nil {
		return f, false
	}
	var hidden, detected []string
	for i, input := range vote.Inputs {
		own, du, dd, isChannel := channel(scope, m, input)
		if !isChannel || i > 0 && own != f || slices.Contains(hidden, du) || slices.Contains(detected, dd) {
			return f, false
		}
		f = own
		hidden = append(hidden, du)
		detected = append(detected, dd)
	}
	f.Architecture = *architecture
	var first, second bool
	f.Beta, first = betaOf(scope, m, hidden)
	f.BetaDetected, second = betaOf(scope, m, detected)
	return f, first && second
}

// crisp returns 0 for what cannot be evaluated, which the analysis reports itself.
func crisp(scope *expr.Scope, text string) float64 {
	formula, err := scope.Formula(text)
	if err != nil {
		return 0
	}
	return scope.Crisp(formula)
}

func channel(scope *expr.Scope, m *projects.Model, id string) (f Figures, hidden, detected string, found bool) {
	g := m.Gate(id)
	if g == nil || g.Type != "or" || len(g.Inputs) != 2 || m.Event(g.Inputs[0]) == nil || m.Event(g.Inputs[1]) == nil {
		return f, "", "", false
	}
	du, dd := m.Event(g.Inputs[0]), m.Event(g.Inputs[1])
	if du.Enabler {
		du, dd = dd, du
	}
	tested, repaired := element.FiguresOf(du.Law), element.FiguresOf(dd.Law)
	duLaw, _ := du.Law.Call()
	ddLaw, _ := dd.Law.Call()
	f = Figures{
		Undetected: crisp(scope, tested["failure rate"]),
		Detected:   crisp(scope, repaired["failure rate"]),
		Interval:   crisp(scope, tested["test interval"]),
		MTTR:       1 / crisp(scope, repaired["repair rate"]),
	}
	if repair := tested["repair rate"]; repair != "" {
		f.MRT = 1 / crisp(scope, repair)
	}
	first := crisp(scope, tested[element.FirstTest])
	isTested := (duLaw == "periodic" || duLaw == "tested") && (first == 0 || first == f.Interval) && !du.Enabler
	isRepaired := !math.IsInf(f.MTTR+f.MRT, 0)
	return f, du.ID, dd.ID, isTested && isRepaired && ddLaw == "repairable" && dd.Enabler
}

// betaOf returns the factor of some events that are just the members of one β-factor group, or 0 if none is in any.
func betaOf(scope *expr.Scope, m *projects.Model, ids []string) (beta float64, found bool) {
	cause := m.CommonCause(ids[0])
	if slices.ContainsFunc(ids, func(id string) bool { return m.CommonCause(id) != cause }) {
		return 0, false
	}
	if cause == nil {
		return 0, true
	}
	if cause.Type != projects.BetaFactor || len(cause.Members) != len(ids) || len(cause.Factors) != 1 {
		return 0, false
	}
	return crisp(scope, string(cause.Factors[0])), true
}
