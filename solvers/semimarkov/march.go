package semimarkov

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/solvers/markov"
)

// march solves the renewal equations from time 0 on. The unknown is the rate of
// entering each state: exact atoms where fixed delays follow one another from
// the start, and otherwise a polynomial on each panel of time, found by
// Galerkin's method. That conserves probability and is stable for any length of
// panel, so panels grow far beyond the shortest delays once the rates are smooth.
type march struct {
	process   *Process
	times     []float64 // rising
	mission   float64
	observer  markov.Observer
	tolerance float64
	// guide is a coarser solution, which tells how large each rate will become.
	guide *march
	// slightest is a rate that could not fill even the least of what is observed.
	slightest float64

	panels []panel
	// due holds the atoms to come, and arrived those in states with a memory.
	due, arrived []atom
	largest      []float64 // atom that each state has had
	// kinks are rising times ahead at which a rate may not be smooth.
	kinks []kink
	// layers are the times at which the parts of a cycle that an atom began may change fast.
	layers []float64
	// inside is the probability of each memoryless state, and entered the
	// expected number of entries to each, now.
	inside, entered []float64
	// landed is the part of entered that came as atoms.
	landed []float64
	// alive is the probability of the states that can be left.
	alive float64
	work  int

	samples []markov.Sample
	// For each time: the probability found in all, the greatest observed so far,
	// and the mean rate of entering each state other than by atoms.
	masses       []float64
	peaks, rates [][]float64
	peak         []float64
}

type panel struct {
	from, length float64
	rates        []series
	// entered counts the entries up to and including its start.
	entered []float64
}

type atom struct {
	time, mass float64
	state      int
}

type kink struct {
	time float64
	// sure ones end a panel; the others only if it fails.
	sure bool
}

const (
	maxPanels = 100_000
	// Work counts the pairs of panels visited; a density makes one ten times as dear.
	maxWork = 30_000_000
)

func after(a, b float64) bool { return a > b*(1+sameTime) }

func (m *march) run(ctx context.Context) error {
	p := m.process
	n := len(m.process.exits)
	end := m.times[len(m.times)-1]
	m.inside = make([]float64, n)
	m.entered = make([]float64, n)
	m.largest = make([]float64, n)
	m.alive = 1
	m.landed = make([]float64, n)
	m.peak = make([]float64, m.observer.Size)
	length := end
	for state, s := range p.sojourns {
		m.schedule(atom{0, p.initial[state], state})
		if s.mean > 0 {
			length = min(length, s.mean)
		}
	}
	if i := slices.IndexFunc(m.times, func(t float64) bool { return t > 0 }); i >= 0 {
		length = min(length, m.times[i])
	}
	shortest := m.tolerance / 100 * length
	length = math.Ldexp(1, math.Ilogb(max(length, 1e-300)))
	for now := 0.0; ; {
		m.land(now)
		for len(m.samples) < len(m.times) && !after(m.times[len(m.samples)], now) {
			m.sample(now, nil)
		}
		if len(m.samples) == len(m.times) {
			return nil
		}
		progress.Report(ctx, now/end)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if len(m.panels) > maxPanels || m.work > maxWork || len(m.panels)*n > 30*maxPanels {
			return fmt.Errorf("the fixed or narrow delays keep the chain oscillating, and following that past time "+
				"%s is over the limit of work; ask for earlier times, or give a delay some spread", figure.Short(now))
		}
		var next panel
		next, length = m.fit(now, length, max(shortest, 16*sameTime*now))
		m.panels = append(m.panels, next)
		for now = next.from + next.length; len(m.samples) < len(m.times) && after(now, m.times[len(m.samples)]); {
			m.sample(m.times[len(m.samples)], &next)
		}
		m.pass(&next)
	}
}

// fit returns the next panel, no longer than length, and a length for the one after.
func (m *march) fit(now, length, shortest float64) (panel, float64) {
	limit := m.times[len(m.times)-1]
	if len(m.due) > 0 {
		limit = min(limit, m.due[0].time)
	}
	if i := slices.IndexFunc(m.kinks, func(k kink) bool { return k.sure }); i >= 0 {
		limit = min(limit, m.kinks[i].time)
	}
	for {
		// Lengths are rounded so that panels of the same length share their blocks.
		p := panel{from: now, length: length, entered: slices.Clone(m.entered)}
		if !after(limit, now+length) {
			p.length = limit - now
		}
		roughness := m.solve(&p)
		if roughness <= m.tolerance || p.length <= shortest {
			if p.length >= length/2 && roughness < m.tolerance/64 {
				length *= 2
			}
			return p, length
		}
		within := sort.Search(len(m.kinks), func(i int) bool { return !after(now+p.length, m.kinks[i].time) })
		if within > 0 {
			limit = m.kinks[(within-1)/2].time
		} else {
			length = math.Ldexp(1, math.Ilogb(0.9*p.length))
		}
	}
}

// solve finds the rates on a panel, and returns how far the roughest is from
// being resolved.
func (m *march) solve(p *panel) (roughness float64) {
	exits, sojourns := m.process.exits, m.process.sojourns
	p.rates = make([]series, len(exits))
	release := func(state int, since, mass float64) {
		m.work += 10
		sojourns[state].each(since, since+p.length, func(t, weight float64, values []float64) {
			var shape series
			legendre(shape[:], (t-since)/p.length)
			for k := range shape {
				shape[k] *= float64(2*k + 1)
			}
			for i, exit := range exits[state] {
				p.rates[exit.To].addScaled(mass*weight*values[i]/p.length, &shape)
			}
		})
	}
	for _, a := range m.arrived {
		release(a.state, max(p.from-a.time, 0), a.mass)
	}
	for state, s := range sojourns {
		if s.memoryless {
			if s.rate > 0 && m.inside[state] != 0 {
				release(state, 0, m.inside[state])
			}
			continue
		}
		// The gap is summed, not subtracted, to be exact beside short delays.
		gap := 0.0
		for i := len(m.panels) - 1; i >= 0 && gap < s.reach(); i-- {
			old := &m.panels[i]
			m.work += s.cost()
			if old.rates[state] != (series{}) && (s.continuous() || after(gap+old.length+p.length, s.deadline)) {
				blocks := s.transfer(gap, old.length, p.length)
				for k, exit := range exits[state] {
					p.rates[exit.To].addTimes(&blocks[k], &old.rates[state])
				}
			}
			gap += old.length
		}
	}
	m.process.system(p.length).solve(p.rates)
	for state, rate := range p.rates {
		scale := 1e-6 / m.times[len(m.times)-1]
		if m.guide != nil {
			scale = m.guide.rates[len(m.samples)][state]
		}
		scale = max(scale*max(m.alive, Floor), math.Abs(rate[0]), m.slightest, 1e-290)
		// The last coefficients estimate what the series misses. On a short panel, later delays blur that away.
		missed := math.Abs(rate[order-1]) + math.Abs(rate[order-2])/16
		unblurred := min(1, p.length/min(m.process.blurs[state], m.times[len(m.samples)]))
		roughness = max(roughness, missed/scale*unblurred)
	}
	return roughness
}

// system returns the equations within a panel of the given length.
func (p *Process) system(length float64) *system {
	if s := p.systems[length]; s != nil {
		return s
	}
	feeds := make([]map[int]*block, len(p.exits))
	for state := range feeds {
		feeds[state] = map[int]*block{}
	}
	for state, exits := range p.exits {
		for i, exit := range exits {
			if feeds[exit.To][state] == nil {
				feeds[exit.To][state] = &block{}
			}
			feeds[exit.To][state].addScaled(1, &p.sojourns[state].transfer(-length, length, length)[i])
		}
	}
	if len(p.systems)*len(p.exits) > maxCachedBlocks {
		clear(p.systems)
	}
	p.systems[length] = factor(feeds, p.sequence)
	return p.systems[length]
}

// pass moves on to the end of a panel.
func (m *march) pass(p *panel) {
	now := p.from + p.length
	inside := m.occupancy(now, p)
	m.observe(inside)
	m.alive = 0
	for state, s := range m.process.sojourns {
		m.entered[state] += p.length * p.rates[state][0]
		if s.memoryless {
			m.inside[state] = inside[state]
		}
		if !math.IsInf(s.mean, 1) {
			m.alive += inside[state]
		}
	}
	m.arrived = slices.DeleteFunc(m.arrived, func(a atom) bool {
		return m.process.sojourns[a.state].over(now*(1+sameTime) - a.time)
	})
	ended := false
	for ; len(m.kinks) > 0 && !after(m.kinks[0].time, now); m.kinks = m.kinks[1:] {
		ended = !after(now, m.kinks[0].time)
	}
	for i := 0; ended && i < len(m.process.sojourns); i++ {
		m.expect(now, m.process.sojourns[i], false)
	}
}

// expect notes the kinks that follow from one at the given time, through a sojourn.
func (m *march) expect(now float64, s *sojourn, sure bool) {
	for _, t := range s.breaks {
		t += now
		if after(t, now) {
			i := sort.Search(len(m.kinks), func(i int) bool { return !after(t, m.kinks[i].time) })
			if i == len(m.kinks) || after(m.kinks[i].time, t) {
				m.kinks = slices.Insert(m.kinks, i, kink{time: t})
			}
			m.kinks[i].sure = m.kinks[i].sure || sure
		}
	}
}

// schedule adds an atom to those that are due, unless it has dwindled to nothing
// beside the earlier ones of its state.
func (m *march) schedule(a atom) {
	m.largest[a.state] = max(m.largest[a.state], a.mass)
	if a.mass <= negligibleShare*m.largest[a.state] {
		return
	}
	i := sort.Search(len(m.due), func(i int) bool { return !after(a.time, m.due[i].time) })
	for ; i < len(m.due) && !after(m.due[i].time, a.time); i++ {
		if m.due[i].state == a.state {
			m.due[i].mass += a.mass
			return
		}
	}
	m.due = slices.Insert(m.due, i, a)
}

// land enters the atoms that are due.
func (m *march) land(now float64) {
	for first := true; len(m.due) > 0 && !after(m.due[0].time, now); first = false {
		a := m.due[0]
		s := m.process.sojourns[a.state]
		m.due = m.due[1:]
		m.entered[a.state] += a.mass
		m.landed[a.state] += a.mass
		for i := 0; first && i < len(m.process.sojourns); i++ {
			m.expect(now, m.process.sojourns[i], false)
		}
		if s.memoryless {
			m.inside[a.state] += a.mass
			continue
		}
		m.arrived = append(m.arrived, a)
		m.expect(now, s, true)
		if s.cycle != nil {
			for _, piece := range s.pieces {
				m.layers = append(m.layers, a.time+piece.to)
			}
		}
		for _, exit := range s.fixed {
			m.schedule(atom{a.time + exit.Time, a.mass * exit.Chance, m.process.exits[a.state][exit.Exit].To})
		}
	}
}

// convolve integrates a state's survival against a function of the time of
// entry, over the last so many panels up to time t. It adds the same of a cycle's parts to parts.
// If the function is the rate of entering, it skips the panels in which that is 0.
func (m *march) convolve(
	state int, t float64, panels int, parts []float64, isRate bool, f func(p *panel, x float64) float64,
) (sum float64) {
	s, since := m.process.sojourns[state], 0.0
	for i := len(m.panels) - 1; i >= len(m.panels)-panels && since < s.reach(); i-- {
		p := &m.panels[i]
		length := p.length
		if i == len(m.panels)-1 && after(p.from+length, t) {
			length = t - p.from
		}
		m.work += s.cost()
		if isRate && p.rates[state] == (series{}) {
			since += length
			continue
		}
		s.each(since, since+length, func(stayed, weight float64, values []float64) {
			weight *= f(p, (length-(stayed-since))/p.length)
			sum += weight * values[len(values)-1]
			for k := range parts {
				parts[k] += weight * values[s.exits+k]
			}
		})
		since += length
	}
	return sum
}

// occupancy returns the probability of each state at a time within the last
// panel, or at its end if it has been passed and p is nil.
func (m *march) occupancy(t float64, p *panel) []float64 {
	inside := append(slices.Clone(m.inside), make([]float64, m.process.parts)...)
	parts := inside[len(m.inside):]
	for state, s := range m.process.sojourns {
		rate := func(p *panel, x float64) float64 { return p.rates[state].at(x) }
		if !s.memoryless {
			inside[state] = m.convolve(state, t, len(m.panels), parts[:s.functions-s.exits-1], true, rate)
		} else if p != nil {
			inside[state] *= math.Exp(-s.rate * min(t-p.from, p.length))
			inside[state] += m.convolve(state, t, 1, nil, true, rate)
		}
	}
	for _, a := range m.arrived {
		// One whose deadline is now has left, though by rounding it may seem not to have.
		if s := m.process.sojourns[a.state]; s.cycle != nil {
			row := make([]float64, s.functions)
			nudged := t * (1 + sameTime)
			if p != nil {
				nudged = t * (1 - sameTime) // What is due at the panel's end has not landed.
			}
			s.cycle.At(max(nudged-a.time, 0), row)
			inside[a.state] += a.mass * row[len(row)-1]
			for k := range parts {
				parts[k] += a.mass * row[s.exits+k]
			}
		} else if p != nil || after(a.time+s.deadline, t) {
			inside[a.state] += a.mass * s.survival(min(max(t-a.time, 0), s.deadline*(1-1e-15)))
		}
	}
	return inside
}

// observe returns what is observed of a distribution, and the sum of that distribution.
func (m *march) observe(inside []float64) (values []float64, mass float64) {
	values = make([]float64, m.observer.Size)
	m.observer.Read(inside, values)
	for _, x := range inside[:len(m.inside)] {
		mass += x
	}
	for k, x := range values {
		values[k] = x / mass
		m.peak[k] = max(m.peak[k], values[k])
	}
	return values, mass
}

// sample records the next time that was asked for.
func (m *march) sample(t float64, p *panel) {
	values, mass := m.observe(m.occupancy(t, p))
	sample := markov.Sample{Value: values}
	rates := slices.Clone(m.entered)
	for state := range rates {
		if p != nil {
			rates[state] += p.length * p.rates[state].integral((t-p.from)/p.length)
		}
		rates[state] = max(math.Abs(rates[state]-m.landed[state]), 1e-12*rates[state]) / max(t, 1e-300)
	}
	if m.times[len(m.samples)] == m.mission || m.mission == EveryTime {
		sample.Integral = make([]float64, m.observer.Size)
		m.observer.Read(m.spent(t), sample.Integral)
	}
	m.samples = append(m.samples, sample)
	m.masses = append(m.masses, mass)
	m.peaks = append(m.peaks, slices.Clone(m.peak))
	m.rates = append(m.rates, rates)
}

// spent returns the integral of the occupancy up to a time within the last panel.
func (m *march) spent(t float64) []float64 {
	spent := make([]float64, len(m.inside)+m.process.parts)
	parts := spent[len(m.inside):]
	for state, s := range m.process.sojourns {
		entered := func(p *panel, x float64) float64 { return p.entered[state] + p.length*p.rates[state].integral(x) }
		spent[state] = m.convolve(state, t, len(m.panels), parts[:s.functions-s.exits-1], false, entered)
		if s.cycle == nil {
			continue
		}
		// An impulse has come after each entry that was early enough.
		for _, impulse := range s.cycle.Impulses {
			i := sort.Search(len(m.panels), func(i int) bool { return after(m.panels[i].from+impulse.Time, t) }) - 1
			if i >= 0 {
				p := &m.panels[i]
				floats.AddScaled(parts, entered(p, min(max((t-impulse.Time-p.from)/p.length, 0), 1)), impulse.Sizes)
			}
		}
	}
	return spent
}

func (s *sojourn) cost() int {
	if s.continuous() {
		return 10
	}
	return 1
}

const (
	// A cache of blocks is emptied at this size, which is some 30 MB for each exit.
	maxCachedBlocks = 60_000
	// So small a share of a sum is below its rounding.
	negligibleShare = 1e-18
)
