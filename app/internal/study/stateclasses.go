package study

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"ramify/internal/figure"
	"ramify/solvers/petri"
	"ramify/solvers/stateclass"
)

// BeyondReach reports whether an error is the method's, and not the net's.
func BeyondReach(err error) bool {
	_, tooLarge := errors.AsType[*petri.SizeError](err)
	_, refused := errors.AsType[*stateclass.Refusal](err)
	return tooLarge || refused
}

// LeftOut bounds what a forward analysis that left paths out may have missed of a probability.
func LeftOut(c stateclass.Quality) float64 {
	if c.Method != stateclass.Forward || c.Lost == 0 {
		return 0
	}
	return c.Lost + c.Rounding
}

// ErrorShows reports whether an error could change the five digits to which a value is written.
func ErrorShows(err, value float64) bool { return err > 1e-6*math.Abs(value) }

// RoundUp lifts a bound so that it is still one when it is written to two digits.
func RoundUp(bound float64) float64 { return 1.05 * bound }

// WorseOf returns what two solutions by state classes rest on together.
func WorseOf(was, now stateclass.Quality) stateclass.Quality {
	return stateclass.Quality{
		Method:        cmp.Or(was.Method, now.Method),
		Classes:       max(was.Classes, now.Classes),
		Regenerations: max(was.Regenerations, now.Regenerations),
		Lost:          max(was.Lost, now.Lost),
		Rounding:      max(was.Rounding, now.Rounding),
		Renewal:       max(was.Renewal, now.Renewal),
	}
}

// DeclareClasses writes into the result the errors of a solution by state classes, and returns its method.
func DeclareClasses(r *Draft, c stateclass.Quality) string {
	method := c.Method + " analysis of " + figure.Count(c.Classes) + " stochastic state classes"
	span := "up to the last time"
	if c.Regenerations > 0 {
		method += " between " + Counted(c.Regenerations, "regeneration")
		span = "between two regenerations"
	}
	if c.Renewal > 0 {
		method += ", renewal equations"
		r.Exact = false
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The renewal equations are solved ever more finely; "+
			"the error is estimated at %s of each value.", figure.Digits(c.Renewal, 2)))
	}
	if c.Lost > 0 {
		r.Exact = false
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("Paths with a total probability of at most %s %s are left out.",
			figure.Digits(RoundUp(c.Lost), 2), span))
	}
	if c.Rounding > usualRounding {
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Rounding may have changed a mean by up to about %s.", figure.Digits(c.Rounding, 1)))
	}
	return method
}

// Any result in floating point may be out by this much, so it goes without saying.
const usualRounding = 1e-12
