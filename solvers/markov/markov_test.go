package markov

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.15g, want %.15g", what, got, want)
	}
}

// build returns a chain that starts in state 0.
func build(n int, row func(state int, add func(to int, rate float64))) *Chain {
	c := &Chain{Initial: make([]float64, n)}
	c.Initial[0] = 1
	for state := range n {
		row(state, func(to int, rate float64) {
			if to >= 0 && to < n {
				c.Add(to, rate)
			}
		})
		c.EndState()
	}
	return c
}

func birthDeath(n int, up, down float64) *Chain {
	return build(n, func(state int, add func(int, float64)) { add(state+1, up); add(state-1, down) })
}

func random(seed uint64, n, links int) *Chain {
	r := rand.New(rand.NewPCG(seed, 3))
	return build(n, func(state int, add func(int, float64)) {
		for add((state+1)%n, r.Float64()); r.IntN(links) > 0; {
			add(r.IntN(n), r.Float64())
		}
	})
}

// queues is k independent queues of the given size side by side.
func queues(k, size int, up, down float64) *Chain {
	return build(int(math.Pow(float64(size), float64(k))), func(state int, add func(int, float64)) {
		for stride, i := 1, 0; i < k; stride, i = stride*size, i+1 {
			if state/stride%size < size-1 {
				add(state+stride, up)
			}
			if state/stride%size > 0 {
				add(state-stride, down)
			}
		}
	})
}

func each(c *Chain) Observer {
	return Observer{c.States(), func(p, out []float64) { addScaled(out, 1, p) }}
}

func generator(c *Chain, t float64) *mat.Dense {
	q := mat.NewDense(c.States(), c.States(), nil)
	for state := range c.States() {
		to, rates := c.row(state)
		for i, rate := range rates {
			q.Set(state, int(to[i]), q.At(state, int(to[i]))+t*rate)
			q.Set(state, state, q.At(state, state)-t*rate)
		}
	}
	return q
}

type method func(*stepper, context.Context, []float64, Observer) ([]Sample, error)

var continuousMethods = map[string]method{Uniformisation: (*stepper).uniformise, Squaring: (*stepper).square}

func ExampleChain_LongRun() {
	run, _ := birthDeath(2, 1, 3).LongRun(context.Background())
	fmt.Println(run.Share)
	// Output: [0.75 0.25]
}

func TestTransientAgainstThePadeExponential(t *testing.T) {
	times := []float64{7.3, 0, 0.4, 60, 0.4}
	for seed := range uint64(20) {
		c := random(seed, 2+int(seed), 3)
		n := c.States()
		tangent := Tangent{Rate: make([]float64, len(c.Rate)), Initial: make([]float64, c.States())}
		tangent.Rate[seed%2] = 1
		for name, solve := range continuousMethods {
			samples, err := solve(newStepper(c, []Tangent{tangent}), t.Context(), times, each(c))
			if err != nil {
				t.Fatal(err)
			}
			for i, time := range times {
				// exp of [[Q, Q′, I], [0, Q, 0], [0, 0, 0]] holds the derivative and the integral too.
				all := mat.NewDense(3*n, 3*n, nil)
				exp := &mat.Dense{}
				all.Slice(0, n, 0, n).(*mat.Dense).Copy(generator(c, time))
				all.Slice(n, 2*n, n, 2*n).(*mat.Dense).Copy(generator(c, time))
				all.Slice(0, n, n, 2*n).(*mat.Dense).Copy(
					generator(&Chain{Rows: Rows[float64]{c.Ends, c.To, tangent.Rate}}, time))
				for k := range n {
					all.Set(k, 2*n+k, time)
				}
				exp.Exp(all)
				for part, values := range [][]float64{samples[i].Value, samples[i].Slopes[0], samples[i].Integral} {
					for state, got := range values {
						if want := exp.At(0, part*n+state); !(math.Abs(got-want) < 1e-10) {
							t.Fatalf("seed %d, %s, time %v, part %d, state %d: got %v, want %v", seed, name, time, part,
								state, got, want)
						}
					}
				}
			}
		}
	}
}

func TestTheFarEndOfALongPathKeepsItsDigits(t *testing.T) {
	c := birthDeath(60, 1, 0)
	for name, solve := range continuousMethods {
		samples, _ := solve(newStepper(c, nil), t.Context(), []float64{0.01, 3, 500}, each(c))
		for i, time := range []float64{0.01, 3, 500} {
			logFactorial, _ := math.Lgamma(51)
			near(t, name, samples[i].Value[50], math.Exp(50*math.Log(time)-time-logFactorial), 1e-11)
		}
	}
}

// stiff is four units with one repair parallel, and rates ten orders apart. Its last
// state has probability 24·(λ/μ)⁴ to first order, which is 2.4e-39.
func stiff(absorbing bool) *Chain {
	return build(5, func(state int, add func(int, float64)) {
		add(state+1, float64(4-state)*1e-9)
		if state < 4 || !absorbing {
			add(state-1, 10)
		}
	})
}

func TestStiffChain(t *testing.T) {
	samples, _, _ := stiff(false).Transient(t.Context(), []float64{1e6, 1e15}, each(stiff(false)))
	run, _ := stiff(false).LongRun(t.Context())
	for _, got := range []float64{
		samples[0].Value[4], samples[1].Value[4], samples[1].Integral[4] / 1e15, run.Share[4],
	} {
		near(t, "unavailability", got, 24e-40*(1-4e-10), 1e-12)
	}
	c := stiff(true)
	down := []bool{4: true}
	mean, _, _ := c.MeanTimeTo(t.Context(), down)
	near(t, "MTTF", mean, 1e3/24e-36, 1e-9)
	tangent := Tangent{Rate: make([]float64, len(c.Rate)), Initial: make([]float64, 5)}
	for i, rate := range c.Rate {
		if rate < 1 {
			tangent.Rate[i] = rate
		}
	}
	slope, _ := c.MeanTimeSlope(t.Context(), down, mean, tangent)
	near(t, "elasticity", slope/mean, -4, 1e-9)
	samples, _, _ = c.Transient(t.Context(), []float64{3 * mean}, each(c), tangent)
	near(t, "reliability", samples[0].Value[0], math.Exp(-3), 1e-8)
	near(t, "its slope", samples[0].Slopes[0][0], -12*math.Exp(-3), 1e-8)
}

func TestDiscreteMethodsAgree(t *testing.T) {
	c := birthDeath(2, 1, 0.5)
	c.Step = 0.1
	times := []float64{0.3, 0.05, 0.25, 100}
	for _, solve := range []method{(*stepper).walk, (*stepper).square} {
		samples, _ := solve(newStepper(c, nil), t.Context(), times, each(c))
		for i, want := range []float64{0.75, 0, 0.5, 2.0 / 3} {
			near(t, fmt.Sprint("at ", times[i]), samples[i].Value[1], want, 1e-14)
		}
		near(t, "integral", samples[2].Integral[1], 0.125, 1e-14)
	}
}

func TestLongRunAndMeanTimeAgainstLinearAlgebra(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 4))
		n := 12
		// Few links leave several closed classes, and states that are never reached.
		c := build(n, func(state int, add func(int, float64)) {
			for range 1 + 2*(1-min(state, 1)) + r.IntN(2) {
				add(r.IntN(n), float64(r.IntN(4)))
			}
		})
		run, err := c.LongRun(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		var exp mat.Dense
		exp.Exp(generator(c, 3000))
		for state, got := range run.Share {
			if want := exp.At(0, state); !(math.Abs(got-want) < 1e-9) {
				t.Errorf("seed %d, state %d: got %v, want %v", seed, state, got, want)
			}
		}

		c = random(seed, n, 4)
		target := make([]bool, n)
		first, _ := c.span(n - 1)
		clear(c.Rate[first:])
		target[n-1] = true
		var inverse mat.Dense
		if err := inverse.Inverse(generator(c, -1).Slice(0, n-1, 0, n-1)); err != nil {
			t.Fatal(err)
		}
		mean, _, _ := c.MeanTimeTo(t.Context(), target)
		near(t, "mean time", mean, mat.Sum(inverse.RowView(0)), 1e-11)
		mean, _, _ = c.MeanTimeTo(t.Context(), make([]bool, n))
		if !math.IsInf(mean, 1) {
			t.Errorf("with no target the mean time is %v", mean)
		}
	}
}

func TestALongChainSpansAnyRange(t *testing.T) {
	for _, rates := range [][2]float64{{1, 2}, {2, 1}} {
		run, err := birthDeath(50_000, rates[0], rates[1]).LongRun(t.Context())
		if err != nil || run.Sweeps > 0 {
			t.Fatal(run, err)
		}
		near(t, "the likelier end", run.Share[0]+run.Share[49_999], 0.5, 1e-12)
		near(t, "900 steps from it", run.Share[900]+run.Share[49_099], math.Ldexp(0.5, -900), 1e-11)
	}
}

func TestIterationAgainstAProductForm(t *testing.T) {
	run, err := queues(15, 2, 0.01, 1).LongRun(t.Context())
	if err != nil || run.Sweeps == 0 {
		t.Fatal(run.Quality, err)
	}
	near(t, "all down", run.Share[len(run.Share)-1], math.Pow(0.01/1.01, 15), Tolerance)
}

func TestAnIterationThatStallsIsAnError(t *testing.T) {
	c := birthDeath(40, 1, 1)
	c.Rate[39], c.Rate[42] = 1e-14, 3e-14 // between states 20 and 21
	_, _, err := iterate(t.Context(), &c.Rows)
	if err == nil || !strings.Contains(err.Error(), "does not converge") {
		t.Errorf("got %v", err)
	}
}

func TestTooMuchWorkIsRefusedAtOnce(t *testing.T) {
	c := birthDeath(100_000, 1, 1)
	_, _, err := c.Transient(t.Context(), []float64{1e12}, each(c))
	if err == nil || !strings.Contains(err.Error(), "earlier times") {
		t.Errorf("got %v", err)
	}
}

// BenchmarkAgainstExp solves for one time, both ways in one run.
func BenchmarkAgainstExp(b *testing.B) {
	for _, n := range []int{20, 200, 2000} {
		c := random(1, n, 4)
		b.Run(fmt.Sprint(n, "/ramify"), func(b *testing.B) {
			for b.Loop() {
				if _, _, err := c.Transient(b.Context(), []float64{10}, each(c)); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(fmt.Sprint(n, "/gonum"), func(b *testing.B) {
			for q := generator(c, 10); b.Loop(); {
				new(mat.Dense).Exp(q)
			}
		})
	}
}

func BenchmarkStiff200States(b *testing.B) {
	c := birthDeath(200, 1e-3, 10)
	for _, horizon := range []float64{1e4, 1e8, 1e12, 1e16} {
		b.Run(fmt.Sprint("horizon=", horizon), func(b *testing.B) {
			for b.Loop() {
				_, _, err := c.Transient(b.Context(), []float64{horizon}, Groups(make([]int, 200), 1))
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkStiffAccuracy reports the relative error of a probability of 2.4e-39.
func BenchmarkStiffAccuracy(b *testing.B) {
	var samples []Sample
	for b.Loop() {
		samples, _, _ = stiff(false).Transient(b.Context(), []float64{1e6}, each(stiff(false)))
	}
	b.ReportMetric(1e15*math.Abs(samples[0].Value[4]/(24e-40*(1-4e-10))-1), "error/1e-15")
}

// BenchmarkSparse solves the long run and one time, and reports all that is
// allocated for each transition.
func BenchmarkSparse(b *testing.B) {
	for _, c := range []struct {
		name  string
		chain func() *Chain
	}{
		{"line/1e5", func() *Chain { return birthDeath(1e5, 1, 2) }},
		{"line/1e6", func() *Chain { return birthDeath(1e6, 1, 2) }},
		{"grid/1e5", func() *Chain { return queues(5, 10, 1, 2) }},
		{"grid/1e6", func() *Chain { return queues(6, 10, 1, 2) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			chain := c.chain()
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for b.Loop() {
				_, err := chain.LongRun(b.Context())
				_, _, other := chain.Transient(b.Context(), []float64{1}, Groups(make([]int, chain.States()), 1))
				if err != nil || other != nil {
					b.Fatal(err, other)
				}
			}
			runtime.ReadMemStats(&after)
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*len(chain.To)), "B/transition")
		})
	}
}

func TestIterationAgainstElimination(t *testing.T) {
	// Against the order of the sweep, a ring is the worst case for overshooting.
	chains := []*Chain{build(30, func(state int, add func(int, float64)) { add((state+29)%30, float64(1+state%3)) })}
	for seed := range uint64(30) {
		chains = append(chains, random(seed, 60, 2+int(seed%3)))
	}
	for _, c := range chains {
		got, _, err := iterate(t.Context(), &c.Rows)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := c.LongRun(t.Context())
		for state, p := range got {
			near(t, "share", p/sum(got), want.Share[state], 3*Tolerance)
		}
	}
}

func TestTheIntegralOfAChainThatHardlyMoves(t *testing.T) {
	for _, rate := range []float64{0, 1e-30} {
		c := Chain{Initial: []float64{0.25, 0.75}}
		c.Add(1, rate)
		c.EndState()
		c.EndState()
		samples, _, err := c.Transient(t.Context(), []float64{8}, Groups([]int{0, 1}, 2))
		if err != nil || math.Abs(samples[0].Integral[0]-2) > 1e-14 {
			t.Errorf("with the rate %v: %v, %v", rate, samples, err)
		}
	}
}
