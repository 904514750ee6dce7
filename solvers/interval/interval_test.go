package interval

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func ExampleInterval_Mul() {
	fmt.Println(Between(-1, 2).Mul(Between(3, 4)))
	// Output: {-4 8}
}

func TestEdgesAgainstClosedForms(t *testing.T) {
	for name, c := range map[string][2]Interval{
		"zero times any size":        {Point(0).Mul(Whole()), Point(0)},
		"a divisor that starts at 0": {Between(1, 2).Div(Between(0, 4)), {0.25, math.Inf(1)}},
		"a divisor across 0":         {Between(1, 2).Div(Between(-1, 1)), Whole()},
		"an even power across 0":     {Between(-3, 2).Pow(Point(2)), {0, 9}},
		"an odd power across 0":      {Between(-3, 2).Pow(Point(3)), {-27, 8}},
		"a root of a negative":       {Between(-1, 4).Pow(Point(0.5)), Whole()},
	} {
		if c[0] != c[1] {
			t.Errorf("%s is %v, want %v", name, c[0], c[1])
		}
	}
}

func TestRandomEnclosuresHoldTheirPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() (Interval, float64) {
		a := Between(3*random.NormFloat64(), 3*random.NormFloat64())
		return a, a.Low + a.Width()*random.Float64()
	}
	for range 10_000 {
		a, x := draw()
		b, y := draw()
		holds := a.Add(b).Has(x+y) && a.Sub(b).Has(x-y) && a.Mul(b).Has(x*y) && a.Div(b).Has(x/y)
		if !holds || !a.Abs().Pow(b).Has(math.Pow(math.Abs(x), y)) {
			t.Fatalf("%v in %v and %v in %v leave an enclosure", x, a, y, b)
		}
	}
}
