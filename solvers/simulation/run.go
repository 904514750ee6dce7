// Package simulation plays a Petri net at random: one run at a time for the token game, or many for
// estimates with confidence intervals.
//
// Exponential transitions race by Gillespie's direct method (1977). The others keep a timer while they stay
// enabled. Estimates come from independent runs, with Student's t for the interval, widened by the rule of
// three for what no run has met. The long run is a mean over a window after a warm-up, both of which grow
// until the two halves of the window agree. Where a measure is rare, the runs split; see split.go.
package simulation

import (
	"math"
	"math/rand/v2"
	"slices"

	"ramify/solvers/delay"
	"ramify/solvers/petri"
)

// After this many firings at one instant, a loop is taken to have no way out.
const maxAtOnce = 1_000_000

// instant is a time. Fixed delays since the last random one are counted in whole
// ticks, so that sums which are equal on paper are equal here.
type instant struct{ base, ticks float64 }

type timer struct {
	running bool
	due     instant
	// time is when it is due, and began when it was started.
	time, began float64
}

// Run is one history of a net. It is not safe for concurrent use.
type Run struct {
	*petri.State
	// Now is the time of the last firing.
	Now float64

	now instant
	// rates holds that of each enabled exponential transition, and timers the others.
	rates   []float64
	timers  []timer
	stopped bool
	atOnce  int

	random *rand.Rand
	// perUnit is the number of ticks in a unit of time.
	perUnit float64
	delays  []*delay.Delay // nil if it depends on the marking
	timed   []int
	// For each transition, the exponential and the other ones that it affects.
	racing, timing [][]int
	due            []petri.Choice
	looping        []int
	firing         int
	between        func()
}

// NewRun returns a run at its start.
func NewRun(net *petri.Net, slots []float64, random *rand.Rand) *Run {
	n := len(net.Transitions)
	r := &Run{
		State: net.Start(slots), random: random, perUnit: 1, rates: make([]float64, n), timers: make([]timer, n),
		delays: make([]*delay.Delay, n), racing: make([][]int, n), timing: make([][]int, n),
	}
	for i, affected := range net.Affected() {
		for _, other := range affected {
			if net.Transitions[other].Kind == delay.Exponential {
				r.racing[i] = append(r.racing[i], other)
			} else {
				r.timing[i] = append(r.timing[i], other)
			}
		}
		t := &net.Transitions[i]
		if t.Kind == delay.Exponential {
			continue
		}
		r.timed = append(r.timed, i)
		if !slices.ContainsFunc(t.Args, func(n petri.Number) bool { return n.Reads != nil }) {
			d := r.Delay(i)
			r.delays[i] = &d
			if d.Kind == delay.Deterministic {
				r.perUnit *= delay.Denominator(d.Args[0]*r.perUnit, 1e10/r.perUnit)
			}
		}
	}
	r.between = func() {
		for _, t := range r.timing[r.firing] {
			r.timers[t].running = r.timers[t].running && t != r.firing && r.Enabled(t)
		}
	}
	r.Restart()
	return r
}

// Restart returns to the initial marking at time 0, with fresh timers.
func (r *Run) Restart() {
	r.Reset()
	r.Now = 0
	r.now = instant{}
	r.atOnce = 0
	r.stopped = r.Stopped()
	clear(r.timers)
	for t := range r.rates {
		if r.Net.Transitions[t].Kind == delay.Exponential {
			r.updateRate(t)
		} else {
			r.updateTimer(t)
		}
	}
}

func (r *Run) updateRate(t int) {
	r.rates[t] = 0
	if !r.stopped && r.Enabled(t) {
		r.rates[t] = r.Rate(t)
	}
}

func (r *Run) updateTimer(t int) {
	enabled := !r.stopped && r.Enabled(t)
	own := &r.timers[t]
	if !enabled || own.running {
		own.running = enabled
		return
	}
	d := r.delays[t]
	if d == nil {
		present := r.Delay(t)
		d = &present
	}
	if length := d.Sample(r.random); d.Kind != delay.Deterministic {
		own.due = instant{base: r.Now + length}
	} else if ticks := length * r.perUnit; math.Abs(ticks-math.Round(ticks)) <= 1e-14*ticks {
		own.due = instant{r.now.base, r.now.ticks + math.Round(ticks)}
	} else {
		own.due = instant{r.now.base, r.now.ticks + ticks}
	}
	own.running = true
	own.began = r.Now
	own.time = own.due.base + own.due.ticks/r.perUnit
}

// Event is a firing to come. Its time is infinite if there is none.
type Event struct {
	Transition int
	Time       float64

	at instant
}

// Next draws the next firing, and does not make it.
func (r *Run) Next() Event {
	e := Event{Transition: -1, Time: math.Inf(1)}
	if r.stopped || r.Err != nil {
		return e
	}
	r.due = r.due[:0]
	for _, t := range r.timed {
		if own := &r.timers[t]; own.running && own.time <= e.Time {
			if own.time < e.Time {
				r.due = r.due[:0]
				e.Time = own.time
				e.at = own.due
			}
			r.due = append(r.due, petri.Choice{Transition: t})
		}
	}
	if e.Time > r.Now {
		var total float64
		for _, rate := range r.rates {
			total += rate
		}
		if time := r.Now + r.random.ExpFloat64()/total; time < e.Time {
			return Event{r.race(total), time, instant{base: time}}
		}
	}
	if len(r.due) > 1 {
		r.due = r.Contend(r.due)
	}
	left := 0.0
	if len(r.due) > 1 {
		left = r.random.Float64()
	}
	for i := 0; i < len(r.due) && left >= 0; i++ {
		e.Transition = r.due[i].Transition
		left -= r.due[i].Share
	}
	return e
}

func (r *Run) race(total float64) (winner int) {
	left := r.random.Float64() * total
	for t, rate := range r.rates {
		left -= rate
		if left < 0 {
			return t
		}
	}
	// Rounding left a hair over.
	for winner = len(r.rates) - 1; r.rates[winner] == 0; winner-- {
	}
	return winner
}

// Make fires. A timer keeps running if its transition is not the one that fires,
// and is enabled before, in the intermediate marking and after.
func (r *Run) Make(e Event) {
	if e.Time > r.Now {
		r.Now = e.Time
		r.atOnce = 0
	} else {
		r.countAtOnce(e.Transition)
	}
	r.now = e.at
	r.firing = e.Transition
	if len(r.timing[e.Transition]) == 0 {
		r.Fire(e.Transition, nil)
	} else {
		r.Fire(e.Transition, r.between)
	}
	r.stopped = r.Net.Stop.Formula != nil && r.Stopped()
	for _, t := range r.racing[e.Transition] {
		r.updateRate(t)
	}
	for _, t := range r.timing[e.Transition] {
		r.updateTimer(t)
	}
}

// The transitions of a loop are named from so many of the last firings before it is given up.
const firingsNamed = 1000

// countAtOnce notes one more firing in which no time has passed.
func (r *Run) countAtOnce(transition int) {
	r.atOnce++
	named := r.atOnce - (maxAtOnce - firingsNamed)
	if named <= 0 {
		return
	}
	r.looping = append(r.looping[:min(len(r.looping), named-1)], transition)
	if r.atOnce > maxAtOnce && r.Err == nil {
		r.Err = r.Timeless(r.looping, "a million times")
	}
}

// Force fires an enabled transition now, whatever its timer says.
func (r *Run) Force(transition int) { r.Make(Event{transition, r.Now, r.now}) }

// waits reports whether a transition may yet fire as things stand.
func (r *Run) waits(t int) bool { return !r.stopped && (r.rates[t] > 0 || r.timers[t].running) }

// Mark returns a function that brings the run back to where it is now.
func (r *Run) Mark() func() {
	was := *r
	tokens := slices.Clone(r.Tokens)
	rates := slices.Clone(r.rates)
	timers := slices.Clone(r.timers)
	return func() {
		r.Now = was.Now
		r.now = was.now
		r.stopped = was.stopped
		r.Err = nil
		copy(r.Tokens, tokens)
		copy(r.rates, rates)
		copy(r.timers, timers)
	}
}

// Horizon returns about the time that a net takes for so many firings, or to
// come to rest. It is the same each time.
func Horizon(net *petri.Net, slots []float64, firings int) float64 {
	r := NewRun(net, slots, rand.New(rand.NewPCG(0, 0)))
	// The second longest of nine runs is long, and yet no outlier.
	const runs, secondLongest = 9, 7
	ends := make([]float64, runs)
	for i := range ends {
		r.Restart()
		for n, e := 0, r.Next(); n < firings && e.Time < 1e100; n, e = n+1, r.Next() {
			r.Make(e)
		}
		ends[i] = r.Now
	}
	slices.Sort(ends)
	if ends[secondLongest] > 0 {
		return ends[secondLongest]
	}
	return 1
}
