package simulation_test

import (
	"runtime"
	"testing"

	"ramify/projects"
	"ramify/projects/examples"
	"ramify/solvers/delay"
	"ramify/solvers/petri"
	"ramify/solvers/simulation"
)

func TestDenominator(t *testing.T) {
	for x, want := range map[float64]float64{0: 1, 7: 1, 0.3: 10, 1.0 / 3: 3, 84.125: 8, 1.4142135623730951: 1} {
		if got := delay.Denominator(x, 1e6); got != want {
			t.Errorf("%v has the denominator %v, want %v", x, got, want)
		}
	}
}

func BenchmarkKanbanFirings(b *testing.B) {
	p, _, _ := examples.Open("example:kanban")
	p.Parameter("N").Value = "5"
	net, scope, _ := p.Models[0].Net(p.Scope())
	measure, _ := projects.Marked(scope, "Card1 > 0", false)
	plan := &simulation.Plan{
		Net:       net,
		Slots:     scope.Slots(),
		Measures:  []petri.Measure{{Name: "x", Number: measure}},
		Runs:      128,
		Precision: 1e-9,
		Budget:    3e7,
	}
	for name, run := range map[string]func() float64{
		"curve": func() float64 {
			c, _ := simulation.Transient(b.Context(), plan, []float64{4e4}, func(*simulation.Curves) {})
			return c.Firings
		},
		"long run": func() float64 {
			m, _ := simulation.LongRun(b.Context(), plan, func(*simulation.Means) {})
			return m.Firings
		},
	} {
		b.Run(name, func(b *testing.B) {
			var firings float64
			for b.Loop() {
				firings += run()
			}
			b.ReportMetric(firings/1e6/b.Elapsed().Seconds()/float64(runtime.GOMAXPROCS(0)), "Mfirings/s/core")
		})
	}
}
