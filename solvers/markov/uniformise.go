package markov

import (
	"cmp"
	"context"
	"math"
	"slices"

	"ramify/internal/progress"
)

// poisson runs through the Poisson weights of one time, not yet normalised.
type poisson struct {
	mean, weight, total float64
	// first is the first count whose weight is within the range of floating point.
	first float64
	sums  jet
}

func newPoisson(mean float64, sums jet) poisson {
	p := poisson{mean: mean, weight: 1, first: math.Floor(mean), sums: sums}
	for ; p.first > 0 && p.weight > negligible; p.first-- {
		p.weight *= p.first / mean
	}
	return p
}

// done reports, after count k, whether the rest of the series is negligible
// beside the least of the sums. A sum that is 0 may yet grow, unless settled.
func (p *poisson) done(k float64, settled bool) bool {
	if k+1 < p.mean || p.weight > roundoff*p.total {
		return false
	}
	rest := p.weight * (k + 2) / (k + 2 - p.mean) / roundoff
	for _, part := range p.sums[:len(p.sums)-1] {
		for _, x := range part {
			if p.weight > tiny && rest > math.Abs(x) && (x != 0 || !settled) {
				return false
			}
		}
	}
	// The integral lags one term behind.
	for i, x := range p.sums[len(p.sums)-1] {
		if p.weight > tiny && rest*(k+2) > x && (x != 0 || p.sums[0][i] != 0) {
			return false
		}
	}
	return true
}

// walker takes a uniformised chain through its steps.
type walker interface {
	// observe writes what is seen after the steps so far.
	observe(seen jet)
	// hasSpread reports whether the last step reached no new state.
	hasSpread() bool
	advance() error
	// leap, once the walker knows all its further steps, writes what it sees after a Poisson number of steps from the
	// start, and adds the sum of what it sees from now until then. It reports whether it has.
	leap(mean float64, value, sum []float64) bool
}

// wholeWalker follows every state.
type wholeWalker struct {
	*stepper
	observer Observer
	v, next  jet
	reached  int
}

func (w *wholeWalker) observe(seen jet) { observe(w.observer, w.v, seen) }

func (w *wholeWalker) hasSpread() bool {
	before := w.reached
	w.reached = w.v.support()
	return w.reached == before
}

func (w *wholeWalker) leap(float64, []float64, []float64) bool { return false }

func (w *wholeWalker) advance() error {
	w.step(w.next, w.v)
	w.v, w.next = w.next, w.v
	return nil
}

func (s *stepper) uniformise(ctx context.Context, times []float64, o Observer) ([]Sample, error) {
	w := &wholeWalker{stepper: s, observer: o, v: s.start(), next: s.vector(), reached: -1}
	links := len(s.chain.To) + s.chain.States()
	return series{pace: s.pace, parts: len(s.move), size: o.Size, links: links, walker: w}.sum(ctx, times)
}

// series is that of uniformisation. Each of its parts has so many numbers, and a step visits so many links.
type series struct {
	walker
	pace               float64
	parts, size, links int
}

// sum finds p(t) = Σ Poisson(k; pace·t)·p(0)·Pᵏ for all times in one pass.
func (s series) sum(ctx context.Context, times []float64) ([]Sample, error) {
	parts := s.parts
	samples, sums := newSamples(len(times), parts, s.size)
	waiting := make([]poisson, len(times))
	for i, t := range times {
		waiting[i] = newPoisson(s.pace*t, sums[i])
	}
	slices.SortFunc(waiting, func(a, b poisson) int { return cmp.Compare(a.mean, b.mean) })
	last := waiting[len(waiting)-1].mean
	// seen holds what is observed after k steps, and then its sum over earlier steps.
	seen := newJet(parts+1, s.size)
	const linksPerReport = 100_000
	every := 1 + linksPerReport/(s.links+1)
	for k := 0; len(waiting) > 0; k++ {
		if k%every == 0 {
			progress.Report(ctx, min(float64(k)/(last+10*math.Sqrt(last)+30), 1))
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		s.observe(seen[:parts])
		// A time whose sum has not begun needs none, if the walker can leap to it.
		for len(waiting) > 0 && waiting[len(waiting)-1].first > float64(k) {
			p := &waiting[len(waiting)-1]
			if !s.leap(p.mean, p.sums[0], p.sums[parts]) {
				break
			}
			addScaled(p.sums[parts], 1, seen[parts])
			scale(p.sums[parts], 1/s.pace)
			waiting = waiting[:len(waiting)-1]
		}
		settled := (slices.Contains(seen[0], 0) || parts > 1) && s.hasSpread()
		finished := 0
		for i := 0; i < len(waiting) && waiting[i].first <= float64(k); i++ {
			p := &waiting[i]
			for part, values := range seen {
				addScaled(p.sums[part], p.weight, values)
			}
			p.total += p.weight
			p.weight *= p.mean / float64(k+1)
			if p.done(float64(k), settled) {
				for _, values := range p.sums {
					scale(values, 1/p.total)
				}
				scale(p.sums[parts], 1/s.pace)
				waiting[i] = waiting[finished]
				finished++
			}
		}
		waiting = waiting[finished:]
		addScaled(seen[parts], 1, seen[0])
		if err := s.advance(); err != nil {
			return nil, err
		}
	}
	return samples, nil
}

// support counts the entries that are not 0.
func (j jet) support() (count int) {
	for _, part := range j {
		for _, x := range part {
			if x != 0 {
				count++
			}
		}
	}
	return count
}

// walk takes a discrete chain through its steps.
func (s *stepper) walk(ctx context.Context, times []float64, o Observer) ([]Sample, error) {
	parts := len(s.move)
	samples, sums := newSamples(len(times), parts, o.Size)
	order := make([]int, len(times))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
	v := s.start()
	next := s.vector()
	seen := newJet(parts+1, o.Size)
	made := 0.0
	observe(o, v, seen[:parts])
	for _, i := range order {
		steps, rest := s.stepsBy(times[i])
		for ; made < steps; made++ {
			progress.Report(ctx, made*s.chain.Step/times[order[len(order)-1]])
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			addScaled(seen[parts], s.chain.Step, seen[0])
			s.step(next, v)
			v, next = next, v
			observe(o, v, seen[:parts])
		}
		for part, values := range seen {
			copy(sums[i][part], values)
		}
		addScaled(samples[i].Integral, rest, seen[0])
	}
	return samples, nil
}
