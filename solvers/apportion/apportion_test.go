package apportion

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// studyOf joins the unknown event to one whose probability is the fuzzy number p.
func studyOf(logic faulttree.Logic, p string, limit float64, additive bool) (*Study, error) {
	scope := expr.NewScope([]expr.Definition{{Name: "p", Text: p, Scale: 1}})
	formula, _ := scope.Formula("p")
	tree := &faulttree.Tree{
		Events: []faulttree.Event{{Law: faulttree.Never}, {Law: faulttree.Fixed, Args: []*expr.Formula{formula}}},
		Gates:  []faulttree.Gate{{Name: "Top", Logic: logic, Inputs: []int{0, 1}}},
	}
	solver, err := faulttree.NewSolver(context.Background(), tree, scope)
	if err != nil {
		return nil, err
	}
	_, inputs := solver.Inputs()
	requirement := Requirement{Name: "R", Top: solver.Node(tree.Find("Top"), faulttree.LongRun), Limit: limit}
	return Solve(context.Background(), Problem{
		Inputs:       inputs,
		Requirements: []Requirement{requirement},
		Additive:     additive,
	})
}

func ExampleSolve() {
	s, _ := studyOf(faulttree.Or, "tri(0.01, 0.02, 0.04)", 0.05, true)
	_, satisfaction, _ := s.Satisfaction(context.Background(), 0.03)
	fmt.Printf("%.2f %.2f %.2f, %.1f%%\n", s.Certain, s.Crisp, s.Impossible, 100*satisfaction)
	// Output: 0.01 0.03 0.04, 33.3%
}

func TestLimitsAgainstClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		logic    faulttree.Logic
		additive bool
		limitAt  func(p float64) float64
	}{
		"or":           {faulttree.Or, false, func(p float64) float64 { return (0.05 - p) / (1 - p) }},
		"or, additive": {faulttree.Or, true, func(p float64) float64 { return 0.05 - p }},
		"and":          {faulttree.And, false, func(p float64) float64 { return 0.05 / p }},
	} {
		s, err := studyOf(c.logic, "tri(0.01, 0.02, 0.04)", 0.05, c.additive)
		if err != nil {
			t.Fatal(name, err)
		}
		for p, got := range map[float64]float64{0.04: s.Certain, 0.02: s.Crisp, 0.01: s.Impossible} {
			if want := c.limitAt(p); math.Abs(got-want) > 1e-12*want {
				t.Errorf("%s at %v: got %v, want %v", name, p, got, want)
			}
		}
	}
}

// The top, p + u − p·u, is linear in p. So its share below the limit is that of p's triangle below a point.
func TestRandomSatisfactionsAgainstTheAreaOfATriangle(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 1))
		corners := []float64{random.Float64() / 2, random.Float64() / 2, random.Float64() / 2}
		slices.Sort(corners)
		low, mode, high := corners[0], corners[1], corners[2]
		s, err := studyOf(faulttree.Or, fmt.Sprintf("tri(%v, %v, %v)", low, mode, high), 0.6, false)
		if err != nil {
			t.Fatal(err)
		}
		p := low + (high-low)*random.Float64()
		u := (0.6 - p) / (1 - p)
		want := (p - low) * (p - low) / (high - low) / (mode - low)
		if p > mode {
			want = 1 - (high-p)*(high-p)/(high-low)/(high-mode)
		}
		_, got, _ := s.Satisfaction(t.Context(), u)
		back, _ := s.Allowed(t.Context(), want)
		if math.Abs(got-want) > 1e-9 || math.Abs(back-u) > 1e-8 {
			t.Errorf("seed %d: got %v at %v, want %v at %v", seed, got, back, want, u)
		}
	}
}

func TestAnUnknownWhoseFailureHelpsIsRefused(t *testing.T) {
	if _, err := studyOf(faulttree.Xor, "tri(0.6, 0.7, 0.8)", 0.5, false); err == nil {
		t.Error("it was solved")
	}
}

func TestMeasuresThatDifferByRoundingShareARank(t *testing.T) {
	order, ranks := Rank([]float64{0.1, 0.3, 0.3 + 1e-15, 0})
	if !slices.Equal(order, []int{1, 2, 0, 3}) || !slices.Equal(ranks, []int{2, 1, 1, 3}) {
		t.Errorf("got the order %v and the ranks %v", order, ranks)
	}
}
