// Package markov solves Markov chains in continuous and discrete time: the long
// run, the mean time to absorption and the distribution at given times, with
// derivatives. Probabilities are only added, multiplied and divided, so the
// smallest keep their relative accuracy however stiff the chain is.
//
// The long run and mean times come from eliminating states (Grassmann, Taksar and Heyman 1985), or from
// Gauss–Seidel sweeps where that would fill in. Curves come from uniformisation (Jensen 1953),
//
//	p(t) = Σ e^(−qt)·(qt)ᵏ/k! · p(0)·(I + Q/q)ᵏ,
//
// or from squaring the matrix of one short step where qt is large and the chain small.
package markov

import "errors"

// Rows holds the transitions of a chain, state by state, in compressed rows.
// Complex rates carry a derivative in their imaginary part.
type Rows[T float64 | complex128] struct {
	// Ends holds, for each state, where its transitions end in To and Rate.
	Ends []int32
	To   []int32
	Rate []T
}

// States returns the number of states that have been ended.
func (r *Rows[T]) States() int { return len(r.Ends) }

// Add gives the state being built a transition. One that leads back to that
// state changes nothing, and is left out.
func (r *Rows[T]) Add(to int, rate T) {
	if to != len(r.Ends) {
		r.To = append(r.To, int32(to))
		r.Rate = append(r.Rate, rate)
	}
}

// EndState ends the state being built, and begins the next.
func (r *Rows[T]) EndState() { r.Ends = append(r.Ends, int32(len(r.To))) }

func (r *Rows[T]) span(state int) (from, to int) {
	if state > 0 {
		from = int(r.Ends[state-1])
	}
	return from, int(r.Ends[state])
}

func (r *Rows[T]) row(state int) ([]int32, []T) {
	from, to := r.span(state)
	return r.To[from:to], r.Rate[from:to]
}

func (r *Rows[T]) exits() []T {
	exits := make([]T, r.States())
	for state := range exits {
		_, rates := r.row(state)
		for _, rate := range rates {
			exits[state] += rate
		}
	}
	return exits
}

// Chain is a Markov chain with its initial distribution.
type Chain struct {
	Rows[float64]
	Initial []float64
	// Step, if positive, makes the chain discrete. Rate then holds the
	// probability of each transition in one step.
	Step float64
	// Hold, if set, multiplies the time spent in each state. With the jump
	// probabilities as rates and the mean sojourns here, the long run and the
	// mean time to absorption are those of a semi-Markov process.
	Hold []float64
}

func (c *Chain) hold(state int) float64 {
	switch {
	case c.Hold != nil:
		return c.Hold[state]
	case c.Step > 0:
		return c.Step
	}
	return 1
}

// Tangent is the derivative of a chain's numbers by one parameter.
type Tangent struct{ Rate, Initial []float64 }

// Quality says how a long run or a mean time was obtained.
type Quality struct {
	// Sweeps is 0 for elimination, which is exact.
	Sweeps int
	// Error estimates the relative error of an iteration.
	Error float64
}

// And returns what holds for two results together.
func (q Quality) And(other Quality) Quality {
	return Quality{max(q.Sweeps, other.Sweeps), max(q.Error, other.Error)}
}

var errRange = errors.New("some probabilities are more than 300 orders of magnitude apart, " +
	"which floating point cannot hold; remove the states that are all but never reached")

// TimelessError reports states that are gone round for ever in no time.
type TimelessError struct{ States []int }

func (*TimelessError) Error() string {
	return "they lead only to each other, and no time passes in any; give one of them a delay or a way out"
}
