package dynamic

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/internal/bdd"
	"ramify/solvers/internal/timing"
	"ramify/solvers/stateclass"
)

// timedSolver is a solver as its static tree sees it: a supplier that knows when its parts change.
type timedSolver struct{ *Solver }

var _ timing.Supplier = timedSolver{}

// Outline implements timing.Supplier.
func (s timedSolver) Outline(slots []float64, end float64) (all timing.Outline, err error) {
	for _, p := range s.parts {
		own, err := p.outline(slots, end)
		if err != nil {
			return all, err
		}
		all.Breaks = append(all.Breaks, own.Breaks...)
		all.Noise = max(all.Noise, own.Noise)
	}
	return all, nil
}

// built returns the part's instance with its chain, or else its net.
func (p *part) built(slots []float64) (*instance, *stateclass.Problem, error) {
	in, err := p.instance(slots)
	if err == nil {
		err = p.build(in)
	}
	if !p.byNet(err) {
		return in, nil, err
	}
	if p.AsNet == nil {
		return nil, nil, err
	}
	net, err := p.AsNet(p.tree, p.outputs, in.slots)
	return in, net, err
}

func (p *part) outline(slots []float64, end float64) (timing.Outline, error) {
	in, net, err := p.built(slots)
	if err != nil {
		return timing.Outline{}, err
	}
	if net != nil {
		return net.Outline(p.ctx, end)
	}
	observer, err := p.observer(in)
	if err != nil {
		return timing.Outline{}, err
	}
	if in.linked != nil && in.linked.Process != nil {
		return in.linked.Process.Outline(p.ctx, end, observer)
	}
	chain, err := in.chain()
	if err != nil {
		return timing.Outline{}, err
	}
	if chain.Step > 0 {
		return p.outlineOfSteps(chain.Step, end)
	}
	stages := chain.States()
	if in.space != nil && len(p.tree.Links()) == 0 {
		stages = 0
		for _, trait := range p.tree.Traits {
			stages += max(trait.Phases, 1)
		}
	}
	return timing.Outline{Breaks: timing.Settling(0, end, 1/slices.Min(chain.MeanStays()), stages)}, nil
}

func (p *part) outlineOfSteps(step, end float64) (outline timing.Outline, err error) {
	if end/step > MostSamples {
		return outline, fmt.Errorf("%s takes more than %s steps in the mission, which is the limit for a mean beside "+
			"other events that change with time; shorten the mission, or give the chain rates in place of a step",
			p.name(), figure.Count(MostSamples))
	}
	for k := 1.0; k*step < end; k++ {
		outline.Breaks = append(outline.Breaks, k*step)
	}
	return outline, nil
}

// name is what a message calls the part.
func (p *part) name() string {
	if p.tree.isLink() {
		return fmt.Sprintf("model %q", p.tree.Links()[0].Name)
	}
	return fmt.Sprintf("the branch that holds %q", p.tree.Name(0))
}

// Means implements timing.Supplier. A node is linear in the probabilities of one part's outcomes, so its
// mean follows from their means, which the part's chain integrates by itself.
func (s timedSolver) Means(slots []float64, end float64, chances []bdd.Chance) (bool, error) {
	if len(s.parts) != 1 || s.parts[0].tree.Step > 0 {
		return false, nil
	}
	p := s.parts[0]
	in, net, err := p.built(slots)
	if err != nil || net != nil {
		return false, err
	}
	samples, err := p.transient(in, []float64{end}, end)
	if err != nil {
		return false, err
	}
	p.choose(samples[0].Integral, chances)
	return true, nil
}

// Cycles implements timing.Supplier.
func (s timedSolver) Cycles(slots []float64, tested bool) (cycles []timing.Part, err error) {
	if len(s.parts) < 2 && !tested {
		return nil, nil
	}
	var failures []error
	for _, p := range s.parts {
		cycle, err := p.cycle(slots)
		if err != nil {
			failures = append(failures, fmt.Errorf("%s may run in step with another part of the tree, and its cycle "+
				"cannot be found because %v; give a time, or use a mission analysis", p.name(), err))
		} else if cycle != nil {
			cycles = append(cycles, p.supplying(cycle))
		}
	}
	// A part that is alone in keeping a cycle counts by its own mean, whatever that cycle is.
	if len(failures) > 0 && (tested || len(failures)+len(cycles) > 1) {
		return nil, cmp.Or(s.ctx.Err(), failures[0])
	}
	return cycles, nil
}

func (p *part) supplying(cycle *timing.Cycle) timing.Part {
	distribution := make([]float64, len(p.outcomes))
	return timing.Part{Name: p.name(), Cycle: cycle, Supply: func(phase float64, chances []bdd.Chance) {
		cycle.At(phase, distribution)
		p.choose(distribution, chances)
	}}
}

// cycle returns the one that the part's outcomes keep in the long run, or nil.
func (p *part) cycle(slots []float64) (*timing.Cycle, error) {
	in, err := p.instance(slots)
	if err != nil {
		return nil, err
	}
	if !in.cycleSought {
		in.cycle, in.cycleErr = p.findCycle(slots)
		in.cycleSought = true
	}
	return in.cycle, in.cycleErr
}

func (p *part) findCycle(slots []float64) (*timing.Cycle, error) {
	in, net, err := p.built(slots)
	switch {
	case err != nil:
		return nil, err
	case net != nil:
		return net.Cycle(p.ctx)
	case in.space != nil:
		return nil, nil
	}
	observer, err := p.observer(in)
	if err != nil {
		return nil, err
	}
	if in.linked != nil && in.linked.Process != nil {
		return in.linked.Process.Cycle(p.ctx, observer)
	}
	chain, err := in.chain()
	if err != nil || chain.Step == 0 {
		return nil, err
	}
	run, err := p.longRun(in)
	if err != nil {
		return nil, err
	}
	return timing.OfSteps(p.ctx, chain, run, observer)
}

// betweenSteps returns one time for all that lie between the same two steps of a linked discrete chain,
// so that it is solved once for them.
func (in *instance) betweenSteps(time float64) float64 {
	if in.step == 0 {
		return time
	}
	// A time this near to a step is left for the chain to place.
	const margin = 1e-6
	steps, fraction := math.Modf(time / in.step)
	if fraction > margin && fraction < 1-margin {
		return (steps + 0.5) * in.step
	}
	return time
}
