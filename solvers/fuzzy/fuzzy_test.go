package fuzzy

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"ramify/solvers/interval"
)

func hump(x []float64) (float64, error) { return x[0] * (1 - x[0]), nil }

func TestInnerExtremeAndItsProof(t *testing.T) {
	enclose := func(box, slopes []interval.Interval) interval.Interval {
		slopes[0] = interval.Point(1).Sub(box[0].Scale(2))
		return box[0].Mul(interval.Point(1).Sub(box[0]))
	}
	for proof, objective := range map[Proof]Objective{
		Searched: {Value: hump},
		Enclosed: {Value: hump, Enclose: enclose},
	} {
		ranger := NewRanger([]Number{{0.1, 0.2, 0.2, 0.83}}, objective)
		cut, err := ranger.Cut(t.Context(), 0)
		if err != nil || math.Abs(cut.Low-0.09) > 1e-15 || math.Abs(cut.High-0.25) > 1e-9 ||
			ranger.Assurance.Proof != proof {
			t.Errorf("got %v, %v, %v; want 0.09 to 0.25 with proof %v", cut, ranger.Assurance, err, proof)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := NewRanger([]Number{{0, 1, 1, 2}}, Objective{Value: hump}).Cuts(ctx, 11)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestShareOfATriangle(t *testing.T) {
	triangle := Number{1, 2, 2, 5}
	profile, err := NewProfile(func(alpha float64, end End) (Blend, error) {
		return Blend{AtZero: toward(triangle.Cut(alpha), Rising, end), Slope: 1}, nil
	}, 1)
	if err != nil {
		t.Fatal(err)
	}
	for limit, want := range map[float64]float64{0: 0, 1: 0, 1.5: 0.0625, 2: 0.25, 4: 1 - 1.0/12, 5: 1, 9: 1} {
		if got := profile.Share(0.5, limit+0.5); math.Abs(got-want) > 1e-12 {
			t.Errorf("share below %v is %v, want %v", limit, got, want)
		}
	}
}

func ExampleRanger_Cut() {
	// x·(1 − x) peaks inside the support of x, so its range is not that of the ends.
	ranger := NewRanger([]Number{{0.1, 0.2, 0.2, 0.8}}, Objective{Value: hump})
	cut, _ := ranger.Cut(context.Background(), 0)
	fmt.Printf("%.4f to %.4f\n", cut.Low, cut.High)
	// Output: 0.0900 to 0.2500
}

func TestRandomQuadraticsAgainstAGrid(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		a, b, c := random.NormFloat64(), random.NormFloat64(), random.NormFloat64()
		f := func(x, y float64) float64 { return a*x*x + b*x*y + c*y }
		ranger := NewRanger([]Number{{-1, 0, 0, 1}, {-1, 0, 0, 1}}, Objective{
			Value: func(x []float64) (float64, error) { return f(x[0], x[1]), nil },
			Enclose: func(box, slopes []interval.Interval) interval.Interval {
				x, y := box[0], box[1]
				slopes[0] = x.Scale(2 * a).Add(y.Scale(b))
				slopes[1] = x.Scale(b).Add(interval.Point(c))
				return x.Mul(x).Scale(a).Add(x.Mul(y).Scale(b)).Add(y.Scale(c))
			},
		})
		cut, err := ranger.Cut(t.Context(), 0)
		// It is linear in y, so its extremes lie on two edges. The grid misses them by at most |a|·step²/4.
		const step = 1.0 / 1024
		least, most := math.Inf(1), math.Inf(-1)
		for x := -1.0; x <= 1; x += step {
			least = min(least, f(x, -1), f(x, 1))
			most = max(most, f(x, -1), f(x, 1))
		}
		tolerance := math.Abs(a)*step*step/4 + 1e-8
		if err != nil || math.Abs(cut.Low-least) > tolerance || math.Abs(cut.High-most) > tolerance {
			t.Errorf("seed %d: got %v, want %v to %v; %v", seed, cut, least, most, err)
		}
	}
}
