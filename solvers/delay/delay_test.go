package delay

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func ExampleNew() {
	// Nine messages in ten take from 1 s to 2 s, and the rest up to 4 s.
	d, _ := New(Piecewise, []float64{1, 0.9, 2, 0.1, 4})
	fmt.Printf("%.2f\n", d.Survival(3))
	// Output: 0.05
}

// Each has its survival at 1.5.
var closedForms = []struct {
	kind     Kind
	args     []float64
	survival float64
}{
	{Exponential, []float64{2}, math.Exp(-3)},
	{Uniform, []float64{1, 3}, 0.75},
	{Erlang, []float64{2, 2}, 4 * math.Exp(-3)},
	{Weibull, []float64{2, 3}, math.Exp(-0.25)},
	{Lognormal, []float64{math.Log(1.5), 0.5}, 0.5},
	{Piecewise, []float64{0, 0.5, 1, 0.5, 3}, 0.375},
	{Expolynomial, []float64{0, 1e60, 1, 1, 2}, 4 * math.Exp(-3)},
	{Expopiecewise, []float64{0, 1, 1, 1, 0, 1, 2, 1, 0, 0}, 1.0 / 3},
}

func TestSurvivalAndDensityAgainstClosedForms(t *testing.T) {
	for _, c := range closedForms {
		d, err := New(c.kind, c.args)
		if err != nil || math.Abs(d.Survival(1.5)-c.survival) > 1e-13 {
			t.Errorf("%v: got %v, want %v; %v", c.kind, d.Survival(1.5), c.survival, err)
		}
		mass := quad.Fixed(d.Density, 1.1, 1.5, 20, nil, 0)
		if want := d.Survival(1.1) - d.Survival(1.5); math.Abs(mass-want) > 1e-13 {
			t.Errorf("%v: its density holds %v, want %v", c.kind, mass, want)
		}
	}
}

func TestSamplesAgainstTheSurvival(t *testing.T) {
	const draws = 10_000
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range closedForms {
		d, _ := New(c.kind, c.args)
		later := 0.0
		for range draws {
			if d.Sample(random) > 1.5 {
				later++
			}
		}
		deviation := math.Sqrt(c.survival * (1 - c.survival) / draws)
		if math.Abs(later/draws-c.survival) > 4*deviation {
			t.Errorf("%v: %v of the draws are later, want %v", c.kind, later/draws, c.survival)
		}
	}
}

func TestWhatIsNoDistributionIsRefused(t *testing.T) {
	for kind, args := range map[Kind][]float64{
		Exponential:  {math.NaN()},
		Uniform:      {2, 1},
		Erlang:       {1.5, 1},
		Piecewise:    {0, 0.5, 1, 0.4, 2},
		Expolynomial: {0, 2, 1, 0, 0, -0.9, 1, 0},
	} {
		if _, err := New(kind, args); err == nil {
			t.Errorf("%v%v is accepted", kind, args)
		}
	}
}

func TestDenominator(t *testing.T) {
	for x, want := range map[float64]float64{3: 1, 0.1: 10, 22.0 / 7: 7, math.Pi: 1} {
		if got := Denominator(x, 1000); got != want {
			t.Errorf("that of %v is %v, want %v", x, got, want)
		}
	}
}
