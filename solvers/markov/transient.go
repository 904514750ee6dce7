package markov

import (
	"context"
	"fmt"
	"math"
	"slices"

	"ramify/internal/figure"
)

// Observer turns a distribution into a few numbers, linearly.
type Observer struct {
	Size int
	// Read adds what p gives to out.
	Read func(p, out []float64)
}

// Groups observes the probability of each group, given the group of each state.
func Groups(group []int, groups int) Observer {
	return Observer{groups, func(p, out []float64) {
		for state, x := range p {
			out[group[state]] += x
		}
	}}
}

// Sample is what is observed at one time.
type Sample struct {
	Value []float64
	// Integral is that of Value since time 0.
	Integral []float64
	// Slopes holds the derivative of Value for each tangent.
	Slopes [][]float64
}

// The methods of Transient.
const (
	Uniformisation = "uniformisation"
	Stepping       = "stepping"
	Squaring       = "scaling and squaring"
)

const (
	// workLimit is in multiplications: some minutes' worth.
	workLimit = 3e11
	// denseLimit is on the entries of the matrices that squaring holds.
	denseLimit = 3e7
	// A series stops when its rest is below this share of what it has summed.
	roundoff = 1e-16
	tiny     = 1e-300
)

// Transient observes the chain at the given times, by whichever method is less
// work, and names it. A discrete chain has made every step due by then.
func (c *Chain) Transient(
	ctx context.Context, times []float64, observer Observer, tangents ...Tangent,
) ([]Sample, string, error) {
	s := newStepper(c, tangents)
	sparse, dense := s.work(times, observer.Size)
	switch {
	case !(min(sparse, dense) <= workLimit):
		return nil, "", tooManySteps(c.States(), slices.Max(times), slices.Max(times)*s.pace)
	case dense < sparse:
		samples, err := s.square(ctx, times, observer)
		return samples, Squaring, err
	case c.Step > 0:
		samples, err := s.walk(ctx, times, observer)
		return samples, Stepping, err
	}
	samples, err := s.uniformise(ctx, times, observer)
	return samples, Uniformisation, err
}

// work estimates the multiplications that stepping takes, and those that squaring takes.
func (s *stepper) work(times []float64, observed int) (sparse, dense float64) {
	jumps := slices.Max(times) * s.pace
	n := float64(s.chain.States())
	jets := float64(len(s.move))
	count := float64(len(times))
	step := jets * (float64(len(s.chain.To)) + 2*n)
	levels := math.Log2(jumps + 2)
	sparse = (jumps+10*math.Sqrt(jumps)+30)*step + count*(50*math.Sqrt(jumps)+30)*jets*float64(observed)
	dense = levels*n*n*((2*jets-1)*n/4+jets*count/4) + (n+count)*30*step
	if 2*jets*n*n > denseLimit {
		dense = math.Inf(1)
	}
	return sparse, dense
}

func tooManySteps(states int, end, steps float64) error {
	return fmt.Errorf("following %s states to time %s takes about %s steps, which is past the limit; "+
		"ask for earlier times, or merge the states that the fastest rates join",
		figure.Count(states), figure.Short(end), figure.Short(steps))
}

// jet is a vector followed by its derivative for each tangent.
type jet [][]float64

func newJet(parts, length int) jet {
	j := make(jet, parts)
	room := make([]float64, parts*length)
	for i := range j {
		j[i] = room[i*length : (i+1)*length : (i+1)*length]
	}
	return j
}

func (j jet) clear() {
	for _, part := range j {
		clear(part)
	}
}

func addScaled(to []float64, factor float64, from []float64) {
	for i, x := range from {
		to[i] += factor * x
	}
}

// stepper multiplies by the matrix of one step: a discrete chain's own, or
// I + Q/pace, which is where a continuous one is after one tick of a Poisson clock.
type stepper struct {
	chain *Chain
	// pace is the number of steps in a unit of time.
	pace float64
	// move and stay are the matrix off and on its diagonal.
	move, stay jet
	initial    jet
}

// The pace is this much above the fastest state's rate, which keeps the diagonal well above its own rounding.
const paceMargin = 1.02

func newStepper(c *Chain, tangents []Tangent) *stepper {
	s := &stepper{chain: c, initial: jet{c.Initial}, move: newJet(1+len(tangents), len(c.To))}
	factor := 1.0
	rates := jet{c.Rate}
	for _, t := range tangents {
		rates = append(rates, t.Rate)
		s.initial = append(s.initial, t.Initial)
	}
	if c.Step > 0 {
		s.pace = 1 / c.Step
	} else {
		s.pace = max(paceMargin*slices.Max(c.exits()), 1e-150)
		factor = 1 / s.pace
	}
	for part, values := range rates {
		addScaled(s.move[part], factor, values)
		stay := (&Rows[float64]{c.Ends, c.To, s.move[part]}).exits()
		for state, exit := range stay {
			stay[state] = -exit
			if part == 0 && exit < 1-rounding {
				stay[state]++
			} else if part == 0 {
				stay[state] = 0
			}
		}
		s.stay = append(s.stay, stay)
	}
	return s
}

func (s *stepper) vector() jet { return newJet(len(s.move), s.chain.States()) }

func (s *stepper) start() jet {
	v := s.vector()
	for part := range v {
		copy(v[part], s.initial[part])
	}
	return v
}

// step sets to = from·P, with derivatives by the product rule.
func (s *stepper) step(to, from jet) {
	to.clear()
	for part := range from {
		s.push(to[part], from[part], 0)
		if part > 0 {
			s.push(to[part], from[0], part)
		}
	}
}

func (s *stepper) push(to, from []float64, part int) {
	first := int32(0)
	stay := s.stay[part]
	move := s.move[part]
	targets := s.chain.To
	for state, end := range s.chain.Ends {
		if x := from[state]; x > tiny || x < -tiny {
			to[state] += x * stay[state]
			for i := first; i < end; i++ {
				to[targets[i]] += x * move[i]
			}
		}
		first = end
	}
}

// stepsBy returns how many steps a discrete chain has made by time t, and the
// time since the last.
func (s *stepper) stepsBy(t float64) (steps, rest float64) {
	// A time that is a whole number of steps on paper must count as one. The allowance for that shrinks
	// to bare rounding beyond 1e9 steps, so that it never amounts to a step.
	allowance := 1e-13 / (1 + t/s.chain.Step/1e9)
	steps = math.Floor(t / s.chain.Step * (1 + rounding + allowance))
	return steps, max(t-steps*s.chain.Step, 0)
}

func observe(o Observer, v, out jet) {
	out.clear()
	for part := range v {
		o.Read(v[part], out[part])
	}
}

// newSamples returns samples, and each as a jet with the integral after it.
func newSamples(count, parts, size int) ([]Sample, []jet) {
	samples := make([]Sample, count)
	jets := make([]jet, count)
	room := newJet(count*(parts+1), size)
	for i := range samples {
		j := room[i*(parts+1) : (i+1)*(parts+1)]
		samples[i] = Sample{Value: j[0], Slopes: j[1:parts], Integral: j[parts]}
		jets[i] = j
	}
	return samples, jets
}

// rounding is the relative error of a few operations on float64.
const rounding = 4e-16
