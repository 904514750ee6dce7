package density

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"ramify/solvers/stateclass/internal/zone"
)

const unit = 1 << 20

func newAlgebra() *Algebra { return &Algebra{Tick: 1.0 / unit, Budget: math.MaxInt} }

func until(ticks int64) func(zone.Zone) (zone.Zone, bool) {
	return func(z zone.Zone) (zone.Zone, bool) { return z.Limit(z.Size()-1, 0, ticks) }
}

// after adds a last instant that follows instant i by a delay.
func after(a *Algebra, list []Piece, i int, law Law) (next []Piece) {
	for _, p := range list {
		p, _ = a.Wait(p, i, 0, 0, until(zone.Infinite))
		next = a.Times(next, p, law.Density, p.Zone.Size()-1, i, 0)
	}
	return next
}

func integrate(a *Algebra, list []Piece, k int) (next []Piece) {
	for _, p := range list {
		next = a.Integrate(next, p, k)
	}
	return a.Merged(next)
}

func valueAt(a *Algebra, list []Piece, x float64) (y Number) {
	for _, arc := range (&Curve{Pieces: list}).Arcs() {
		if x >= a.length(arc.From) && x < a.length(arc.To) {
			y.Add(arc.At(x-a.length(arc.From)), 1)
		}
	}
	return y
}

func near(t *testing.T, what string, got Number, want, within float64) {
	t.Helper()
	if miss := math.Abs(got.Value - want); !(miss <= within*math.Abs(want)) {
		t.Errorf("%s is %v, not %v", what, got, want)
	}
}

func TestASumOfUniformsIsIrwinHall(t *testing.T) {
	a := newAlgebra()
	sum := []Piece{Constant(1)}
	law := a.Law([]Term{{To: unit, Factor: 7}})
	sum = after(a, sum, 0, law)
	for range 11 {
		sum = integrate(a, after(a, sum, 1, law), 1)
	}
	near(t, "the mass", a.Total(sum), 1, 1e-14)
	near(t, "the middle", valueAt(a, sum, 6), 655177.0/1663200, 1e-13)
	near(t, "the tail", valueAt(a, sum, 0.5), math.Pow(0.5, 11)/39916800, 1e-13)
}

func TestSlowAndFastRatesKeepTheirDigits(t *testing.T) {
	for _, rate := range []float64{1e-12, 1e-6, 0.01, 1, 5, 300} {
		// Five events of a Poisson process by time 1, in stages whose rates differ by a hair.
		a := newAlgebra()
		list := []Piece{Constant(1)}
		for stage := range 6 {
			var next []Piece
			for _, p := range list {
				p, _ = a.Wait(p.Scaled(rate), p.Zone.Size()-1, 0, rate*(1+1e-15*float64(stage)), until(unit))
				next = append(next, p)
			}
			list = next
			if stage > 0 {
				list = integrate(a, list, 1)
			}
		}
		face, _ := a.Face(list[0], 0, unit)
		near(t, "the chance of five", a.Total([]Piece{face}), math.Pow(rate, 6)/120*math.Exp(-rate), 1e-11)
	}
}

func randomLaw(a *Algebra, r *rand.Rand) Law {
	var terms []Term
	for range 1 + r.IntN(2) {
		from := int64(r.IntN(4)) * unit / 4
		terms = append(terms, Term{
			from, from + int64(1+r.IntN(4))*unit/4, 0.1 + r.Float64(), []float64{0, 1e-7, 0.5, 9, -3}[r.IntN(5)],
			r.IntN(3),
		})
	}
	return a.Law(terms)
}

func TestEveryOrderOfIntegrationGivesTheSameMass(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 1))
		a := newAlgebra()
		list := []Piece{Constant(1)}
		for size := 1; size < 4; size++ {
			list = after(a, list, r.IntN(size), randomLaw(a, r))
		}
		for size := 4; size > 1; size-- {
			list = integrate(a, list, r.IntN(size))
		}
		total := a.Total(list)
		near(t, "the mass", total, 1, 1e-8)
		if math.Abs(total.Value-1) > 100*math.Abs(total.Noise)+1e-14 || a.Err != nil {
			t.Errorf("seed %d: the noise of %v hides its error; %v", seed, total, a.Err)
		}
	}
}

func TestARaceAgreesWithQuadrature(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 2))
		a := newAlgebra()
		first := randomLaw(a, r)
		second := randomLaw(a, r)
		var wins []Piece
		for _, p := range after(a, []Piece{Constant(1)}, 0, first) {
			wins = a.Times(wins, p, second.Survival, 1, 0, 0)
		}
		var want float64
		for from := 0.0; from < 2; from += 0.25 {
			want += quad.Fixed(func(x float64) float64 {
				var later float64
				for start := from; start < 2; start += 0.25 {
					later += quad.Fixed(func(y float64) float64 {
						return valueAt(a, second.Density, y).Value
					}, max(start, x), start+0.25, 12, nil, 0)
				}
				return valueAt(a, first.Density, x).Value * later
			}, from, from+0.25, 12, nil, 0)
		}
		near(t, "the chance of winning", a.Total(wins), want, 1e-10)
	}
}
