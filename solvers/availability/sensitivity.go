package availability

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/internal/progress"
	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/markov"
)

// Sensitivity holds the derivatives by one parameter, in the project's units.
type Sensitivity struct {
	Parameter string
	Value     float64
	// Reliability and Availability have one for each time.
	Reliability, Availability []float64
	// MTTF is 0 if the mean time is infinite.
	MTTF float64
	// Differenced is set if any are differences rather than exact. Doubt then
	// estimates their error, as a share of the largest of the same curve.
	Differenced bool
	Doubt       float64
	// Harm is 1 if raising the parameter only speeds transitions that lead away
	// from full health, -1 if lowering it does, and otherwise 0.
	Harm float64
}

// Sensitivities differentiates the model at its crisp values.
func (s *Solver) Sensitivities(ctx context.Context, parameters []string, times []float64) ([]Sensitivity, error) {
	all := make([]Sensitivity, len(parameters))
	variations := make([]*expr.Variation, len(parameters))
	for i, name := range parameters {
		var err error
		variations[i], err = s.scope.Vary(name)
		if err != nil {
			return nil, err
		}
		all[i] = Sensitivity{Parameter: name, Value: variations[i].Value, Harm: s.harm(variations[i])}
	}
	mttf, err := s.MTTF(ctx, fuzzy.Middles(s.Inputs()))
	for step, absorbing := range []bool{true, false} {
		differentiate := s.exactly
		if !s.model.markovian(absorbing) {
			differentiate = s.byDifferences
		}
		if err == nil {
			err = differentiate(progress.Step(ctx, step, 2), all, variations, times, absorbing, mttf)
		}
	}
	return all, err
}

func (s *Sensitivity) curve(absorbing bool) *[]float64 {
	if absorbing {
		return &s.Reliability
	}
	return &s.Availability
}

// tangent is in the order of the chain that Model.at builds.
func (m *Model) tangent(v *expr.Variation, absorbing bool) (tangent markov.Tangent, err error) {
	rows := markov.Rows[float64]{}
	total := 0.0
	largest := 0.0
	tangent.Initial = make([]float64, len(m.States))
	for i, state := range m.States {
		if state.Initial != nil {
			tangent.Initial[i], err = v.Slope(state.Initial)
			if err != nil {
				return tangent, fmt.Errorf("state %q: %w", state.Name, err)
			}
			total += tangent.Initial[i]
			largest = max(largest, math.Abs(tangent.Initial[i]))
		}
		for _, t := range m.exits(i, absorbing) {
			slope, err := v.Slope(t.Args[0])
			if err != nil {
				return tangent, fmt.Errorf("transition %q: %w", t.Name, err)
			}
			rows.Add(t.To, slope)
		}
		rows.EndState()
	}
	tangent.Rate = rows.Rate
	if math.Abs(total) > Slack*largest {
		err = errors.New("the initial probabilities would no longer add up to 1; write one as 1 minus the others, " +
			"or leave the parameter out")
	}
	return tangent, err
}

// A pass carries no more derivatives than this, to bound its memory.
const tangentsAtOnce = 8

func (s *Solver) exactly(
	ctx context.Context, all []Sensitivity, variations []*expr.Variation, times []float64, absorbing bool, mttf float64,
) error {
	in, err := s.model.at(s.binding.At(fuzzy.Middles(s.Inputs())), absorbing)
	for first := 0; first < len(all) && err == nil; first += tangentsAtOnce {
		batch := all[first:min(first+tangentsAtOnce, len(all))]
		tangents := make([]markov.Tangent, len(batch))
		for i := range batch {
			tangents[i], err = s.model.tangent(variations[first+i], absorbing)
			if err == nil && absorbing && !math.IsInf(mttf, 1) {
				batch[i].MTTF, err = in.chain.MeanTimeSlope(ctx, s.model.down(), mttf, tangents[i])
			}
			if err != nil {
				return fmt.Errorf("by %s: %w", batch[i].Parameter, err)
			}
		}
		samples, method, err := in.chain.Transient(ctx, times, markov.Groups(s.upAndDown(), 2), tangents...)
		if err != nil {
			return err
		}
		s.Record.noteMethod(method)
		for _, sample := range samples {
			for i, slopes := range sample.Slopes {
				// The smaller side is the more accurate.
				slope := slopes[0]
				if sample.Value[1] < sample.Value[0] {
					slope = 0 - slopes[1]
				}
				*batch[i].curve(absorbing) = append(*batch[i].curve(absorbing), slope)
			}
		}
	}
	return err
}

// byDifferences extrapolates from central differences over two steps, whose
// disagreement is the estimate of the error.
func (s *Solver) byDifferences(
	ctx context.Context, all []Sensitivity, variations []*expr.Variation, times []float64, absorbing bool, mttf float64,
) error {
	used := s.scope.Behind(s.model.Formulas(absorbing))
	for i, v := range variations {
		one := &all[i]
		ctx := progress.Step(ctx, i, len(all))
		slopes := make([]float64, len(times)+1)
		*one.curve(absorbing) = slopes[:len(times)]
		if !slices.Contains(used, one.Parameter) {
			continue
		}
		if v.Value == 0 {
			return fmt.Errorf("%s is 0, and with delays other than exponential a derivative needs room on both "+
				"sides; give it a small value, or leave it out", one.Parameter)
		}
		var differences [2][]float64
		// The steps are wide enough to stand clear of the renewal equations' own error.
		for k, share := range []float64{2e-3, 1e-3} {
			differences[k] = make([]float64, len(slopes))
			if err := s.difference(ctx, v, share*v.Value, times, absorbing, differences[k]); err != nil {
				return fmt.Errorf("near this value of %s: %w", one.Parameter, s.model.named(err))
			}
		}
		var largest, doubt float64
		for k := range slopes {
			// Richardson's rule: halving the step quarters the error.
			slopes[k] = (4*differences[1][k] - differences[0][k]) / 3
			if k < len(times) {
				largest = max(largest, math.Abs(slopes[k]))
				doubt = max(doubt, math.Abs(differences[1][k]-differences[0][k]))
			}
		}
		one.Differenced = true
		if largest > 0 {
			one.Doubt = max(one.Doubt, doubt/largest)
		}
		if last := len(times); absorbing && !math.IsInf(mttf, 1) && slopes[last] != 0 {
			one.MTTF = slopes[last]
			disagreement := math.Abs(differences[1][last] - differences[0][last])
			slightest := 1e-6 * mttf / math.Abs(v.Value)
			one.Doubt = max(one.Doubt, disagreement/max(math.Abs(one.MTTF), slightest))
		}
	}
	return nil
}

// difference fills slopes for the curve and, last, for the mean time.
func (s *Solver) difference(
	ctx context.Context, v *expr.Variation, step float64, times []float64, absorbing bool, slopes []float64,
) error {
	var curves [2]*Curve
	var means [2]float64
	for side, x := range []float64{v.Value - step, v.Value + step} {
		var err error
		curves[side], err = s.curve(ctx, v.At(x), times, 0, absorbing)
		if err == nil && absorbing {
			means[side], err = s.mttf(ctx, v.At(x))
		}
		if err != nil {
			return err
		}
	}
	for i := range times {
		slopes[i] = (curves[1].Up[i] - curves[0].Up[i]) / (2 * step)
		if curves[0].Down[i] < 0.5 {
			slopes[i] = (curves[0].Down[i] - curves[1].Down[i]) / (2 * step)
		}
	}
	slopes[len(times)] = (means[1] - means[0]) / (2 * step)
	return nil
}

func (s *Solver) harm(v *expr.Variation) (sign float64) {
	m := s.model
	depths := s.model.Depths()
	for i := range m.States {
		for _, t := range m.exits(i, true) {
			for _, f := range t.Args {
				slope, err := v.Slope(f)
				if err == nil && slope == 0 || depths[i] < 0 {
					continue
				}
				away := m.States[t.To].Down || depths[t.To] > depths[i]
				if err != nil || t.Kind != delay.Exponential || !away || sign*slope < 0 {
					return 0
				}
				sign = math.Copysign(1, slope)
			}
		}
	}
	return sign
}
