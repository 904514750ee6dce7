package semimarkov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"ramify/solvers/delay"
	"ramify/solvers/markov"
)

func to(state int, kind delay.Kind, args ...float64) Exit {
	d, err := delay.New(kind, args)
	if err != nil {
		panic(err)
	}
	return Exit{state, d}
}

func each(n int) markov.Observer {
	group := make([]int, n)
	for i := range group {
		group[i] = i
	}
	return markov.Groups(group, n)
}

// solve starts in state 0, and takes the last time as the mission.
func solve(t *testing.T, exits [][]Exit, times ...float64) (*Process, []markov.Sample) {
	t.Helper()
	p, err := New(exits, append([]float64{1}, make([]float64, len(exits)-1)...))
	if err != nil {
		t.Fatal(err)
	}
	samples, _, err := p.Transient(t.Context(), times, times[len(times)-1], each(len(exits)), 0)
	if err != nil {
		t.Fatal(err)
	}
	return p, samples
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestFixedRepairAgainstItsSeries(t *testing.T) {
	for _, c := range [][2]float64{{0.3, math.Sqrt2}, {5, 1}, {1e-9, 4}, {200, 1}} {
		rate, repair := c[0], c[1]
		times := []float64{0, 1e-3, 0.7, repair, 2 * repair, 3.1, 17.77}
		_, samples := solve(t, [][]Exit{
			{to(1, delay.Exponential, rate)},
			{to(0, delay.Deterministic, repair)},
		}, times...)
		for i, time := range times {
			// It is down if failure n+1 has come and its repair has not ended.
			var down float64
			for n := 0.0; n*repair < time; n++ {
				down += mathext.GammaIncReg(n+1, rate*(time-n*repair)) - mathext.GammaIncReg(n+1,
					rate*max(time-(n+1)*repair, 0))
			}
			if rate > 1e-6 || time < 4 {
				near(t, fmt.Sprint(c, " at ", time), samples[i].Value[1], down, Goal)
			} else {
				near(t, fmt.Sprint(c, " at ", time), samples[i].Value[1], rate*repair*(1-rate*repair), Goal)
			}
		}
	}
}

// These delays are exponential in all but name, so the Markov solver is a second method.
func TestDisguisedMarkovChains(t *testing.T) {
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 5))
		n := 5
		exits := make([][]Exit, n)
		chain := &markov.Chain{Initial: []float64{1, 0, 0, 0, 0}}
		for state := range n {
			for _, target := range []int{(state + 1) % n, r.IntN(n)} {
				rate := math.Pow(10, 1-r.Float64()*float64(seed%3*3+1))
				exits[state] = append(exits[state], []Exit{
					to(target, delay.Exponential, rate),
					to(target, delay.Weibull, 1, 1/rate),
					to(target, delay.Expolynomial, 0, 1e100, 1, 0, rate),
				}[r.IntN(3)])
				chain.Add(target, rate)
			}
			chain.EndState()
		}
		times := []float64{0.01, 1, 30, 1e5}
		p, got := solve(t, exits, times...)
		want, _, _ := chain.Transient(t.Context(), times, each(n))
		gotRun, _ := p.Embedded().LongRun(t.Context())
		wantRun, _ := chain.LongRun(t.Context())
		for state := range n {
			name := fmt.Sprint("seed ", seed, " state ", state)
			near(t, name+" long run", gotRun.Share[state], wantRun.Share[state], 10*Tolerance)
			near(t, name+" integral", got[3].Integral[state], want[3].Integral[state], Goal)
			for i := range times {
				if want[i].Value[state] > 1e-7 || i == 0 {
					near(t, fmt.Sprint(name, " at ", times[i]), got[i].Value[state], want[i].Value[state], Goal)
				}
			}
		}
	}
}

func TestFixedCyclesKeepTheirPhase(t *testing.T) {
	exits := [][]Exit{{to(1, delay.Deterministic, 0.1)}, {to(2, delay.Immediate)}, {to(0, delay.Deterministic, 0.2)}}
	times := []float64{0, 0.09, 0.1, 0.29, 0.3, 300, 300.1, 300.15}
	_, samples := solve(t, exits, times...)
	for i, want := range []float64{0, 0, 1, 1, 0, 0, 1, 1} {
		near(t, fmt.Sprint("at ", times[i]), samples[i].Value[2], want, 1e-12)
	}
	near(t, "time spent", samples[7].Integral[2], 200.05, 1e-10)
}

func TestARareTimeOutKeepsItsDigits(t *testing.T) {
	// A repair at rate 10 times out after 8 hours.
	exits := [][]Exit{
		{to(1, delay.Exponential, 0.01)},
		{to(0, delay.Exponential, 10), to(2, delay.Deterministic, 8)},
		nil,
	}
	p, samples := solve(t, exits, 7, 1e6)
	mean, _, _ := p.Embedded().MeanTimeTo(t.Context(), []bool{2: true})
	near(t, "mean time", mean, 100.1*math.Exp(80), 1e-10)
	near(t, "before it can", samples[0].Value[2], 0, 0)
	near(t, "failed", samples[1].Value[2], (1e6-8)/mean, 1e-7)
}

func TestATimelessLoopIsAnError(t *testing.T) {
	p, _ := New([][]Exit{{to(1, delay.Immediate)}, {to(0, delay.Immediate)}}, []float64{1, 0})
	_, _, err := p.Transient(t.Context(), []float64{1}, 1, each(2), 0)
	if !errors.As(err, new(*markov.TimelessError)) {
		t.Errorf("got %v", err)
	}
}

func TestRandomProcessesAgainstSimulation(t *testing.T) {
	const runs = 40_000
	for seed := range uint64(10) {
		r := rand.New(rand.NewPCG(seed, 6))
		n := 4
		type racer struct {
			Exit
			draw func() float64
		}
		racers := make([][]racer, n)
		exits := make([][]Exit, n)
		for state := range n {
			for _, target := range []int{(state + 1) % n, r.IntN(n)}[:1+r.IntN(2)] {
				a := 0.5 + r.Float64()
				b := 0.4 + 2*r.Float64()
				chosen := []racer{
					{to(target, delay.Exponential, a), func() float64 { return r.ExpFloat64() / a }},
					{to(target, delay.Deterministic, b), func() float64 { return b }},
					{to(target, delay.Uniform, a, a+b), func() float64 { return a + b*r.Float64() }},
					{to(target, delay.Erlang, 2, a), func() float64 { return (r.ExpFloat64() + r.ExpFloat64()) / a }},
					{to(target, delay.Weibull, b, a), func() float64 { return a * math.Pow(r.ExpFloat64(), 1/b) }},
					{to(target, delay.Lognormal, -a, b/2), func() float64 {
						return math.Exp(-a + b/2*r.NormFloat64())
					}},
					{to(target, delay.Piecewise, 0, 0.5, a, 0.5, 3*a), func() float64 {
						u := r.Float64()
						return a * max(2*u, 4*u-1)
					}},
					{
						to(target, delay.Expolynomial, 0, a, 1, 1, 0),
						func() float64 { return a * math.Sqrt(r.Float64()) },
					},
				}[r.IntN(8)]
				racers[state] = append(racers[state], chosen)
				exits[state] = append(exits[state], chosen.Exit)
			}
		}
		times := []float64{0.8, 3, 9}
		_, samples := solve(t, exits, times...)
		var seen [3][4]float64
		for range runs {
			for state, now, i := 0, 0.0, 0; i < len(times); {
				stay := math.Inf(1)
				next := 0
				for _, racer := range racers[state] {
					if time := racer.draw(); time < stay {
						stay, next = time, racer.To
					}
				}
				for now += stay; i < len(times) && times[i] < now; i++ {
					seen[i][state] += 1.0 / runs
				}
				state = next
			}
		}
		for i, sample := range samples {
			for state, p := range sample.Value {
				if !(math.Abs(p-seen[i][state]) <= 4.5*math.Sqrt(p*math.Abs(1-p)/runs)+1.0/runs) {
					t.Errorf("seed %d, state %d at %v: got %v, and simulation gives %v", seed, state, times[i], p,
						seen[i][state])
				}
			}
		}
	}
}

func TestLongHorizonsReachTheLongRun(t *testing.T) {
	for name, exits := range map[string][][]Exit{
		"wear-out":        {{to(1, delay.Weibull, 3, 1000)}, {to(0, delay.Lognormal, 1, 0.5)}},
		"infant failures": {{to(1, delay.Weibull, 0.5, 100)}, {to(0, delay.Deterministic, 2)}},
		"age replacement": {
			{to(1, delay.Weibull, 2, 1000), to(2, delay.Deterministic, 720)},
			{to(0, delay.Uniform, 4, 12)},
			{to(0, delay.Deterministic, 2)},
		},
		"rare and quick": {
			{to(1, delay.Exponential, 1e-9)},
			{to(0, delay.Deterministic, 0.1), to(2, delay.Exponential, 1e-9)},
			{to(0, delay.Erlang, 3, 1)},
		},
		"narrow": {{to(1, delay.Exponential, 0.01)}, {to(0, delay.Lognormal, 2, 0.001)}},
	} {
		t.Run(name, func(t *testing.T) {
			p, samples := solve(t, exits, 1, 100, 1e6)
			run, _ := p.Embedded().LongRun(t.Context())
			for state, want := range run.Share {
				near(t, fmt.Sprint("state ", state), samples[2].Value[state], want, Goal)
			}
		})
	}
}

func TestAShortStateAfterAnAtomIsResolved(t *testing.T) {
	exits := [][]Exit{
		{to(1, delay.Exponential, 1e-5), to(2, delay.Deterministic, 720)},
		{to(0, delay.Immediate)},
		{to(0, delay.Deterministic, 2)},
	}
	_, samples := solve(t, exits, 876)
	// The last restart before the first test came between 154 and 156.
	near(t, "under test", samples[0].Value[2], 2e-5*math.Exp(-720e-5), Goal)
}

func ExampleProcess_Transient() {
	// A unit fails at a rate of 0.1, and its repair takes exactly 2.
	p, _ := New([][]Exit{{to(1, delay.Exponential, 0.1)}, {to(0, delay.Deterministic, 2)}}, []float64{1, 0})
	samples, _, _ := p.Transient(context.Background(), []float64{1, 1000}, -1, each(2), 0)
	fmt.Printf("%.5f %.5f\n", samples[0].Value[1], samples[1].Value[1])
	// Output: 0.09516 0.16667
}
