package stateclass

import (
	"context"
	"slices"

	"ramify/solvers/delay"
	"ramify/solvers/internal/timing"
	"ramify/solvers/petri"
	"ramify/solvers/semimarkov"
	"ramify/solvers/stateclass/internal/density"
)

// Outline returns the times up to end at which the means of the measures may jump, bend or change fast.
func (p *Problem) Outline(ctx context.Context, end float64) (timing.Outline, error) {
	curves, err := p.Transient(ctx, Times{At: []float64{end}}, "")
	if err != nil {
		return timing.Outline{}, err
	}
	return curves.outline()
}

// forwardBreaks returns the ends of the arcs of some curves, and the layers in which their fast terms die away.
func (s *solver) forwardBreaks(curves []density.Curve) (breaks []float64) {
	for i := range curves {
		for _, arc := range curves[i].Arcs() {
			from := s.scale.time(arc.From)
			to := s.scale.time(min(arc.To, s.horizon))
			breaks = append(breaks, from, to)
			for _, layer := range arc.Layers((to - from) / s.scale.unit) {
				breaks = append(breaks, from+layer*s.scale.unit)
			}
		}
	}
	return breaks
}

// The time between two regenerations is followed for so many times the sum of the delays' greatest lengths.
const delaysPerCycle = 16

// Cycle returns the periodic curves that the measures, which must not be negative, tend to.
// It returns nil if they tend to constants.
func (p *Problem) Cycle(ctx context.Context) (*timing.Cycle, error) {
	if !slices.ContainsFunc(p.Net.Transitions, isFixedDelay) {
		return nil, nil
	}
	state := p.Net.Start(p.Slots)
	length := 0.0
	for i, t := range p.Net.Transitions {
		if t.Kind != delay.Exponential {
			d := state.Delay(i)
			length += slices.Max(append(slices.Clone(ends(&d)), 0))
		}
	}
	if length == 0 {
		return nil, nil
	}
	r, err := p.renewal(ctx, []float64{delaysPerCycle * length})
	if err != nil || r.memoryless() {
		return nil, err
	}
	observer := r.observer()
	process, err := semimarkov.NewRegenerative(r.exits, r.cycles, observer.Size, r.initial)
	if err != nil {
		return nil, err
	}
	cycle, err := process.Cycle(ctx, observer)
	if cycle == nil || err != nil {
		return nil, err
	}
	bothSigns := cycle.At
	parts := make([]float64, observer.Size)
	cycle.At = func(phase float64, out []float64) {
		bothSigns(phase, parts)
		for measure := range out {
			out[measure] = parts[2*measure]
		}
	}
	return cycle, nil
}

func isFixedDelay(t petri.Transition) bool { return t.Kind == delay.Deterministic }
