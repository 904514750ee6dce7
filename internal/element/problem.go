package element

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/solvers/expr"
)

// InExpression reports whether a problem of a net leaves its places and arcs whole.
func (p Problem) InExpression() bool { return p.Kind == "transition" && p.Field != "id" }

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
	lines := lists.Map(list[:min(len(list), MostFaultsShown)], Problem.Error)
	if len(list) > MostFaultsShown {
		lines = append(lines, fmt.Sprintf("and %d more", len(list)-MostFaultsShown))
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

// CheckIDs finds the ids of a kind of element that are empty or used twice.
func CheckIDs(kind string, ids []string) (problems Problems) {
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

// TooMany words the refusal of a file that is past a limit.
func TooMany(what string, limit int) error {
	return fmt.Errorf("it has more than %s %s, which is the limit; split it", figure.Count(limit), what)
}

// MostFaultsShown is how many an error lists. More would scroll the first, which tend to cause the rest, away.
const MostFaultsShown = 20

// MostElements limits the parameters, nodes and links of a project together.
const MostElements = 100_000

// Weight is what one element of a kind of model counts towards that limit. A chain needs several transitions for each
// state, and each costs little to hold, to draw and to solve.
func Weight(modelKind string) float64 {
	if modelKind == Markov {
		return 1.0 / 8
	}
	return 1
}
