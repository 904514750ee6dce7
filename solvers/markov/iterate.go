package markov

import (
	"context"
	"fmt"
	"math"

	"ramify/internal/parallel"

	"ramify/internal/figure"
	"ramify/internal/progress"
)

const (
	// Tolerance is the relative error in any one probability at which an iteration stops.
	Tolerance = 1e-9
	// Below this a probability is not held to the tolerance.
	negligible = 1e-280
	// A sweep goes this share of the way to each new value. Falling short always
	// converges, even on cycles. Overshooting mostly does, some three times sooner.
	damped   = 0.95
	hastened = 1.15
	// Overshooting is given up after so many checks with no gain, or when the sums drift beyond this size.
	maxIdle  = 8
	maxDrift = 1e100
	// An iteration is given up if at its present pace the gap would still be above this at its limit.
	hopelessGap = 1e-3
	// sweepBudget limits an iteration, in transitions visited.
	sweepBudget = 1e11
	maxSweeps   = 100_000
)

// sweeper runs Gauss–Seidel on rows, by keeping each state's inflow since its
// last update. That needs no transposed copy, and subtracts nothing.
type sweeper struct {
	rows             *Rows[float64]
	exits, p, inflow []float64
}

func newSweeper(r *Rows[float64], exits []float64, start func(state int) float64) *sweeper {
	s := &sweeper{rows: r, exits: exits, p: make([]float64, len(exits)), inflow: make([]float64, len(exits))}
	for state := range s.p {
		s.p[state] = start(state)
		to, rates := r.row(state)
		for i, rate := range rates {
			if int(to[i]) < state {
				s.inflow[to[i]] += s.p[state] * rate
			}
		}
	}
	return s
}

func starts(r *Rows[float64], exits []float64) (even, peaked *sweeper) {
	return newSweeper(r, exits, func(int) float64 { return 1 }), newSweeper(r, exits, func(state int) float64 {
		return 1 / math.Pow(float64(state+1), 8)
	})
}

// sweep returns the sum of the probabilities.
func (s *sweeper) sweep(share float64) (sum float64) {
	first := int32(0)
	inflow := s.inflow
	for state, end := range s.rows.Ends {
		balanced := inflow[state] / s.exits[state]
		p := share*balanced + (1-share)*s.p[state]
		if p < balanced/2 {
			p = balanced / 2
		}
		if p < underflow {
			p = 0
		}
		s.p[state] = p
		inflow[state] = 0
		sum += p
		rates := s.rows.Rate[first:end]
		for i, to := range s.rows.To[first:end] {
			inflow[to] += p * rates[i]
		}
		first = end
	}
	return sum
}

// iterate returns a multiple of the stationary distribution of an irreducible
// chain. An iteration that has all but stopped may yet be far off if parts of
// the chain are weakly joined, so two are run, from starts as unlike as can be,
// until they agree.
func iterate(ctx context.Context, r *Rows[float64]) ([]float64, Quality, error) {
	const batch = 10
	exits := r.exits()
	even, peaked := starts(r, exits)
	limit := min(int(sweepBudget/float64(len(r.To))), maxSweeps)
	period := max(limit/20/batch, 1) * batch
	share := hastened
	gap := 1.0
	least := 1.0
	before := 1.0
	idle := 0
	var sums [2]float64
	for sweeps := batch; sweeps <= limit; sweeps += batch {
		// Two that overshoot might agree on swinging together. So only one takes the
		// first damped sweeps, which move it unless it is at the answer.
		running := []*sweeper{even, peaked}
		if gap <= Tolerance {
			running = running[:1]
			share = damped
		}
		var both parallel.Group
		for i, s := range running {
			both.Go(func() {
				for k := 0; k < batch && ctx.Err() == nil; k++ {
					sums[i] = s.sweep(share)
				}
			})
		}
		both.Wait()
		if ctx.Err() != nil {
			return nil, Quality{}, ctx.Err()
		}
		gap = 0
		for state, p := range even.p {
			a, b := p/sums[0], peaked.p[state]/sums[1]
			gap = max(gap, math.Abs(a-b)/max(a, b, negligible))
		}
		if gap <= Tolerance && share == damped {
			return even.p, Quality{sweeps, Tolerance}, nil
		}
		progress.Report(ctx, min(math.Log(gap)/math.Log(Tolerance), 1))
		idle++
		if gap < 0.99*least {
			least = gap
			idle = 0
		}
		// Judged now and then, progress too slow to finish ends it early.
		gapAtLimit := gap * math.Pow(gap/before, float64(limit-sweeps)/float64(period))
		slow := sweeps%period == 0 && !(gapAtLimit < hopelessGap)
		if slow && share == damped {
			break
		}
		swollen := !(max(sums[0], sums[1]) < maxDrift && min(sums[0], sums[1]) > 1/maxDrift)
		if share == hastened && (slow || swollen || idle > maxIdle) {
			even, peaked = starts(r, exits)
			share = damped
			gap = 1
			before = 1
			sweeps = 0
		} else if sweeps%period == 0 {
			before = gap
		}
	}
	return nil, Quality{}, fmt.Errorf("the iteration over %s states does not converge: "+
		"two starts still differ by %s. That happens when some rates are far slower than the rest; "+
		"solve the weakly joined parts apart, merge states that behave alike, or use fewer states",
		figure.Count(r.States()), figure.Percent(gap))
}

const (
	// Up to this many states a chain is eliminated, however it fills in.
	alwaysEliminated = 1500
	// What elimination may spend once iteration has failed.
	lastWork  = 2e10
	lastLinks = 30_000_000
	// Elimination is tried first on a chain with no more states than this, or no more links to a state,
	// as those seldom fill in. It may then spend about what a short iteration would.
	fewStates        = 20_000
	fewLinksPerState = 4
)

// stationary returns a multiple of the stationary distribution of an irreducible chain.
func stationary(ctx context.Context, r *Rows[float64]) ([]float64, Quality, error) {
	n := r.States()
	links := len(r.To)
	if n <= alwaysEliminated {
		p, err := eliminate(ctx, r, math.Inf(1), math.MaxInt)
		return p, Quality{}, err
	}
	if links <= fewLinksPerState*n || n <= fewStates {
		work := 1e7 + 30*float64(links)
		fill := 1e6 + fewLinksPerState*links
		if p, err := eliminate(ctx, r, work, fill); err != errFill {
			return p, Quality{}, err
		}
	}
	p, quality, failure := iterate(ctx, r)
	if failure != nil && ctx.Err() == nil && links < lastLinks/6 {
		if p, err := eliminate(ctx, r, lastWork, lastLinks); err != errFill {
			return p, Quality{}, err
		}
	}
	return p, quality, failure
}
