package stateclass

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/solvers/delay"
	"ramify/solvers/internal/timing"
	"ramify/solvers/markov"
	"ramify/solvers/semimarkov"
	"ramify/solvers/stateclass/internal/density"
)

// renewal gathers the kernels of the regenerations. What it observes is the
// positive and the negative part of each measure.
type renewal struct {
	*regenerations
	exits  [][]semimarkov.Exit
	cycles []*semimarkov.Cycle
	// parts holds those of a memoryless regeneration, which has no cycle.
	parts [][]float64
	Quality
}

func signedParts(values []float64) (parts []float64) {
	for _, value := range values {
		parts = append(parts, max(value, 0), max(-value, 0))
	}
	return parts
}

// The renewal equations are solved for up to so many regenerations, unless all are memoryless.
const maxRegenerations = 1000

// A time is multiplied by this to fall before what is due at it, and after all else.
const justBefore = 1 - 1e-10

// renewal finds every regeneration, and what follows it until the next or until the last of some times.
func (p *Problem) renewal(ctx context.Context, times []float64) (*renewal, error) {
	s := newSolver(ctx, p, p.Budget, times)
	// The horizon lies a 64th beyond the last time, as the last step of the renewal equations may reach past it.
	s.horizon = s.scale.ticks(slices.Max(times))/64*65 + 128
	r := &renewal{regenerations: s.firstRegenerations()}
	memoryless := true
	for i := 0; i < len(r.all) && s.fault() == nil; i++ {
		if x := r.all[i]; !slices.ContainsFunc(x.timers, func(t timer) bool { return t.start != never }) {
			r.addMemoryless(x)
		} else if err := r.addCycle(x); err != nil {
			return nil, err
		}
		memoryless = memoryless && r.cycles[i] == nil
		if !memoryless && len(r.all) > maxRegenerations {
			return nil, refuse("the regenerations are too many")
		}
	}
	return r, s.fault()
}

func (r *renewal) memoryless() bool {
	return !slices.ContainsFunc(r.cycles, func(c *semimarkov.Cycle) bool { return c != nil })
}

func (p *Problem) regenerative(ctx context.Context, times Times) (*Curves, error) {
	r, err := p.renewal(ctx, times.At)
	if err != nil {
		return nil, err
	}
	at := slices.Clone(times.At)
	for i := 0; i < len(at) && times.Before; i++ {
		at[i] *= justBefore
	}
	curves := &Curves{}
	samples, err := r.solve(at, curves)
	if err != nil && ctx.Err() == nil {
		return nil, &Refusal{err}
	}
	if err != nil {
		return nil, err
	}
	r.Method = Regenerative
	r.Classes = r.classes
	r.Regenerations = len(r.all)
	curves.Quality = r.Quality
	for _, sample := range samples {
		observed := sample.Value
		if p.integrates {
			observed = sample.Integral
		}
		var row []float64
		for parts := range slices.Chunk(observed, 2) {
			row = append(row, parts[0]-parts[1])
		}
		if p.counts {
			floats.Add(row, r.firingsOf(&r.opening))
		}
		curves.Means = append(curves.Means, row)
	}
	return curves, nil
}

func (r *renewal) observer() markov.Observer {
	return markov.Observer{Size: 2 * r.quantities(), Read: func(p, out []float64) {
		for k, x := range p[len(r.all):] {
			out[k] += x
		}
		for state, parts := range r.parts {
			for k, part := range parts {
				out[k] += part * p[state]
			}
		}
	}}
}

// solve observes the process at some times, and gives the curves their outline.
func (r *renewal) solve(times []float64, curves *Curves) (samples []markov.Sample, err error) {
	observer := r.observer()
	end := slices.Max(times)
	if r.memoryless() {
		chain := markov.Chain{Initial: r.initial}
		for _, exits := range r.exits {
			for _, exit := range exits {
				chain.Add(exit.To, exit.Delay.Args[0])
			}
			chain.EndState()
		}
		curves.outline = func() (timing.Outline, error) {
			return timing.Outline{Breaks: timing.Settling(0, end, 1/slices.Min(chain.MeanStays()), chain.States())}, nil
		}
		samples, _, err = chain.Transient(r.ctx, times, observer)
		return samples, err
	}
	process, err := semimarkov.NewRegenerative(r.exits, r.cycles, observer.Size, r.initial)
	if err != nil {
		return nil, err
	}
	curves.outline = func() (timing.Outline, error) {
		outline, err := process.Outline(r.ctx, end, observer)
		if err != nil && r.ctx.Err() == nil {
			err = &Refusal{err}
		}
		return outline, err
	}
	mission := -1.0
	if r.integrates {
		mission = semimarkov.EveryTime
	}
	samples, r.Renewal, err = process.Transient(r.ctx, times, mission, observer, 0)
	r.Renewal = max(r.Renewal, semimarkov.Goal/100)
	return samples, err
}

func (r *renewal) addMemoryless(x *discreteState) {
	var exits []semimarkov.Exit
	w := r.wait(x)
	for _, m := range w.moves {
		for _, o := range r.outcomes(w, m) {
			exits = append(exits, semimarkov.Exit{
				To:    r.number(o.to),
				Delay: delay.Delay{Kind: delay.Exponential, Args: []float64{m.rate / r.scale.unit * o.chance}},
			})
		}
	}
	r.classes++
	r.exits = append(r.exits, exits)
	r.cycles = append(r.cycles, nil)
	values := r.values(x.marking)
	if r.counts {
		values = make([]float64, r.quantities())
		for _, m := range w.moves {
			floats.AddScaled(values, m.rate/r.scale.unit, r.firingsOf(m))
		}
	}
	r.parts = append(r.parts, signedParts(values))
}

func (r *renewal) addCycle(x *discreteState) error {
	t := r.newTree()
	c := &semimarkov.Cycle{}
	locals := make([]density.Curve, 2*r.quantities()+1)
	var exits []semimarkov.Exit
	var densities []density.Curve
	t.stay = func(x *discreteState, pieces []density.Piece) {
		weights := make([]float64, len(locals))
		copy(weights, signedParts(r.values(x.marking)))
		weights[len(locals)-1] = 1
		r.addWeighted(locals, weights, r.byAge(x, pieces))
	}
	if r.counts {
		t.counted = func(m *move, x *discreteState, pieces []density.Piece) { r.count(c, locals, m, x, pieces) }
	}
	t.leave = func(x *discreteState, pieces []density.Piece) {
		to := r.number(x)
		exit := slices.IndexFunc(exits, func(e semimarkov.Exit) bool { return e.To == to })
		if exit < 0 {
			exit = len(exits)
			exits = append(exits, semimarkov.Exit{To: to})
			densities = append(densities, density.Curve{})
		}
		pieces = r.byAge(x, pieces)
		if x.now.epoch > 0 {
			c.Continuous = true
			r.addWeighted(densities[exit:], []float64{1 / r.scale.unit}, pieces)
		} else {
			time := r.scale.time(x.now.offset)
			c.Fixed = append(c.Fixed, semimarkov.Fixed{
				Exit:   exit,
				Time:   time,
				Chance: max(r.algebra.Total(pieces).Value, 0),
			})
			c.Breaks = append(c.Breaks, time)
		}
	}
	aged := *x
	aged.origin = x.now
	if err := r.follow(t, r.canonical(aged).to); err != nil {
		return err
	}
	r.exits = append(r.exits, exits)
	r.cycles = append(r.cycles, c)
	r.parts = append(r.parts, nil)
	r.Lost = max(r.Lost, t.lost)
	return r.tabulate(c, append(densities, locals...), len(exits))
}

// count adds a move to the rates of firing within a cycle, or to its impulses if it comes at a fixed time.
func (r *renewal) count(c *semimarkov.Cycle, rates []density.Curve, m *move, x *discreteState, pieces []density.Piece) {
	counts := signedParts(r.firingsOf(m))
	pieces = r.byAge(x, pieces)
	if x.now.epoch > 0 {
		floats.Scale(1/r.scale.unit, counts)
		r.addWeighted(rates, counts, pieces)
		return
	}
	floats.Scale(max(r.algebra.Total(pieces).Value, 0), counts)
	c.Impulses = append(c.Impulses, semimarkov.Impulse{Time: r.scale.time(x.now.offset), Sizes: counts})
}

// tabulate gives a cycle its functions, of which so many are densities.
func (r *renewal) tabulate(c *semimarkov.Cycle, functions []density.Curve, densities int) error {
	type stretch struct {
		density.Arc
		function int
		from, to float64
	}
	var all []stretch
	unit := r.scale.unit
	for i := range functions {
		var peak, noise float64
		flat := density.Curve{Pieces: r.algebra.Flatten(functions[i].Pieces)}
		for _, arc := range flat.Arcs() {
			own := stretch{Arc: arc, function: i, from: r.scale.time(arc.From), to: r.scale.time(arc.To)}
			all = append(all, own)
			c.Breaks = append(c.Breaks, own.from, own.to)
			width := (own.to - own.from) / unit
			layers := arc.Layers(width)
			for _, x := range layers {
				c.Marks = append(c.Marks, own.from+x*unit)
			}
			for _, x := range append(layers, 0, width/3, width) {
				y := arc.At(x)
				peak = max(peak, math.Abs(y.Value))
				noise = max(noise, noiseMargin*y.Noise)
			}
		}
		if noise > worstRounding/10*peak {
			return errRounding
		}
		if i >= densities {
			r.Rounding = max(r.Rounding, noise)
		}
	}
	// Each time between two breaks needs only the stretches that cover it.
	c.Breaks = slices.Compact(slices.Sorted(slices.Values(append(c.Breaks, 0))))
	covering := make([][]*stretch, len(c.Breaks))
	for i := range all {
		for k, _ := slices.BinarySearch(c.Breaks, all[i].from); c.Breaks[k] < all[i].to; k++ {
			covering[k] = append(covering[k], &all[i])
			r.algebra.Work += workPerStretch
		}
	}
	c.At = func(t float64, row []float64) {
		clear(row)
		k, exact := slices.BinarySearch(c.Breaks, t)
		if !exact {
			k = max(k-1, 0)
		}
		for _, own := range covering[k] {
			row[own.function] += own.At((t - own.from) / unit).Value
		}
		for i, y := range row {
			row[i] = max(y, 0)
		}
	}
	return r.fault()
}
