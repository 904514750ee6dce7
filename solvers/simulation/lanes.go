package simulation

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"sync/atomic"

	"ramify/internal/parallel"

	"gonum.org/v1/gonum/stat/distuv"

	"ramify/solvers/petri"
)

// Plan says what to simulate, and for how long.
type Plan struct {
	Net      *petri.Net
	Slots    []float64
	Measures []petri.Measure
	Seed     uint64
	// Runs, if it is positive, is their number, or with a Precision their greatest number.
	Runs int
	// Precision, if it is positive, ends the work once each measure's interval is
	// within this share of its size.
	Precision float64
	// Budget, in firings, ends it otherwise. A curve spends Least even if it is precise sooner.
	Budget, Least float64
}

// Estimate is a mean with the half-width of its 95% confidence interval.
type Estimate struct{ Mean, Error float64 }

// Effort is what an answer rests on.
type Effort struct {
	Runs    int
	Firings float64
	// Reached is false if the budget ran out before the precision was reached.
	Reached bool
	// Split is set if the runs were split to meet a rare event, and Uneven if a few of them then make most of it.
	Split, Uneven bool
}

// Runs are dealt to this many lanes, each with its own random numbers, and the
// lanes are summed in order. So the answer is the same on any number of cores.
const laneCount = 32

const (
	// What none of n runs has met may still have a chance of ruleOfThree/n, with 95% confidence.
	ruleOfThree = 3
	// An interval from fewer runs than this may be narrow by luck, so it ends no simulation.
	leastToStop = 1000
	// The context is asked after so many firings, which take about a millisecond.
	firingsPerCancelCheck = 1 << 14
)

// A single run may not fire more often than this.
const maxFirings = 2_000_000_000

var errLong = errors.New("a single run takes more than 2,000,000,000 firings; " +
	"ask for earlier times, or take the fastest transitions out of the net")

type lane struct {
	*Run
	moments []moments
	firings float64
	// least and most bound what each measure has been seen to take.
	least, most []float64
	// totals integrates the measures of a run, and fired counts its firings.
	totals *watcher
	// The lanes are written all the time, so each keeps to its own cache lines.
	_ [64]byte
}

// moments accumulates a mean and the squares about it (Welford; Chan for merging).
type moments struct{ count, mean, squares float64 }

func (m *moments) add(x float64) {
	m.count++
	step := x - m.mean
	m.mean += step / m.count
	m.squares += step * (x - m.mean)
}

func (m *moments) merge(other moments) {
	count, step := m.count+other.count, other.mean-m.mean
	if other.count > 0 {
		*m = moments{
			count,
			m.mean + step*other.count/count,
			m.squares + other.squares + step*step*m.count*other.count/count,
		}
	}
}

// effectiveRuns is (Σx)² / Σx²: so many equal numbers would give a mean as precise (Kish 1965).
func (m moments) effectiveRuns() float64 {
	if m.mean == 0 {
		return 0
	}
	return m.count / (1 + m.squares/m.count/m.mean/m.mean)
}

func (m moments) standardError() float64 { return math.Sqrt(m.squares / max(m.count-1, 1) / m.count) }

// confidence returns how many standard errors make a 95% interval.
func confidence(runs int) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(min(max(runs-1, 1), 1e6))}.Quantile(0.975)
}

type lanes []*lane

// work runs a job on every lane, on all cores. A lane is made by the goroutine
// that first uses it, which keeps its memory apart from the others'.
func (all lanes) work(ctx context.Context, p *Plan, quantities int, job func(l *lane, index int)) error {
	inParallel(ctx, func(i int) {
		if all[i] == nil {
			all[i] = &lane{Run: NewRun(p.Net, p.Slots, newRandom(p.Seed, i)), moments: make([]moments, quantities)}
			for range p.Measures {
				all[i].least = append(all[i].least, math.Inf(1))
				all[i].most = append(all[i].most, math.Inf(-1))
			}
		}
		job(all[i], i)
	}, func(int) bool { return false })
	if ctx.Err() != nil {
		return ctx.Err()
	}
	for _, l := range all {
		if l.Err != nil {
			return l.Err
		}
	}
	return nil
}

// inParallel does a job for each lane in turn, on all cores, and begins no more once one has failed.
func inParallel(ctx context.Context, job func(lane int), failed func(lane int) bool) {
	var next atomic.Int32
	var workers parallel.Group
	for range min(runtime.GOMAXPROCS(0), laneCount) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < laneCount && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				job(i)
				if failed(i) {
					next.Store(laneCount)
				}
			}
		})
	}
	workers.Wait()
}

func newRandom(seed uint64, lane int) *rand.Rand {
	source := &struct {
		rand.PCG
		_ [112]byte
	}{}
	source.Seed(scrambled(seed), scrambled(seed+scrambled(uint64(lane)+1)))
	return rand.New(&source.PCG)
}

// scrambled is the output function of SplitMix64, so that near seeds give unrelated streams.
func scrambled(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// share returns how many of the first runs fall to a lane.
func share(runs, lane int) int { return (runs + laneCount - 1 - lane) / laneCount }

func (all lanes) merged(quantity int) (m moments) {
	for _, l := range all {
		m.merge(l.moments[quantity])
	}
	return m
}

func (all lanes) firings() (total float64) {
	for _, l := range all {
		total += l.firings
	}
	return total
}

// reach returns how far apart a measure has been seen to lie, or 1 if it never moved.
func (all lanes) reach(measure int) float64 {
	least := math.Inf(1)
	most := math.Inf(-1)
	for _, l := range all {
		least = min(least, l.least[measure])
		most = max(most, l.most[measure])
	}
	if most > least {
		return most - least
	}
	return max(math.Abs(most), 1)
}

func (l *lane) measure(p *Plan, i int) float64 {
	x := l.Measure(&p.Measures[i])
	if x < l.least[i] {
		l.least[i] = x
	}
	if x > l.most[i] {
		l.most[i] = x
	}
	return x
}

// going counts a firing of the present run, and reports whether to go on.
func (l *lane) going(ctx context.Context, fired int) bool {
	l.firings++
	if (fired+1)%firingsPerCancelCheck == 0 && l.Err == nil {
		l.Err = ctx.Err()
		if fired > maxFirings {
			l.Err = errLong
		}
	}
	return l.Err == nil
}
