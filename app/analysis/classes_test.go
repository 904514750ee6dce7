package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"ramify/projects"
)

func TestStateClassesMatchClosedForms(t *testing.T) {
	e := math.Exp
	renewed := netOf("U=1 D Clock=1", "f: U > D | exponential(1e-9)", "test: Clock > Clock | deterministic(720) | "+
		"update U = 1; D = 0")
	for name, c := range map[string]struct {
		net           projects.Model
		measure, time projects.Value
		want          float64
	}{
		"the later of two uniforms": {
			netOf("A=1 B=1", "a: A > | uniform(0, 2)", "b: B > | uniform(1, 4)"), "A + B == 0", "1.6", 0.8 * 0.2,
		},
		"a renewal function":       {netOf("N", "t: > N | uniform(0, 1)"), "N", "0.9", e(0.9) - 1},
		"a rare failure in a test": {renewed, "D", "", 3.6e-7 - 7.2e-7*7.2e-7/6},
		"and years later":          {renewed, "D", "720 * 30 + 100", -math.Expm1(-1e-7)},
		"three rare failures": {
			netOf("N C=1", "f: !N*3 > N | exponential(1e-8)", "c: C > C | deterministic(10) | update N = 0"),
			"N == 3",
			"",
			1e-21 / 24 * (1 - 0.6e-7),
		},
		"a fast repair under a slow clock": {
			netOf("U=1 D C=1", "f: U > D | exponential(1e-4)", "r: D > U | exponential(60)",
				"c: C > C | deterministic(720) | update U = 1; D = 0"),
			"D",
			"",
			1e-4 / 60.0001 * (1 - 1/(60.0001*720)),
		},
		"a delay without an end": {
			netOf("A=1 B=1 W", "a: A B > W | expolynomial(1, 1e100, 1, 0, 2)", "b: B > | uniform(1, 2)"),
			"W",
			"",
			1 - (1-e(-2))/2,
		},
		"a delay in pieces": {
			netOf("A=1", "a: A > | expopiecewise(0, 1, 1, 1, 0, 2, 3, 1.5, 0, 0)"), "A", "2.5", 0.375,
		},
		"a delay by the marking": {netOf("A=3", "a: A > | deterministic(A / 7)"), "A", "5 / 7", 1},
		"two ends": {
			netOf("S=1 A B C", "a: S > A | uniform(0, 4)", "b: S > B | deterministic(1)", "x: B > C | deterministic(1)",
				"y: C > B | deterministic(3)"),
			"C",
			"",
			0.75 * 0.75,
		},
		"erlang stages, for ever": {
			netOf("U=1 D T=1", "f: U > D | erlang(3, 1)", "r: D > U | erlang(2, 2)", "t: T > T | erlang(2, 5)"),
			"D",
			"",
			0.25,
		},
		"an M/D/1 queue": {
			netOf("Q=0/40", "in: > Q | exponential(0.5)", "out: Q > | deterministic(1)"), "Q", "", 0.75,
		},
	} {
		r := solve(t, withParameters(c.net), askNet(c.measure, c.time, "exact"))
		near(t, name+", by "+r.Method, answerOf(r, "x"), c.want, 1e-9)
		if !strings.Contains(r.Method, "state classes") {
			t.Errorf("%s: %s", name, r.Method)
		}
	}
}

// timedNet has two tokens that go round and meet, and a clock that puts them back.
func timedNet(random *rand.Rand) projects.Model {
	delay := func() string {
		from := 0.5 * float64(random.IntN(3))
		return []string{
			fmt.Sprintf("uniform(%v, %v)", from+0.5, from+2),
			fmt.Sprintf("deterministic(%v)", from+1),
			"exponential(0.3)",
			"erlang(2, 1)",
			fmt.Sprintf("piecewise(%v, 0.7, 1.5, 0.3, 3)", from),
			fmt.Sprintf("expolynomial(%v, 3, 1, 1, 0.5)", from),
		}[random.IntN(6)]
	}
	return netOf("A=1 B C=1 D E Clock=1", "a: A > B | "+delay(), "b: B > E | "+delay(),
		"c: C > D | "+delay()+" | weight 2", "d: D "+[]string{"", "!B"}[random.IntN(2)]+" > C | uniform(1.5, 2)",
		"meet: B D > A C | immediate | guard "+fmt.Sprint(random.IntN(2)), "pass: B D > E D | immediate | weight 3 * "+
			"(A + B) * "+fmt.Sprint(random.IntN(2)),
		"clock: Clock > Clock | deterministic(3.5) | update A = 0; B = 0; C = 0; D = 0; E = 0",
		"start: !A !B !E > A C | immediate")
}

func TestStateClassesAgreeWithTheSimulatorAndWithEachOther(t *testing.T) {
	for seed := range uint64(12) {
		p := withParameters(timedNet(rand.New(rand.NewPCG(seed, 5))))
		for _, time := range []projects.Value{"6.2", ""} {
			a := askNet("3 + A + 2 * D - E", time, "simulation")
			a.Runs = "40000"
			if time == "" {
				a.Runs = "64"
				a.Precision = "0.005"
			}
			simulated := solve(t, p, a)
			a.Method = "regenerative"
			exact := solve(t, p, a)
			got := answerOf(exact, "x")
			if !(math.Abs(got-answerOf(simulated, "x")) <= 2*answerOf(simulated, "xError")) {
				t.Errorf("seed %d: %s, but simulated %s", seed, exact.Summary, simulated.Summary)
			}
			a.Method = "forward"
			if time != "" {
				near(t, fmt.Sprint("seed ", seed, ", forward"), answerOf(solve(t, p, a), "x"), answerOf(exact, "x"),
					1e-6)
				continue
			}
			rates := simulated.Tables.Named("transitions").Column("throughput")
			errors := simulated.Tables.Named("transitions").Column("throughputError")
			for i, rate := range exact.Tables.Named("transitions").Column("throughput") {
				if math.Abs(rate-rates[i]) > 2.5*errors[i]+1e-3 {
					t.Errorf("seed %d: transition %d fires at %v, but simulated %v", seed, i, rate, rates[i])
				}
			}
			// What has a positive mean is reached, and what is not reached has none.
			bounds := solve(t, p, &projects.Analysis{Kind: "timed-bounds", Model: "m"}).Tables.Named("bounds").Column(
				"max")
			for i, mean := range exact.Tables.Named("places").Column("mean") {
				if mean > bounds[i]+1e-9 {
					t.Errorf("seed %d: place %d has a mean of %v, and at most %v", seed, i, mean, bounds[i])
				}
			}
		}
	}
}

func TestForwardAnalysisBoundsWhatItLeavesOut(t *testing.T) {
	for seed := range uint64(5) {
		p := withParameters(randomNet(rand.New(rand.NewPCG(seed, 1))))
		want := answerOf(solve(t, p, askNet("P1", "0.7", "exact")), "x")
		r := solve(t, p, askNet("P1", "0.7", "forward"))
		near(t, r.Method, answerOf(r, "x"), want, 1e-9)
		if r.Exact || !strings.Contains(r.Accuracy[0], "left out") {
			t.Errorf("seed %d: %v", seed, r.Accuracy)
		}
	}
}

func TestTimedBoundsKnowWhatTheDelaysRuleOut(t *testing.T) {
	net := netOf("A=1 B Late N", "a: A > B | uniform(1, 2)", "late: A > Late | deterministic(T)",
		"tick: B > B N | weibull(2, 1) | guard N < 3", "w: Late > N*7 | uniform(5, 6)")
	for _, c := range []struct {
		deadline, time string
		most           []float64
	}{
		{"2.5", "", []float64{1, 1, 0, 3}},
		{"2.5", "0.9", []float64{1, 0, 0, 0}},
		{"1.5", "1.5", []float64{1, 1, 1, 3}},
		{"1.5", "6.4", []float64{1, 1, 1, 3}},
		{"1.5", "6.6", []float64{1, 1, 1, 7}},
	} {
		r := solve(t, withParameters(net, "T", c.deadline), &projects.Analysis{
			Kind:  "timed-bounds",
			Model: "m",
			Time:  projects.Value(c.time),
		})
		if got := r.Tables.Named("bounds").Column("max"); !slices.Equal(got, c.most) {
			t.Errorf("%v: got %v", c, got)
		}
	}
}

func TestFirstPassageIsTheSameByEveryMethod(t *testing.T) {
	timed := netOf("Tick=1 Try Fail", "tick: Tick > Tick Try | deterministic(2)", "miss: Try > Fail | immediate",
		"pass: Try > | immediate | weight 9")
	for method, net := range map[string]projects.Model{
		"forward":      timed,
		"regenerative": timed,
		"simulation":   timed,
		"exact":        netOf("Fail", "f: > Fail | exponential(-log(0.9) / 2)"),
	} {
		r := solve(t, withParameters(net), &projects.Analysis{
			Kind:     "first-passage",
			Model:    "m",
			Stop:     "Fail",
			Period:   "4",
			Periods:  "3",
			Recovery: "5",
			Method:   method,
		})
		share := 1e-7
		if method == "simulation" {
			share = 0.02
		}
		near(t, method+" Φ", value(r, "perPeriod"), 0.19, share)
		near(t, method+" β", r.Tables.Named("curve").Column("beta")[3], 1-math.Pow(0.9, 6), share)
		near(t, method+" stop", value(r, "stopProbability"), 5/(5+4/0.19), share)
		if len(r.Warnings) > 0 {
			t.Error(r.Warnings)
		}
	}
	r := solve(t, withParameters(timed), &projects.Analysis{
		Kind:   "first-passage",
		Model:  "m",
		Stop:   "Fail",
		Period: "3",
	})
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "does not repeat") {
		t.Errorf("a wrong period gives %v", r.Warnings)
	}
}

func TestANetThatNeverRegeneratesIsSimulatedAndSaysWhy(t *testing.T) {
	a := askNet("A", "", "")
	a.Precision = "0.1"
	r := solve(t,
		withParameters(netOf("A=1 B C=1", "a: A > B | uniform(1, 2)", "b: B > A | uniform(1, 2)",
			"c: C > C | uniform(1, 3)")), a)
	near(t, "A", value(r, "x"), 0.5, 0.05)
	if r.Exact || !strings.Contains(r.Warnings[0], "no regeneration") {
		t.Errorf("%s: %v", r.Method, r.Warnings)
	}
}

func BenchmarkStateClasses(b *testing.B) {
	queue := netOf("Free=2 Jobs", "arrive: Free > Jobs | uniform(1, 2)", "serve: Jobs > Free | uniform(1.5, 2.5)")
	server := netOf("Up=1 Wait=1 Down Seen Rej", "clock: Wait > Rej | deterministic(10) | update Up = 0; Down = 0; "+
		"Seen = 0", "fail: Up > Down | uniform(4, 16)",
		"detect: Down > Seen | uniform(0, 1) | update Wait = 0", "repair: Seen > Up | uniform(2, 6) | update Wait = 1",
		"renew: Rej > Wait | uniform(0, 2) | update Up = 1")
	pair := netOf("Wait=1 A=1 B=1 DownA DownB FixA FixB Rej", "clock: Wait > Rej | deterministic(10) | update A = 0; "+
		"B = 0; DownA = 0; DownB = 0; FixA = 0; FixB = 0",
		"a: A > DownA | uniform(2, 12)", "b: B > DownB | uniform(4, 14)", "ra: DownA > FixA | uniform(1, 3)",
		"rb: DownB > FixB | uniform(2, 5)", "renew: Rej > Wait A B | uniform(0, 2)")
	for _, c := range []struct {
		name               string
		net                projects.Model
		first, second, end projects.Value
		// sirio is the stated baseline, in ms.
		sirio float64
	}{
		{"server-curve", server, "Up", "Rej", "30", 340},
		{"pair-curve", pair, "A", "DownA * DownB", "25", 1100},
		{"pair-long-run", pair, "A", "DownA * DownB", "", 51},
		{"queue-curve", queue, "Jobs == 0", "Jobs == 2", "10", 94},
	} {
		b.Run(c.name, func(b *testing.B) {
			p := withParameters(c.net)
			a := askNet(c.first, c.end, "")
			a.Measures = append(a.Measures, projects.Entry[projects.Value]{Name: "y", Value: c.second})
			if c.end != "" {
				a.Times = &projects.Numbers{Span: projects.Span{From: "0", To: c.end, Points: "10 * " + c.end + " + 1"}}
			}
			for b.Loop() {
				solve(b, p, a)
			}
			b.ReportMetric(c.sirio/(b.Elapsed().Seconds()*1000/float64(b.N)), "×Sirio")
		})
	}
}

// Arrivals are a Poisson process, whatever the timer beside them does, so the tail is known.
func TestAProbabilityBelowWhatIsLeftOutIsGivenAsAtMost(t *testing.T) {
	const arrivals, rate = 40, 1.0
	m := netOf("N A=1", "arrive: > N | exponential(1)", "a: A > A | uniform(0.6, 1.1)")
	r := solve(t, projectOf(m), askNet(projects.Value(fmt.Sprint("N >= ", arrivals)), "1", "forward"))
	truth := mathext.GammaIncReg(arrivals, rate) // the Poisson tail
	low := answerOf(r, "x")
	high := answerOf(r, "xAtMost")
	if !(low <= truth && truth <= high) {
		t.Errorf("%g is not between %g and %g", truth, low, high)
	}
	if r.Exact || !strings.Contains(r.Summary, "at most") {
		t.Errorf("it says %q", r.Summary)
	}
}
