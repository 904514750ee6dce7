package availability

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
)

// link is a transition with one argument.
type link struct {
	from, to int
	kind     delay.Kind
	argument string
}

// solverOf has the parameter lambda, starts in the first state, and is down in the last.
func solverOf(lambda string, states int, links ...link) *Solver {
	scope := expr.NewScope([]expr.Definition{{Name: "lambda", Text: lambda, Scale: 1}})
	m := &Model{States: make([]State, states)}
	m.States[0].Initial, _ = scope.Formula("1")
	m.States[states-1].Down = true
	for _, l := range links {
		argument, _ := scope.Formula(l.argument)
		transition := Transition{To: l.to, Kind: l.kind, Args: []*expr.Formula{argument}}
		m.States[l.from].Transitions = append(m.States[l.from].Transitions, transition)
	}
	return NewSolver(m, scope)
}

// pair is two units that fail at the rate lambda, and one repairer who works at the rate 1.
var pair = []link{
	{0, 1, delay.Exponential, "2 * lambda"}, {1, 2, delay.Exponential, "lambda"},
	{1, 0, delay.Exponential, "1"}, {2, 1, delay.Exponential, "1"},
}

func ExampleSolver_MTTF() {
	mttf, _ := solverOf("0.01", 3, pair...).MTTF(context.Background(), nil)
	fmt.Printf("%.0f\n", mttf)
	// Output: 5150
}

func TestMeasuresAgainstClosedForms(t *testing.T) {
	const λ = 1e-3
	fails := link{0, 1, delay.Exponential, "lambda"}
	for name, c := range map[string]struct {
		solver                   *Solver
		down, meanDownTime, mttf float64
	}{
		"a unit":         {solverOf("1e-3", 2, fails, link{1, 0, delay.Exponential, "0.25"}), λ / (λ + 0.25), 4, 1 / λ},
		"a fixed repair": {solverOf("1e-3", 2, fails, link{1, 0, delay.Deterministic, "4"}), λ / (λ + 0.25), 4, 1 / λ},
		"a pair":         {solverOf("1e-3", 3, pair...), 2 * λ * λ / (1 + 2*λ + 2*λ*λ), 1, (1 + 3*λ) / (2 * λ * λ)},
	} {
		run, err := c.solver.LongRun(t.Context(), nil)
		if err != nil {
			t.Fatal(name, err)
		}
		mttf, _ := c.solver.MTTF(t.Context(), nil)
		for _, ratio := range []float64{run.Down / c.down, run.MeanDownTime / c.meanDownTime, mttf / c.mttf} {
			if !(math.Abs(ratio-1) < 1e-10) {
				t.Errorf("%s: got %+v and an MTTF of %v, want %v", name, run, mttf, c)
			}
		}
	}
}

func TestRandomDerivativesAndDirectionsAgainstDifferences(t *testing.T) {
	times := []float64{0.7}
	proven := 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		var links []link
		for state := range 4 {
			links = append(links, link{state, (state + 1) % 4, delay.Exponential, fmt.Sprint(0.5 + random.Float64())})
		}
		ends := random.Perm(4)
		links = append(links, link{ends[0], ends[1], delay.Exponential, "lambda"})
		s := solverOf("tri(0.5, 1, 1.5)", 4, links...)

		const step = 1e-4
		curves := s.Curves(times, 0, true)
		below, _ := curves(t.Context(), []float64{1 - step})
		above, _ := curves(t.Context(), []float64{1 + step})
		want := (above.Up[0] - below.Up[0]) / (2 * step)
		got, err := s.Sensitivities(t.Context(), []string{"lambda"}, times)
		if err != nil || math.Abs(got[0].Reliability[0]-want) > 1e-8 {
			t.Fatalf("seed %d: got %+v, want %v; %v", seed, got, want, err)
		}

		direction := s.Directions(true)[0]
		if direction&fuzzy.Rising == 0 && want < -1e-9 || direction&fuzzy.Falling == 0 && want > 1e-9 {
			t.Errorf("seed %d: the direction is %v, and the reliability's slope %v", seed, direction, want)
		}
		if direction != fuzzy.Either {
			proven++
		}
	}
	if proven < 10 {
		t.Errorf("only %d directions were proven", proven)
	}
}
