package projects

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/suggest"
	"ramify/solvers/expr"
)

// Problem is something wrong with one element, or worth a second look.
type Problem struct {
	// Warning is set when results can still be had.
	Warning bool
	// Model is the model that holds the element, if one does.
	Model string
	// Kind is "project", "parameter", "model", "analysis", or a kind of node.
	Kind, ID string
	// Field is the field at fault, if it is just one.
	Field string
	// Cause says what is wrong and the way out.
	Cause error
}

func (p Problem) Error() string {
	where := fmt.Sprintf("%s %q", p.Kind, p.ID)
	if p.Kind == "project" {
		where = p.Kind
	} else if p.Model != "" && p.Kind != "model" {
		where = fmt.Sprintf("model %q, %s", p.Model, where)
	}
	if p.Field != "" {
		where += ", " + p.Field
	}
	return where + ": " + p.Cause.Error()
}

func (p Problem) Unwrap() error { return p.Cause }

// Inherited reports whether the problem only repeats that of a parameter.
func (p Problem) Inherited() bool {
	_, inherited := errors.AsType[*expr.DependencyError](p.Cause)
	return inherited
}

// Problems is a list of problems, and as an error, its errors.
type Problems []Problem

func (list Problems) Error() string {
	lines := column(list[:min(len(list), maxFaultsShown)], Problem.Error)
	if len(list) > maxFaultsShown {
		lines = append(lines, fmt.Sprintf("and %d more", len(list)-maxFaultsShown))
	}
	return strings.Join(lines, "\n")
}

// Unwrap lets errors.Is look into each problem.
func (list Problems) Unwrap() []error {
	errs := make([]error, len(list))
	for i, p := range list {
		errs[i] = p
	}
	return errs
}

// Err returns the problems that are not warnings, or nil if there are none.
func (list Problems) Err() error {
	faults := slices.DeleteFunc(slices.Clone(list), func(p Problem) bool { return p.Warning })
	if len(faults) > 0 {
		return faults
	}
	return nil
}

// Check lists the problems of the parameters and models. Those of analyses are
// found by preparing to run them.
func (p *Project) Check(scope *expr.Scope) Problems {
	problems := p.CheckUnits()
	for i, x := range p.Parameters {
		if _, err := scope.Value(i); err != nil {
			problems = append(problems, Problem{Kind: "parameter", ID: x.Name, Field: "value", Cause: err})
		}
		problems = append(problems, p.CheckDistribution(i, scope)...)
		if _, err := x.Stops(scope); err != nil {
			problems = append(problems, Problem{
				Warning: true,
				Kind:    "parameter",
				ID:      x.Name,
				Field:   "slider",
				Cause:   err,
			})
		}
	}
	problems = append(problems, checkIDs("model", p.ModelIDs())...)
	problems = append(problems, checkIDs("analysis", p.AnalysisIDs())...)
	problems = append(problems, p.checkScenarios()...)
	problems = append(problems, p.checkSources()...)
	for i := range p.Models {
		switch m := &p.Models[i]; m.Kind {
		case FaultTree:
			problems = append(problems, p.checkTree(m, scope)...)
		case Markov:
			_, own := m.Chain(scope)
			problems = append(problems, own...)
		case PetriNet:
			_, _, own := m.Net(scope)
			problems = append(problems, own...)
		case MovingBlock:
			_, own := p.CompileLine(m, scope)
			problems = append(problems, own...)
		}
	}
	return slices.DeleteFunc(problems, Problem.Inherited)
}

// CheckUnits finds a unit of time that does not exist, and units that look
// convertible but are only labels.
func (p *Project) CheckUnits() (problems Problems) {
	if seconds[p.Unit()] == 0 {
		return Problems{{Kind: "project", Field: "timeUnit",
			Cause: fmt.Errorf("there is no unit %q; use one of %s", p.TimeUnit, strings.Join(TimeUnits(), ", "))}}
	}
	for _, x := range p.Parameters {
		if meant := meantUnit(x.Unit); p.Scale(meant) != 1 && p.Scale(x.Unit) == 1 {
			problems = append(problems, Problem{
				Warning: true,
				Kind:    "parameter",
				ID:      x.Name,
				Field:   "unit",
				Cause: fmt.Errorf("%q is only a label, so the value is not converted to %s; "+
					"write %q to have it converted", x.Unit, p.Unit(), meant),
			})
		}
	}
	return problems
}

func checkIDs(kind string, ids []string) (problems Problems) {
	seen := make(map[string]bool, len(ids))
	for _, id := range ids {
		if id == "" {
			problems = append(problems, Problem{Kind: kind, Cause: errors.New("it has no id; give it one")})
		} else if seen[id] {
			problems = append(problems, Problem{
				Kind:  kind,
				ID:    id,
				Cause: errors.New("the id is used twice; rename one"),
			})
		}
		seen[id] = true
	}
	return problems
}

// NoSuch words the error for a name that is not among the known ones.
func NoSuch(what, name string, known []string) error {
	otherwise := "add one"
	if len(known) > 0 {
		otherwise = "choose among " + suggest.List(known)
	}
	if name == "" {
		return fmt.Errorf("no %s is chosen; %s", what, otherwise)
	}
	return fmt.Errorf("there is no %s %q; %s", what, name, suggest.Hint(name, known, otherwise))
}
