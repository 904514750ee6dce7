package semimarkov

import (
	"context"
	"errors"
	"math"
	"slices"

	"ramify/solvers/internal/timing"
	"ramify/solvers/markov"
)

var errUnfinished = errors.New("its fixed delays overlap with others for too long")

// Cycle returns the periodic curve that what is observed tends to, or nil if it tends to a constant.
//
// At the phase t a state has the probability Σ e·S(t − φ + m·period), over its entries e at the phases φ
// and over m = 0, 1, …, where S is the chance of still being there so long after entering.
func (p *Process) Cycle(ctx context.Context, o markov.Observer) (*timing.Cycle, error) {
	run, err := p.Embedded().LongRun(ctx)
	if err != nil {
		return nil, err
	}
	process := timing.Process{Initial: p.initial, Class: run.Class, Jumps: p.jumps}
	l, err := process.Lattice(ctx)
	if l == nil || err != nil {
		return nil, err
	}
	cycle := &timing.Cycle{Period: l.Period}
	for _, entry := range l.Entries {
		s := p.sojourns[entry.State]
		if !s.ends() {
			return nil, errUnfinished
		}
		for _, t := range append(s.pieceEnds(), 0) {
			cycle.Breaks = append(cycle.Breaks, math.Mod(entry.Phase+t, l.Period))
		}
	}
	cycle.Breaks = slices.Compact(slices.Sorted(slices.Values(cycle.Breaks)))
	constant := p.constantShares(l, run)
	cycle.At = func(phase float64, out []float64) {
		inside := slices.Clone(constant)
		for _, entry := range l.Entries {
			reach := p.sojourns[entry.State].reach()
			for stayed := math.Mod(phase-entry.Phase+l.Period, l.Period); stayed < reach; stayed += l.Period {
				p.addStay(inside, entry.State, stayed, entry.Chance)
			}
		}
		clear(out)
		o.Read(inside, out)
	}
	return cycle, nil
}

// jumps lists the ways out of a state, those at fixed times apart from the rest.
func (p *Process) jumps(state int) (jumps []timing.Jump) {
	s, exits := p.sojourns[state], p.exits[state]
	for _, exit := range s.fixed {
		if exit.Chance > 0 {
			jumps = append(jumps, timing.Jump{To: exits[exit.Exit].To, Chance: exit.Chance, Time: exit.Time})
		}
	}
	for i, exit := range exits {
		if chance := s.integral(i); chance > 0 {
			jumps = append(jumps, timing.Jump{To: exit.To, Chance: chance, Time: math.NaN()})
		}
	}
	return jumps
}

// constantShares returns the long run of the states that keep no cycle, followed by their parts.
func (p *Process) constantShares(l *timing.Lattice, run *markov.LongRun) []float64 {
	shares := append(l.Constant(run), make([]float64, p.parts)...)
	for state, s := range p.sojourns {
		if s.cycle == nil || l.Arithmetic[state] {
			continue
		}
		for k := range p.parts {
			shares[len(p.sojourns)+k] += run.Pace[state] * s.integral(s.exits+k)
		}
	}
	return shares
}

// addStay adds to the probabilities of a state and of the parts what is left of an entry after some time.
func (p *Process) addStay(inside []float64, state int, stayed, mass float64) {
	s := p.sojourns[state]
	if s.cycle == nil {
		inside[state] += mass * s.survival(stayed)
		return
	}
	row := make([]float64, s.functions)
	s.cycle.At(stayed, row)
	inside[state] += mass * row[len(row)-1]
	for k := range p.parts {
		inside[len(p.sojourns)+k] += mass * row[s.exits+k]
	}
}

// integral returns that of one of the sojourn's functions.
func (s *sojourn) integral(function int) (sum float64) {
	for _, piece := range s.pieces {
		if piece.values != nil {
			own, _ := piece.measure(function)
			sum += own
		}
	}
	return sum
}

// ends reports whether the fixed exits account for all ways out.
func (s *sojourn) ends() bool {
	total := 0.0
	for _, exit := range s.fixed {
		total += exit.Chance
	}
	return math.Abs(total-1) < 10*Tolerance
}

// pieceEnds returns the times after entering between which all of the sojourn's functions are smooth.
func (s *sojourn) pieceEnds() (ends []float64) {
	for _, piece := range s.pieces {
		ends = append(ends, piece.to)
	}
	return ends
}
