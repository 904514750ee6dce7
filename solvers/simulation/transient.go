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
}

// Transient estimates the measures at the given times, by independent runs. It
// tells watch of each answer before the last.
func Transient(ctx context.Context, p *Plan, times []float64, watch func(*Curves)) (*Curves, error) {
	sorted := slices.Sorted(slices.Values(times))
	n := len(p.Measures)
	all := make(lanes, laneCount)

	for done, runs := 0, laneCount; ; {
		if p.Runs > 0 {
			runs = min(runs, p.Runs)
		}
		err := all.work(ctx, p, len(times)*n, func(l *lane, index int) {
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

// follow makes one run.
func (l *lane) follow(ctx context.Context, p *Plan, times []float64) {
	l.Restart()
	n := len(p.Measures)
	for next, fired := 0, 0; ; fired++ {
		e := l.Next()
		first := next
		for next < len(times) && times[next] < e.Time {
			next++
		}
		for i := 0; i < n && next > first; i++ {
			for k, x := first, l.measure(p, i); k < next; k++ {
				l.moments[k*n+i].add(x)
			}
		}
		if next == len(times) || !l.going(ctx, fired) {
			return
		}
		l.Make(e)
	}
}

// curves also returns by what factor the widest interval misses the precision.
func (all lanes) curves(p *Plan, times, sorted []float64, runs int) (c *Curves, excess float64) {
	c = &Curves{make([][]Estimate, len(times)), Effort{Runs: runs, Firings: all.firings()}}
	factor := confidence(runs)
	for i := range p.Measures {
		// This is the whole interval if there were no hits, and fades as they grow.
		unseen := ruleOfThree * all.reach(i) / float64(runs)
		size := 0.0
		widest := 0.0
		for row, t := range times {
			place, _ := slices.BinarySearch(sorted, t)
			m := all.merged(place*len(p.Measures) + i)
			e := Estimate{m.mean, math.Hypot(factor*m.standardError(), unseen)}
			c.Estimates[row] = append(c.Estimates[row], e)
			size = max(size, math.Abs(e.Mean))
			widest = max(widest, e.Error)
		}
		excess = max(excess, widest/(p.Precision*size))
	}
	return c, excess
}
