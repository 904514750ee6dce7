package analysis

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ramify/projects"
)

// line returns the example's line alone, with some fields replaced.
func line(t testing.TB, change func(*projects.Line)) *projects.Project {
	p := example(t, "moving-block")
	p.Models = p.Models[:1]
	p.Analyses = p.Analyses[:2]
	p.Layout = nil
	change(&p.Models[0].Line)
	return p
}

func TestTheDirectSolverAndTheNetGiveTheSamePhi(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 9))
		pick := func(values ...projects.Value) projects.Value { return values[random.IntN(len(values))] }
		p := line(t, func(l *projects.Line) {
			l.LinkDelay = pick("uniform(0.2, 2.5)", "piecewise(0.1, 0.7, 1, 0.3, 2.7)", "deterministic(1.45)")
			l.CellTime, l.Jitter, l.Reconnect, l.Offset = pick("24", "21", "22"), pick("0", "2", "7"),
				pick("0.35", "1.3", "7.1"), pick("0.2", "3.3", "5.9")
			// The last makes one message lie within reach of two cell borders.
			l.Headway, l.ToleratedLosses = pick("0.7", "5.5", l.CellTime+" - "+l.Jitter+" - "+l.Reconnect),
				pick("1", "2", "3", "4")
			l.LossRate, l.ConnectSuccess, l.LossDetection = pick("1e-3", "1e-8"), pick("0.6", "1"), pick("0", "1")
		})
		direct := solve(t, p, p.Analysis("brake"))
		if value(direct, "perPeriod") > 0.999 {
			continue // The net refuses, as there is no second period to speak of.
		}
		if _, err := AddNet(p, "line"); err != nil {
			t.Fatal(err)
		}
		net := solve(t, p, p.Analysis("net-brake"))
		near(t, net.Method, value(net, "perPeriod"), value(direct, "perPeriod"), 1e-7)
		if t.Failed() {
			t.Fatalf("seed %d: %+v", seed, p.Parameters)
		}
		near(t, "the connection", value(solve(t, p, p.Analysis("outages")), "down"),
			value(direct, "linkUnavailability"), 1e-12)
	}
}

func TestTheNetFollowsTheParametersBehindItsWeights(t *testing.T) {
	p := example(t, "moving-block")
	for name, value := range map[string]projects.Value{
		"burstStart":  "0.01",
		"lossRate":    "1e-4",
		"connectRate": "0.1",
		"linkMost":    "2",
	} {
		p.Parameter(name).Value = value
	}
	near(t, "Φ", value(solve(t, p, p.Analysis("net-brake")), "perPeriod"),
		value(solve(t, p, p.Analysis("brake")), "perPeriod"), 1e-7)
}

// Equation 13 takes the unavailability of the net of figure 2, which can lose its
// connection again. The first outage alone falls short of that, and is no bound.
func TestTheBoundOnConnectionLossCountsARenewedLoss(t *testing.T) {
	p := example(t, "moving-block")
	losses := solve(t, p, p.Analysis("brake")).Tables.Named("losses").Column("loss")
	const success, rate, timeout, time = 0.9999, 0.5991, 10, 16.0
	attempt := func(t float64) (down float64) {
		for chance := 1.0; ; t, chance = t-timeout, chance*(1-success) {
			if t < 0 {
				return down + chance
			}
			down += chance * success * math.Exp(-rate*t)
		}
	}
	stays := map[string]float64{
		"LossIndication": 1,
		"Establish":      1 / rate,
		"EstFail":        (1 - success) / success * timeout,
	}
	first := map[string]float64{
		"LossIndication": attempt(time - 1),
		"Establish":      math.Exp(-rate * time),
		"EstFail":        attempt(time - timeout),
	}
	var outage, byNet, firstOnly float64
	for place, stay := range stays {
		q := p.Clone()
		q.Model("connection").Place("Connected").Tokens, q.Model("connection").Place(place).Tokens = "", "1"
		a := askNet("Connected == 0", projects.Number(time), "exact")
		a.Model = "connection"
		outage += stay
		byNet += stay * answerOf(solve(t, q, a), "x")
		firstOnly += stay * first[place]
	}
	near(t, "the bound for four messages", losses[3], losses[0]*byNet/outage, 1e-7)
	near(t, "what a renewed loss adds", (byNet-firstOnly)/outage, 2.77e-8*outage, 0.01)
}

func TestAHypothesisThatFailsIsNamedAndLeavesItsRowEmpty(t *testing.T) {
	p := line(t, func(*projects.Line) {})
	for name, set := range map[string][2]projects.Value{
		"hypothesis 1":      {"T_msg", "5.5"},
		"hypothesis 2":      {"T_h", "74"},
		"tolerates no loss": {"T_h", "50"},
	} {
		q := p.Clone()
		q.Parameter(string(set[0])).Value = set[1]
		_, err := Run(t.Context(), q, q.Analysis("brake"))
		if err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	r := solve(t, p, &projects.Analysis{
		Kind: "sweep",
		Of:   "brake",
		Vary: projects.Named[projects.Numbers]{
			{Name: "T_h", Value: projects.Numbers{List: []projects.Value{"80", "60", "72"}}},
		},
	})
	m := r.Tables.Named("sweep").Column("toleratedLosses")
	if !math.IsNaN(m[0]) || !slices.Equal(m[1:], []float64{2, 4}) || !strings.Contains(r.Warnings[0], "hypothesis 2") {
		t.Errorf("got %v and %v", m, r.Warnings)
	}
	p.Parameter("v").Value, p.Parameter("T_h").Value = "233.33", "70"
	if r := solve(t, p, p.Analysis("brake")); r.Exact || value(r, "hyperPeriod") != 108 ||
		!strings.Contains(r.Warnings[0], "108 s is used") {
		t.Errorf("got %v and %v", r.Values, r.Warnings)
	}
}

func TestTheChosenHeadwayMeetsItsTargetAndAShorterDoesNot(t *testing.T) {
	p := example(t, "moving-block")
	p.Analysis("headway").Target = "7e-3"
	r := solve(t, p, p.Analysis("headway"))
	at := func(headway, offset float64) float64 {
		p.Parameter("T_h").Value, p.Parameter("O").Value = projects.Number(headway), projects.Number(offset)
		return value(solve(t, p, p.Analysis("brake")), "beta")
	}
	near(t, "β", at(value(r, "headway"), value(r, "offset")), value(r, "beta"), 1e-9)
	near(t, "trains", value(r, "trainsPerHour")*value(r, "headway"), 3600, 1e-12)
	for offset := 0.0; offset < 6; offset += 0.5 {
		if shorter := at(value(r, "headway")-0.5, offset); shorter <= 7e-3 || value(r, "beta") > 7e-3 {
			t.Errorf("%s But a shorter has %v", r.Summary, shorter)
		}
	}
}

func BenchmarkMovingBlock(b *testing.B) {
	p := example(b, "moving-block")
	table := &projects.Analysis{Kind: "sweep", Of: "brake", Vary: projects.Named[projects.Numbers]{
		{Name: "T_h", Value: *p.Analysis("headway").Headways},
		{Name: "O", Value: projects.Numbers{Span: projects.Span{From: "0", To: "5", Points: "6"}}},
	}}
	for _, a := range []*projects.Analysis{p.Analysis("brake"), p.Analysis("headway"), p.Analysis("net-brake"), table} {
		b.Run(a.Kind, func(b *testing.B) {
			for b.Loop() {
				solve(b, p, a)
			}
		})
	}
	b.Run("one-phi", func(b *testing.B) {
		p := line(b, func(*projects.Line) {})
		compiled, _ := p.CompileLine(&p.Models[0], p.Scope())
		line, _ := compiled.At(p.Scope().Slots())
		for b.Loop() {
			line.Connection.Rate += 1e-9 // so that nothing is remembered
			if _, err := line.Solve(b.Context()); err != nil {
				b.Fatal(err)
			}
		}
	})
}
