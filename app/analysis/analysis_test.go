package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"ramify/projects"
	"ramify/projects/examples"
)

func example(t testing.TB, name string) *projects.Project {
	t.Helper()
	p, _, err := examples.Open(examples.Prefix + name)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func solve(t testing.TB, p *projects.Project, a *projects.Analysis) *Result {
	t.Helper()
	results, err := Run(t.Context(), p, a)
	if err != nil {
		t.Fatal(err)
	}
	return results[0]
}

func value(r *Result, name string) float64 {
	for _, v := range r.Values {
		if v.Name == name {
			return v.Number
		}
	}
	return math.NaN()
}

// near holds got to want within a share of want.
func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= share*math.Abs(want) && !math.IsInf(want, 0)) {
		t.Errorf("%s is %.15g, want %.15g", what, got, want)
	}
}

// withParameters takes pairs of names and values.
func withParameters(m projects.Model, pairs ...string) *projects.Project {
	p := projects.New()
	p.Models = []projects.Model{m}
	for i := 0; i < len(pairs); i += 2 {
		p.Parameters = append(p.Parameters, projects.Parameter{Name: pairs[i], Value: projects.Value(pairs[i+1])})
	}
	return p
}

func ExampleRun() {
	p, _, _ := examples.Open("example:etcs")
	results, _ := Run(context.Background(), p, p.Analysis("target"))
	fmt.Println(results[0].Summary)
	// Output: Every requirement is met for certain (SP = 100%) while the unavailability of LU is at most 6.17e-5. From 1.42e-4 one cannot be met (SP = 0). Crisp inputs allow 1.30e-4, where the satisfaction percentage (SP) is 28.4%.
}

func TestEveryExampleSolvesWithoutProblems(t *testing.T) {
	for _, e := range examples.All() {
		p := example(t, e.Name)
		if problems := Check(p); len(problems) > 0 {
			t.Errorf("%s: %v", e.Name, problems)
		}
		for _, a := range p.Analyses {
			r := solve(t, p, &a)
			if r.Summary == "" || r.Method == "" || len(r.Charts)+len(r.Tables)+len(r.Values) == 0 {
				t.Errorf("%s, %s: the result is incomplete: %+v", e.Name, a.ID, r)
			}
		}
	}
}

func TestCancelledWorkGivesNoResult(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, e := range examples.All() {
		p := example(t, e.Name)
		for _, a := range p.Analyses {
			if results, err := Run(ctx, p, &a); results != nil || !errors.Is(err, context.Canceled) {
				t.Errorf("%s, %s: got %v", e.Name, a.ID, err)
			}
		}
	}
}

func TestSweepIsTheAnalysisAtEachPoint(t *testing.T) {
	p := example(t, "pumps")
	p.Parameter("mttr").Unit = "d"
	sweep := solve(t, p, p.Analysis("repair")).Tables.Named("sweep")
	for i, days := range sweep.Column("mttr") {
		for column, rate := range map[string]float64{
			"probability":     2e-4,
			"probabilityLow":  1e-4,
			"probabilityHigh": 4e-4,
		} {
			near(t, column, sweep.Column(column)[i], math.Pow(rate/(rate+1/(24*days)), 2), 1e-13)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*projects.Analysis){
		`no model "x"`:          func(a *projects.Analysis) { a.Model = "x" },
		"time: -1":              func(a *projects.Analysis) { a.Time = "-1" },
		`no event "Valv"`:       func(a *projects.Analysis) { a.Unknown = "Valv" },
		"R1, limit: 2":          func(a *projects.Analysis) { a.Requirements[0].Limit = "2" },
		"lambda is fuzzy":       func(a *projects.Analysis) { a.Requirements[0].Limit = "lambda" },
		"feeds none":            func(a *projects.Analysis) { a.Requirements[0].Top = "Both" },
		"use exact or additive": func(a *projects.Analysis) { a.Combine = "sum" },
		"points": func(a *projects.Analysis) {
			a.Domain = &projects.Numbers{Span: projects.Span{From: "0", To: "1", Points: "1e9"}}
		},
	} {
		p := example(t, "pumps")
		spoil(p.Analysis("target"))
		_, err := Run(t.Context(), p, p.Analysis("target"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func BenchmarkETCSApportionment(b *testing.B) {
	p := example(b, "etcs")
	for _, combine := range []string{"additive", "exact"} {
		b.Run(combine, func(b *testing.B) {
			for p.Analysis("target").Combine = combine; b.Loop(); {
				solve(b, p, p.Analysis("target"))
			}
		})
	}
}

func TestASweepOfOneParameterAtATimeLeavesTheOthersAlone(t *testing.T) {
	p := example(t, "unit")
	p.Parameters = append(p.Parameters, projects.Parameter{Name: "unused", Value: "1"})
	list := func(name string, values ...projects.Value) projects.Entry[projects.Numbers] {
		return projects.Entry[projects.Numbers]{Name: name, Value: projects.Numbers{List: values}}
	}
	r := solve(t, p, &projects.Analysis{
		ID: "s", Kind: "sweep", Of: "availability", Combine: "singly",
		Vary: projects.Named[projects.Numbers]{list("lambda", "0.1", "0.5"), list("mttr", "100"), list("unused", "2")},
	})
	got := r.Tables.Named("sweep").Column("availability")
	for i, lambdaTimesMTTR := range []float64{0.8, 4, 1, 0.08} {
		near(t, "the availability", got[i], 1/(1+lambdaTimesMTTR), 1e-12)
	}
	if curves := r.Charts[0].Series; len(curves) != 3 || curves[1].X[0] != 100 || curves[1].Y[0] != got[2] {
		t.Errorf("the curves are %+v", curves)
	}
}
