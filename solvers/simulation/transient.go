package simulation

import (
	"context"
	"math"
	"slices"

	"ramify/internal/progress"
)

// Curves holds an estimate for each time and measure.
type Curves struct {
	Estimates [][]Estimate
	Effort
	// Totals has the integral of each from time 0, and Fired the firings of each transition up to the last time.
	Totals [][]Estimate
	Fired  []Estimate
}

// Transient estimates the measures at the given times, by independent runs. It
// tells watch of each answer before the last.
func Transient(ctx context.Context, p *Plan, times []float64, watch func(*Curves)) (*Curves, error) {
	if curves, err := splitTransient(ctx, p, times, watch); curves != nil || err != nil {
		return curves, err
	}
	w := newWatcher(p)
	sorted := slices.Sorted(slices.Values(times))
	n := len(p.Measures)
	all := make(lanes, laneCount)

	for done, runs := 0, laneCount; ; {
		if p.Runs > 0 {
			runs = min(runs, p.Runs)
		}
		err := all.work(ctx, p, 2*len(times)*n+len(p.Net.Transitions), func(l *lane, index int) {
			if l.totals == nil {
				l.totals = w.fresh()
			}
			for range share(runs, index) - share(done, index) {
				if l.Err != nil || ctx.Err() != nil {
					return
				}
				l.follow(ctx, p, sorted)
			}
		})
		if err != nil {
			return nil, err
		}
		curves, excess := all.curves(p, times, sorted, runs)
		// Looking at the measures costs about as much as a firing.
		spent := curves.Firings + float64(runs*len(times))/4
		curves.Reached = excess <= 1 && runs >= leastToStop && spent >= p.Least || p.Precision == 0
		if runs == p.Runs || p.Precision > 0 && (curves.Reached || p.Runs == 0 && spent >= p.Budget) {
			return curves, nil
		}
		goal := float64(p.Runs)
		if p.Runs == 0 {
			goal = min(p.Budget/spent, max(excess*excess, leastToStop/float64(runs))) * float64(runs)
		}
		progress.Report(ctx, min(float64(runs)/goal, 1))
		watch(curves)
		// Rounds double, but stay short enough for the bands to be seen tightening.
		done = runs
		runs += max(int(float64(runs)*min(1, 1e7/spent)), laneCount)
	}
}

// follow makes one run. The lane's moments are the values at each time, the totals up to each, and the firings.
func (l *lane) follow(ctx context.Context, p *Plan, times []float64) {
	l.Restart()
	n := len(p.Measures)
	cells := n * len(times)
	w := l.totals
	clear(w.sum)
	clear(w.since)
	// stale lists the measures that may have changed since time last passed.
	stale := w.stale[:0]
	for i := range n {
		stale = append(stale, i)
	}
	for next, fired := 0, 0; ; fired++ {
		e := l.Next()
		if e.Time > l.Now {
			for _, i := range stale {
				w.read(l, p, i, l.Now)
			}
			stale = stale[:0]
		}
		for ; next < len(times) && times[next] < e.Time; next++ {
			for i, x := range w.value[:n] {
				l.moments[next*n+i].add(x)
				l.moments[cells+next*n+i].add(w.sum[i] + x*(times[next]-w.since[i]))
			}
		}
		if next == len(times) || !l.going(ctx, fired) {
			break
		}
		l.Make(e)
		w.sum[w.levels+e.Transition]++
		for _, level := range w.moved[e.Transition] {
			if level < n && !slices.Contains(stale, level) {
				stale = append(stale, level)
			}
		}
	}
	w.stale = stale
	for t, count := range w.sum[w.levels:] {
		l.moments[2*cells+t].add(count)
	}
}

// curves also returns by what factor the widest interval misses the precision.
func (all lanes) curves(p *Plan, times, sorted []float64, runs int) (c *Curves, excess float64) {
	c = &Curves{
		Estimates: make([][]Estimate, len(times)),
		Totals:    make([][]Estimate, len(times)),
		Effort:    Effort{Runs: runs, Firings: all.firings()},
	}
	factor := confidence(runs)
	estimate := func(quantity int, unseen float64) Estimate {
		m := all.merged(quantity)
		return Estimate{m.mean, math.Hypot(factor*m.standardError(), unseen)}
	}
	cells := len(times) * len(p.Measures)
	for t := range p.Net.Transitions {
		c.Fired = append(c.Fired, estimate(2*cells+t, ruleOfThree/float64(runs)))
	}
	for i := range p.Measures {
		// This is the whole interval if there were no hits, and fades as they grow.
		unseen := ruleOfThree * all.reach(i) / float64(runs)
		size := 0.0
		widest := 0.0
		for row, t := range times {
			place, _ := slices.BinarySearch(sorted, t)
			e := estimate(place*len(p.Measures)+i, unseen)
			c.Totals[row] = append(c.Totals[row], estimate(cells+place*len(p.Measures)+i, unseen*t))
			c.Estimates[row] = append(c.Estimates[row], e)
			size = max(size, math.Abs(e.Mean))
			widest = max(widest, e.Error)
		}
		excess = max(excess, widest/(p.Precision*size))
	}
	return c, excess
}
