package simulation

import (
	"cmp"
	"context"
	"math"
	"slices"

	"ramify/internal/progress"
)

// Means holds estimates of the long run.
type Means struct {
	Measures, Tokens, Throughputs []Estimate
	Effort
	// Window is the time observed in each run, after a warm-up of a quarter to half of that.
	Window float64
	// Drifting is set if the second half of the window differs from the first.
	Drifting bool
	// Waiting lists transitions that were enabled at the end and had hardly fired.
	Waiting []int
}

const (
	// So many runs are four to each lane, and enough for their means to be near normal.
	defaultRuns = 128
	// The window at least doubles in each round, so after so many it is a billion times the first.
	maxRounds = 30
	// The first window is this many firings long, and an answer needs longer ones.
	firstFirings = 400
	// A quantity that moved fewer times than this says little about its own variance.
	fewChanges = 30
	// A precise answer waits for so many firings for a transition that has hardly fired.
	maxWaited = 3e7
)

// LongRun estimates time averages by independent runs, which is right for several
// closed classes too. It lengthens the runs, and their warm-up with them, until
// they have settled and are precise. It tells watch of each answer before the last.
func LongRun(ctx context.Context, p *Plan, watch func(*Means)) (*Means, error) {
	runs := cmp.Or(p.Runs, defaultRuns)
	window := Horizon(p.Net, p.Slots, firstFirings)
	if means, err := splitLongRun(ctx, p, window, watch); means != nil || err != nil {
		return means, err
	}
	w := newWatcher(p)
	all := make(lanes, laneCount)
	for round, before := 0, 0.0; ; round++ {
		err := all.work(ctx, p, 3*w.quantities, func(l *lane, index int) {
			clear(l.moments)
			own := w.fresh()
			for range share(runs, index) {
				if l.Err == nil && ctx.Err() == nil {
					l.average(ctx, p, own, window)
				}
			}
		})
		if err != nil {
			return nil, err
		}
		means, excess := all.means(p, w, runs, window)
		means.Window = window
		means.Reached = excess <= 1 && round >= 2 && !means.Drifting
		// Once every run has come to rest, longer ones tell nothing new.
		last := means.Firings - before
		resting := round >= 2 && !means.Drifting && means.Waiting == nil &&
			!slices.ContainsFunc(means.Throughputs, func(e Estimate) bool { return e.Mean > 0 })
		precise := means.Reached && (means.Waiting == nil || means.Firings > maxWaited)
		spent := round > 0 && means.Firings+2*last > p.Budget
		if precise || resting || spent || round == maxRounds {
			return means, nil
		}
		progress.Report(ctx, means.Firings/p.Budget)
		watch(means)
		// The interval narrows with the root of the window. That grows 2 to 4 times, as the precision and the budget
		// allow.
		window *= min(max(excess*excess*1.2, 2), 4, max((p.Budget-means.Firings)/last, 2))
		before = means.Firings
	}
}

// watcher integrates the measures and the places over time, and counts firings.
// Its quantities are in that order.
type watcher struct {
	measures, levels, quantities int
	// moved lists, for each transition, the measures and places that it may change.
	moved                    [][]int
	value, since, sum, moves []float64
	halfway                  []float64
	// stale is room for the measures that are yet to be read.
	stale []int
}

func newWatcher(p *Plan) *watcher {
	w := &watcher{measures: len(p.Measures), levels: len(p.Measures) + len(p.Net.Places)}
	w.quantities = w.levels + len(p.Net.Transitions)
	for _, t := range p.Net.Transitions {
		var moved []int
		changes := t.Changes()
		for _, place := range changes {
			moved = append(moved, w.measures+place)
		}
		for i, m := range p.Measures {
			if slices.ContainsFunc(m.Reads, func(place int) bool { return slices.Contains(changes, place) }) {
				moved = append(moved, i)
			}
		}
		w.moved = append(w.moved, moved)
	}
	return w
}

func (w watcher) fresh() *watcher {
	for _, list := range []*[]float64{&w.value, &w.since, &w.sum, &w.moves, &w.halfway} {
		*list = make([]float64, w.quantities, w.quantities+8)
	}
	return &w
}

func (w *watcher) read(l *lane, p *Plan, level int, now float64) {
	var x float64
	if level < w.measures {
		x = l.measure(p, level)
	} else {
		x = l.Tokens[level-w.measures]
	}
	if x != w.value[level] {
		w.moves[level]++
	}
	w.sum[level] += w.value[level] * (now - w.since[level])
	w.value[level] = x
	w.since[level] = now
}

// average makes one run. For each quantity it adds to the lane's moments its
// mean, the drift between the halves, and how often it moved.
func (l *lane) average(ctx context.Context, p *Plan, w *watcher, window float64) {
	// A random start keeps a periodic net from being cut at the same phase in every run.
	start := window * (0.25 + l.random.Float64()/4)
	l.Restart()
	e := l.Next()
	fired := 0
	for ; e.Time <= start && l.going(ctx, fired); e, fired = l.Next(), fired+1 {
		l.Make(e)
	}
	for level := range w.levels {
		w.read(l, p, level, start)
	}
	clear(w.sum)
	clear(w.moves)
	var passed []int // levels that changed on the way through vanishing markings
	for _, end := range []float64{start + window/2, start + window} {
		copy(w.halfway, w.sum)
		for e.Time <= end && l.going(ctx, fired) {
			made := e.Transition
			l.Make(e)
			w.sum[w.levels+made]++
			moved := w.moved[made]
			e = l.Next()
			fired++
			if e.Time == l.Now || len(passed) > 0 {
				passed = append(passed, moved...)
				if e.Time == l.Now {
					continue
				}
				moved = passed
				passed = passed[:0]
			}
			for _, level := range moved {
				w.read(l, p, level, l.Now)
			}
		}
		for level := range w.levels {
			w.read(l, p, level, end)
		}
	}
	for q, sum := range w.sum {
		if q >= w.levels && l.waits(q-w.levels) {
			w.moves[q] = 1
		}
		l.moments[3*q].add(sum / window)
		l.moments[3*q+1].add((sum - 2*w.halfway[q]) / (window / 2))
		l.moments[3*q+2].add(w.moves[q])
	}
}

// means also returns by what factor the widest interval misses the precision.
// That is taken over the measures, or over the places if there are none.
func (all lanes) means(p *Plan, w *watcher, runs int, window float64) (m *Means, excess float64) {
	m = &Means{Effort: Effort{Runs: runs, Firings: all.firings()}}
	factor := confidence(runs)
	count := float64(runs)
	var widest, largest float64
	for q := range w.quantities {
		mean := all.merged(3 * q)
		drift := all.merged(3*q + 1)
		moves := all.merged(3*q+2).mean * count
		// A net with no chance in it still has rounding.
		e := Estimate{mean.mean, max(factor*mean.standardError(), 1e-10*math.Abs(mean.mean))}
		m.Drifting = m.Drifting || math.Abs(drift.mean) > 4*drift.standardError()+1e-9*math.Abs(e.Mean)
		switch {
		case q >= w.levels:
			e.Error = math.Hypot(e.Error, ruleOfThree/(count*window))
			if moves > 0 && e.Mean*window*count < fewChanges {
				m.Waiting = append(m.Waiting, q-w.levels)
			}
			m.Throughputs = append(m.Throughputs, e)
		case q >= w.measures:
			if moves < fewChanges {
				e.Error = math.Hypot(e.Error, ruleOfThree/count)
			} else {
				widest = max(widest, e.Error)
				largest = max(largest, e.Mean)
			}
			m.Tokens = append(m.Tokens, e)
		default:
			// All that is sure of a measure that hardly moved is that few runs would see it otherwise.
			if moves < fewChanges {
				e.Error = math.Hypot(e.Error, ruleOfThree*all.reach(q)/count)
			}
			m.Measures = append(m.Measures, e)
			excess = max(excess, e.Error/(p.Precision*math.Abs(e.Mean)+1e-300))
		}
	}
	if w.measures == 0 && largest > 0 {
		excess = widest / (p.Precision * largest)
	}
	return m, min(excess, 1e100)
}
