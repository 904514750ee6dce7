// Package semimarkov solves chains whose transitions have any delay. Every
// transition of a state starts its clock when the state is entered, and the
// first to finish is taken.
//
// The long run is that of the embedded chain, weighted by the mean stays. Curves solve the Markov renewal
// equations (Çinlar 1975, chapter 10) for the rate u of entering each state,
//
//	uⱼ(t) = pⱼ(0)·δ(t) + Σᵢ ∫ uᵢ(s)·kᵢⱼ(t − s) ds,
//
// where k is the density of leaving i for j, by Galerkin's method on panels of time. They are solved at finer
// and finer tolerances, and the difference between the last two is the error that is reported.
package semimarkov

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/solvers/delay"
	"ramify/solvers/internal/timing"
	"ramify/solvers/markov"
)

// Times that differ by less than this share are the same, so 0.1 + 0.2 is 0.3.
const sameTime = 1e-12

// Exit is a transition out of a state.
type Exit struct {
	To    int
	Delay delay.Delay
}

// StateError is a fault in one state's transitions.
type StateError struct {
	State int
	error
}

// Process is a semi-Markov process. It is safe for concurrent use.
type Process struct {
	// guard is held while the renewal equations are solved, which fills systems and the sojourns' blocks.
	guard sync.Mutex

	exits   [][]Exit
	initial []float64
	parts   int
	// States whose delays are alike share a sojourn.
	sojourns []*sojourn
	systems  map[float64]*system
	// blurs holds, for each state, a time within which it matters little just when it is entered.
	blurs    []float64
	sequence []int // in which states are eliminated
}

// New returns the process with the given transitions out of each state.
func New(exits [][]Exit, initial []float64) (*Process, error) {
	return NewRegenerative(exits, make([]*Cycle, len(exits)), 0, initial)
}

// NewRegenerative returns a process in which a state with a cycle follows that,
// and not the delays of its exits. Each cycle has so many parts. What an observer
// reads is the probability of each state, and then the sum of each part over the cycles.
func NewRegenerative(exits [][]Exit, cycles []*Cycle, parts int, initial []float64) (*Process, error) {
	p := &Process{parts: parts, exits: exits, initial: initial, systems: map[float64]*system{}}
	degrees := make([]int, len(exits))
	for state, own := range exits {
		delays := make([]delay.Delay, len(own))
		for i, exit := range own {
			delays[i] = exit.Delay
			degrees[state]++
			degrees[exit.To]++
		}
		p.sequence = append(p.sequence, state)
		i := slices.IndexFunc(p.sojourns, func(s *sojourn) bool {
			return s.cycle == nil && cycles[state] == nil &&
				slices.EqualFunc(s.delays, delays, func(a, b delay.Delay) bool {
					return a.Kind == b.Kind && slices.Equal(a.Args, b.Args)
				})
		})
		if i >= 0 {
			p.sojourns = append(p.sojourns, p.sojourns[i])
			continue
		}
		var s *sojourn
		var err error
		if cycles[state] != nil {
			s, err = cycles[state].sojourn(len(own), parts)
		} else {
			s, err = newSojourn(delays)
		}
		if err != nil {
			return nil, &StateError{state, err}
		}
		p.sojourns = append(p.sojourns, s)
	}
	p.findBlurs()
	slices.SortStableFunc(p.sequence, func(a, b int) int { return cmp.Compare(degrees[a], degrees[b]) })
	return p, nil
}

// findBlurs takes the mean stay, or that of a state which follows after a fixed
// delay if that is shorter, since such a delay passes every detail on.
func (p *Process) findBlurs() {
	for _, s := range p.sojourns {
		p.blurs = append(p.blurs, min(cmp.Or(s.mean, math.Inf(1)), s.detail()))
	}
	for changed := true; changed; {
		changed = false
		for state, s := range p.sojourns {
			for _, exit := range s.fixed {
				if to := p.exits[state][exit.Exit].To; p.blurs[to] < p.blurs[state] {
					p.blurs[state] = p.blurs[to]
					changed = true
				}
			}
		}
	}
}

// ExitWeight is what an exit has in the embedded chain: its rate if its state is memoryless, and else its chance
// of winning.
func (p *Process) ExitWeight(state, exit int) float64 {
	if s := p.sojourns[state]; !s.memoryless {
		return s.chances[exit]
	}
	return p.exits[state][exit].Delay.Args[0]
}

// Embedded returns a chain with the same long run and mean times.
func (p *Process) Embedded() *markov.Chain {
	c := &markov.Chain{Initial: p.initial}
	for state, s := range p.sojourns {
		hold := s.mean
		for i, exit := range p.exits[state] {
			c.Add(exit.To, p.ExitWeight(state, i))
		}
		if s.memoryless {
			hold = 1
		}
		c.Hold = append(c.Hold, hold)
		c.EndState()
	}
	return c
}

const (
	// Goal is the relative error that Transient aims at, and worst the greatest
	// that it accepts when the finest solution falls short.
	Goal  = 1e-7
	worst = 1e-4
	// Floor is the share of a curve's greatest value so far below which that
	// error is absolute instead.
	Floor     = 1e-9
	maxStates = 1000
)

// EveryTime, as a mission, asks for an integral in every sample.
const EveryTime = -2

// Transient observes the process at the given times; only the sample at mission,
// which is one of them, has an integral. It solves the renewal equations ever
// more finely until two solutions agree, and returns their relative difference.
// Values below negligible need not agree, and are NaN if they do not.
func (p *Process) Transient(
	ctx context.Context, times []float64, mission float64, o markov.Observer, negligible float64,
) ([]markov.Sample, float64, error) {
	m, gap, err := p.converge(ctx, times, mission, o, negligible)
	if err != nil {
		return nil, 0, err
	}
	samples := make([]markov.Sample, len(times))
	for i, t := range times {
		place, _ := slices.BinarySearch(m.times, t)
		samples[i] = markov.Sample{Value: make([]float64, o.Size), Integral: m.samples[place].Integral}
		for k, x := range m.samples[place].Value {
			samples[i].Value[k] = max(x, 0)
			if negligible > 0 && x < negligible && math.Abs(x-m.guide.samples[place].Value[k]) > worst*x {
				samples[i].Value[k] = math.NaN()
			}
		}
	}
	return samples, gap, nil
}

// Outline returns the times up to end at which what is observed may jump, bend or change fast.
// They are the ends of the panels on which the renewal equations had to be solved.
func (p *Process) Outline(ctx context.Context, end float64, o markov.Observer) (timing.Outline, error) {
	m, _, err := p.converge(ctx, []float64{end}, -1, o, 0)
	if err != nil {
		return timing.Outline{}, err
	}
	outline := timing.Outline{Breaks: m.layers, Noise: Goal / 10}
	for _, panel := range m.panels {
		outline.Breaks = append(outline.Breaks, panel.from)
	}
	return outline, nil
}

// converge returns the first solution that agrees with a coarser one, and their relative difference.
func (p *Process) converge(
	ctx context.Context, times []float64, mission float64, o markov.Observer, negligible float64,
) (*march, float64, error) {
	if len(p.exits) > maxStates {
		return nil, 0, fmt.Errorf("curves with delays other than exponential are limited to %s states; "+
			"merge states, or write the delays as stages with rates", figure.Count(maxStates))
	}
	if _, err := p.Embedded().LongRun(ctx); err != nil {
		return nil, 0, err // as time must pass
	}
	p.guard.Lock()
	defer p.guard.Unlock()
	sorted := slices.Compact(slices.Sorted(slices.Values(times)))
	var m *march
	var gap, where float64
	for pass, tolerance := range []float64{1e-4, 1e-6, 1e-8, 1e-10} {
		m = &march{process: p, times: sorted, mission: mission, observer: o, tolerance: tolerance, guide: m}
		if pass > 0 {
			m.slightest = m.guide.leastSeen(negligible) / max(sorted[len(sorted)-1], 1e-300)
		}
		if err := m.run(progress.Step(ctx, pass, 4)); err != nil {
			return nil, 0, err
		}
		if pass == 0 {
			continue
		}
		gap, where = m.differs(negligible)
		// Two solutions on the same panels agree, and that shows nothing.
		if gap <= Goal && (len(m.panels) > len(m.guide.panels) || pass > 1) {
			break
		}
	}
	if gap > worst {
		return nil, 0, fmt.Errorf("the renewal equations do not converge: "+
			"at time %s two solutions differ by %s of their value; ask for other times, or replace a delay that is "+
			"far shorter than the others by immediate",
			figure.Short(where), figure.Short(gap))
	}
	return m, gap, nil
}

// differs returns the greatest relative difference from the guide, and its time.
func (m *march) differs(negligible float64) (gap, where float64) {
	for i, sample := range m.samples {
		note := func(a, b, floor float64) {
			if share := (math.Abs(a-b) + max(-a, 0)) / max(a, floor, 1e-300); math.IsNaN(share) {
				gap = math.Inf(1)
				where = m.times[i]
			} else if share > gap && max(math.Abs(a), b) >= negligible {
				gap = share
				where = m.times[i]
			}
		}
		for k, x := range sample.Value {
			note(x, m.guide.samples[i].Value[k], Floor*m.peaks[i][k])
		}
		for k, x := range sample.Integral {
			note(x, m.guide.samples[i].Integral[k], 0)
		}
		note(1, m.masses[i], 0)
	}
	return gap, where
}

// leastSeen returns the least value that has to be accurate.
func (m *march) leastSeen(negligible float64) float64 {
	least := 1.0
	for i, sample := range m.samples {
		for k, x := range sample.Value {
			if x != 0 {
				least = min(least, max(math.Abs(x), Floor*m.peaks[i][k], negligible))
			}
		}
	}
	return least
}
