package timing

import (
	"context"
	"errors"
	"math"
	"slices"

	"ramify/solvers/delay"
	"ramify/solvers/markov"
)

// Jump is a way out of a state after a fixed time.
type Jump struct {
	To           int
	Chance, Time float64
}

// Process is a Markov renewal process, as far as its cycles depend on it.
//
// A closed class whose jumps all take fixed times is arithmetic: it returns to a state only at multiples
// of its span, the greatest common divisor of the lengths of its loops. Its probabilities then tend to a
// function with that period, and those of any other class to constants (Çinlar 1975, chapter 10).
type Process struct {
	Initial []float64
	// Class numbers the closed class of each state, as in markov.LongRun.
	Class []int32
	// Jumps lists the ways out of a state that have a chance. Their time is NaN if it is random.
	Jumps func(state int) []Jump
	// Step, if it is positive, is the time of every jump. A span of one step is then no cycle.
	Step float64
}

// Entry is the probability, in the long run, of entering a state at one phase of each period.
type Entry struct {
	State         int
	Phase, Chance float64
}

// Lattice is the long run of the arithmetic classes of a process.
type Lattice struct {
	Period  float64
	Entries []Entry
	// Arithmetic marks the states of those classes.
	Arithmetic []bool
}

const (
	// maxPhases limits the pairs of a state and a phase.
	maxPhases = 200_000
	// maxTicks keeps every count of ticks exact, as an integer and in floating point.
	maxTicks = 1e15
)

var (
	errRandomPhase = errors.New("it begins its cycle at a random time")
	errManyPhases  = errors.New("its fixed delays have no common step that is long enough")
)

// Lattice returns nil if the process keeps no cycle.
func (p *Process) Lattice(ctx context.Context) (*Lattice, error) {
	roots := p.fixedClasses()
	if len(roots) == 0 {
		return nil, nil
	}
	tick, err := p.tick(roots)
	if err != nil {
		return nil, err
	}
	period := int64(1)
	arithmetic := map[int32]bool{}
	for class, root := range roots {
		span := p.span(root, tick)
		if span == 0 || span == 1 && p.Step > 0 {
			continue
		}
		if float64(period/gcd(period, span))*float64(span) > maxTicks {
			return nil, errManyPhases
		}
		arithmetic[class] = true
		period = period / gcd(period, span) * span
	}
	if len(arithmetic) == 0 {
		return nil, nil
	}
	l := &Lattice{Period: float64(period) * tick, Arithmetic: make([]bool, len(p.Class))}
	for state, class := range p.Class {
		l.Arithmetic[state] = arithmetic[class]
	}
	l.Entries, err = p.entries(ctx, p.leadingTo(l.Arithmetic), tick, period)
	return l, err
}

func isRandom(jump Jump) bool { return math.IsNaN(jump.Time) }

// fixedClasses returns one state of each closed class whose jumps all take fixed times.
func (p *Process) fixedClasses() map[int32]int {
	roots := map[int32]int{}
	random := map[int32]bool{}
	for state, class := range p.Class {
		if class < 0 || random[class] {
			continue
		}
		roots[class] = state
		jumps := p.Jumps(state)
		if len(jumps) == 0 || slices.ContainsFunc(jumps, isRandom) {
			random[class] = true
			delete(roots, class)
		}
	}
	return roots
}

// tick returns a time that goes into every fixed delay in or before the given classes.
func (p *Process) tick(classes map[int32]int) (float64, error) {
	if p.Step > 0 {
		return p.Step, nil
	}
	var times []float64
	for state, class := range p.Class {
		if _, fixed := classes[class]; class >= 0 && !fixed {
			continue
		}
		for _, jump := range p.Jumps(state) {
			if jump.Time > 0 {
				times = append(times, jump.Time)
			}
		}
	}
	if len(times) == 0 {
		return 1, nil
	}
	tick := slices.Min(times)
	longest := slices.Max(times)
	for _, time := range times {
		tick /= delay.Denominator(time/tick, 1e6)
		ticks := time / tick
		if math.Abs(ticks-math.Round(ticks)) > 1e-13*ticks || longest/tick > maxTicks/maxPhases {
			return 0, errManyPhases
		}
	}
	return tick, nil
}

// span returns that of the closed class of a state, in ticks. Each state gets the time of one way to it,
// and any other way differs from that by a sum of loops.
func (p *Process) span(root int, tick float64) (span int64) {
	times := map[int]int64{root: 0}
	for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
		for _, jump := range p.Jumps(queue[0]) {
			arrival := times[queue[0]] + int64(math.Round(jump.Time/tick))
			if first, known := times[jump.To]; known {
				span = gcd(span, max(arrival-first, first-arrival))
			} else {
				times[jump.To] = arrival
				queue = append(queue, jump.To)
			}
		}
		if span == 1 {
			break
		}
	}
	return span
}

// leadingTo marks the states from which a marked one can be reached.
func (p *Process) leadingTo(marked []bool) []bool {
	leads := slices.Clone(marked)
	sources := make([][]int, len(marked))
	var queue []int
	for state := range marked {
		if marked[state] {
			queue = append(queue, state)
		}
		for _, jump := range p.Jumps(state) {
			sources[jump.To] = append(sources[jump.To], state)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, source := range sources[queue[0]] {
			if !leads[source] {
				leads[source] = true
				queue = append(queue, source)
			}
		}
	}
	return leads
}

// entries solves the chain whose states are a state of the process and the phase at which it is entered.
// All that leads to no arithmetic class is one absorbing state, the first.
func (p *Process) entries(ctx context.Context, leads []bool, tick float64, period int64) ([]Entry, error) {
	type phased struct {
		state int
		phase int64
	}
	states := []phased{{state: -1}}
	numbers := map[phased]int{}
	chain := markov.Chain{Initial: []float64{0}, Hold: []float64{1}}
	number := func(s phased) int {
		if _, known := numbers[s]; !known && leads[s.state] {
			numbers[s] = len(states)
			states = append(states, s)
			chain.Initial = append(chain.Initial, 0)
		}
		return numbers[s]
	}
	for state, chance := range p.Initial {
		if chance > 0 {
			first := number(phased{state, 0})
			chain.Initial[first] += chance
		}
	}
	chain.EndState()
	for i := 1; i < len(states); i++ {
		if len(states) > maxPhases {
			return nil, errManyPhases
		}
		hold := 0.0
		for _, jump := range p.Jumps(states[i].state) {
			if isRandom(jump) && leads[jump.To] {
				return nil, errRandomPhase
			}
			next := phased{state: jump.To}
			if !isRandom(jump) {
				next.phase = (states[i].phase + int64(math.Round(jump.Time/tick))) % period
				hold += jump.Chance * jump.Time
			}
			chain.Add(number(next), jump.Chance)
		}
		chain.EndState()
		chain.Hold = append(chain.Hold, hold)
	}
	run, err := chain.LongRun(ctx)
	if err != nil {
		return nil, err
	}
	var entries []Entry
	for i, s := range states {
		if i > 0 && run.Pace[i] > 0 {
			entries = append(entries, Entry{s.state, float64(s.phase) * tick, run.Pace[i] * float64(period) * tick})
		}
	}
	return entries, nil
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// OfSteps returns the cycle of a discrete chain, given its long run, or nil if it keeps none.
func OfSteps(ctx context.Context, chain *markov.Chain, run *markov.LongRun, o markov.Observer) (*Cycle, error) {
	process := Process{
		Initial: chain.Initial,
		Class:   run.Class,
		Step:    chain.Step,
		Jumps: func(state int) (jumps []Jump) {
			targets, chances := chain.Transitions(state)
			stay := 1.0
			for i, chance := range chances {
				stay -= chance
				if chance > 0 {
					jumps = append(jumps, Jump{int(targets[i]), chance, chain.Step})
				}
			}
			// Less than this is the rounding of a row that sums to 1.
			if stay > 4e-16*float64(1+len(chances)) {
				jumps = append(jumps, Jump{state, stay, chain.Step})
			}
			return jumps
		},
	}
	l, err := process.Lattice(ctx)
	if l == nil || err != nil {
		return nil, err
	}
	rows := make([][]float64, int(math.Round(l.Period/chain.Step)))
	byStep := make([][]Entry, len(rows))
	for _, entry := range l.Entries {
		step := int(math.Round(entry.Phase / chain.Step))
		byStep[step] = append(byStep[step], entry)
	}
	cycle := &Cycle{Period: l.Period, At: func(phase float64, out []float64) {
		copy(out, rows[min(int(phase/chain.Step), len(rows)-1)])
	}}
	for step := range rows {
		shares := l.Constant(run)
		for _, entry := range byStep[step] {
			shares[entry.State] += entry.Chance
		}
		rows[step] = make([]float64, o.Size)
		o.Read(shares, rows[step])
		cycle.Breaks = append(cycle.Breaks, float64(step)*chain.Step)
	}
	return cycle, nil
}

// Constant returns the long-run share of each state that keeps no cycle, and 0 for the others.
func (l *Lattice) Constant(run *markov.LongRun) []float64 {
	shares := slices.Clone(run.Share)
	for state, arithmetic := range l.Arithmetic {
		if arithmetic {
			shares[state] = 0
		}
	}
	return shares
}
