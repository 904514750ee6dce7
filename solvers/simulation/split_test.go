package simulation

import (
	"context"
	"math"
	"testing"

	"ramify/solvers/delay"
	"ramify/solvers/internal/testnet"
	"ramify/solvers/petri"
)

// rareCase is a rare number with a closed form.
type rareCase struct {
	transitions []petri.Transition
	measure     string
	estimate    func(ctx context.Context, p *Plan) (Estimate, Effort, error)
	truth       float64
}

func curveAt(time float64) func(context.Context, *Plan) (Estimate, Effort, error) {
	return func(ctx context.Context, p *Plan) (Estimate, Effort, error) {
		c, err := Transient(ctx, p, []float64{time / 2, time}, func(*Curves) {})
		if err != nil {
			return Estimate{}, Effort{}, err
		}
		return c.Estimates[1][0], c.Effort, nil
	}
}

func rareCases() map[string]rareCase {
	move := testnet.Move
	// Two stages with the hazards (t/a)² and then λ: ∫ 2s/a²·λ(T − s) ds, to first order, which is right to 1e-4.
	wearing := 1e-5 / 3 * math.Pow(10, 3) / 1e6
	// A cycle is up for 1e5, degraded until a repair of 10 or a failure at 1e-6, and then down for e^2.125.
	fails := -math.Expm1(-1e-5)
	down := fails * math.Exp(2.125)
	return map[string]rareCase{
		"wear, then a failure": {
			[]petri.Transition{move(0, 1, delay.Weibull, 2, 1000), move(1, 2, delay.Exponential, 1e-5)},
			"P2", curveAt(10), wearing,
		},
		"one very rare step": {
			[]petri.Transition{move(0, 2, delay.Lognormal, 6, 1)}, "P2", curveAt(1), math.Erfc(6/math.Sqrt2) / 2,
		},
		"a steady state with repairs": {
			[]petri.Transition{
				move(0, 1, delay.Exponential, 1e-5), move(1, 0, delay.Deterministic, 10),
				move(1, 2, delay.Exponential, 1e-6), move(2, 0, delay.Lognormal, 2, 0.5),
			},
			"P2",
			func(ctx context.Context, p *Plan) (Estimate, Effort, error) {
				m, err := LongRun(ctx, p, func(*Means) {})
				if err != nil {
					return Estimate{}, Effort{}, err
				}
				return m.Measures[0], m.Effort, nil
			},
			down / (1e5 + fails/1e-6 + down),
		},
	}
}

// misses counts the seeds whose interval does not hold the truth.
func (c rareCase) misses(t testing.TB, seeds int) (count int) {
	for seed := range uint64(seeds) {
		p := &Plan{
			Net: testnet.Net(1, c.transitions...), Slots: testnet.Slots(), Measures: testnet.Measures(c.measure),
			Seed: seed, Precision: 0.05, Budget: 1e8,
		}
		e, effort, err := c.estimate(t.Context(), p)
		if err != nil || !effort.Split || !effort.Reached || effort.Uneven || e.Error > 0.05*e.Mean {
			t.Fatalf("seed %d: %v, %+v, %v", seed, e, effort, err)
		}
		if math.Abs(e.Mean-c.truth) > e.Error {
			count++
		}
	}
	return count
}

func TestRareEventsAgainstClosedForms(t *testing.T) {
	for name, c := range rareCases() {
		// An honest interval misses more than 2 times in 6 once in 400 tries.
		if misses := c.misses(t, 6); misses > 2 {
			t.Errorf("%s: %d of 6 intervals miss %v", name, misses, c.truth)
		}
	}
}

func TestAFewHeavyRunsAreCalledUneven(t *testing.T) {
	heavy := Trial{Size: 1, Shares: true, isSplit: true, goals: []int{0}}
	var m moments
	for run := range 5000 {
		m.add(1e-9 * math.Pow(1e4, float64(1-min(run%1000, 1))))
	}
	all := []moments{m}
	isPrecise, isUneven := heavy.judge([]Estimate{heavy.estimate(0, all, 2)}, all, 0.5)
	if isPrecise || !isUneven {
		t.Errorf("five runs of 5,000 are precise: %v, and uneven: %v", isPrecise, isUneven)
	}
}

// BenchmarkRareEvents reports the share of 200 seeds whose interval holds the truth.
func BenchmarkRareEvents(b *testing.B) {
	for name, c := range rareCases() {
		b.Run(name, func(b *testing.B) {
			const seeds = 200
			for b.Loop() {
				b.ReportMetric(1-float64(c.misses(b, seeds))/seeds, "covered")
			}
		})
	}
}
