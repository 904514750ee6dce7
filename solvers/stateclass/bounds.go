package stateclass

import (
	"context"
	"math"
	"slices"

	"ramify/internal/progress"
	"ramify/solvers/stateclass/internal/zone"
)

// Bounds holds the least and the greatest value of each measure.
type Bounds struct {
	Least, Most       []float64
	Classes, Markings int
	// Stops is set if a marking that meets the net's stop can be reached.
	Stops bool
}

// explorer enumerates zones without densities.
type explorer struct {
	*solver
	known map[*discreteState][]*reached
	queue []*reached
}

type reached struct {
	discrete *discreteState
	zone     zone.Zone
	// covered is set once a larger zone has been found.
	covered bool
}

// Bounds ranges over every marking, vanishing ones too, that has a positive
// probability up to a time, which may be infinite. It takes any delay.
func (p *Problem) Bounds(ctx context.Context, time float64) (*Bounds, error) {
	times := []float64{time}
	now := instant{epoch: 1}
	origin := instant{}
	start := zone.Point().Extend(0, 0)
	if math.IsInf(time, 1) {
		times = nil
		now = instant{}
		origin = never
		start = zone.Point()
	}
	e := &explorer{solver: newSolver(ctx, p, p.Budget, times), known: map[*discreteState][]*reached{}}
	e.zonesOnly = true
	if origin != never {
		e.horizon = e.scale.ticks(time) + 1
	}
	for _, o := range e.begin(now, origin) {
		e.reach(&o.step, start)
	}
	for ; len(e.queue) > 0 && e.fault() == nil; e.queue = e.queue[1:] {
		if !e.queue[0].covered {
			e.expand(e.queue[0])
		}
		progress.Report(ctx, min(float64(e.algebra.Work)/float64(e.algebra.Budget), 1))
	}
	b := &Bounds{
		Least:    slices.Repeat([]float64{math.Inf(1)}, len(p.Measures)),
		Most:     slices.Repeat([]float64{math.Inf(-1)}, len(p.Measures)),
		Classes:  e.classes,
		Markings: len(e.markings),
	}
	for _, m := range e.markings {
		for i, value := range e.values(m) {
			b.Least[i] = min(b.Least[i], value)
			b.Most[i] = max(b.Most[i], value)
		}
		b.Stops = b.Stops || m.stopped
	}
	return b, e.fault()
}

func (s *step) zone(z zone.Zone) zone.Zone {
	for _, epoch := range s.drop {
		z = z.Drop(epoch)
	}
	for epoch, ticks := range s.shift {
		z = z.Shift(epoch, ticks)
	}
	return z
}

func (e *explorer) reach(s *step, z zone.Zone) {
	z = s.zone(z)
	if s.to.origin != never {
		// What can happen at some age can happen at a greater one too, time allowing.
		z = z.Loosen()
	}
	known := e.known[s.to]
	e.algebra.Work += workPerZone + workPerInclusion*len(known)
	if slices.ContainsFunc(known, func(r *reached) bool { return r.zone.Holds(z) }) {
		return
	}
	next := &reached{discrete: s.to, zone: z}
	e.known[s.to] = append(slices.DeleteFunc(known, func(r *reached) bool {
		r.covered = z.Holds(r.zone)
		return r.covered
	}), next)
	e.queue = append(e.queue, next)
}

func (e *explorer) expand(r *reached) {
	x := r.discrete
	e.classes++
	stay, ok := e.confine(x, r.zone.Extend(x.now.epoch, x.now.offset))
	if !ok {
		return
	}
	w := e.wait(x)
	stay = w.zone(stay)
	for _, m := range w.moves {
		fire := func(z zone.Zone, possible bool) {
			possible = possible && e.mayFire(w.to, m, z)
			for i := 0; possible && i < len(e.outcomes(w, m)); i++ {
				e.reach(&m.outcomes[i].step, z)
			}
		}
		if m.fixed() {
			fire(stay.Face(m.due.epoch, m.due.offset))
		} else if !m.hasDensity() {
			fire(stay, true)
		} else {
			for _, span := range m.timer.law.spans {
				fire(stay.Within(w.to.now.epoch, m.timer.start.epoch, span[0]+m.timer.start.offset,
					zone.Plus(span[1], m.timer.start.offset)))
			}
		}
	}
}

// mayFire reports whether a move within a zone has a positive probability up to the last time.
//
// The horizon lies a tick later, so as to hold what is due exactly then. A move whose time has a density
// is not due at any one instant, nor is what follows it after a fixed delay. Those must be able to come earlier.
func (e *explorer) mayFire(x *discreteState, m *move, z zone.Zone) bool {
	if x.origin == never {
		return true
	}
	at := x.now
	if m.fixed() {
		at = m.due
	}
	earliest := at.offset - z.Most(0, at.epoch)
	return earliest < e.horizon-1 || m.fixed() && x.startKept && at.epoch == 1
}
