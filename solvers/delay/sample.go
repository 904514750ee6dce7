package delay

import (
	"math"
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"ramify/solvers/fuzzy"
)

// Sample draws a delay.
func (d *Delay) Sample(random *rand.Rand) float64 {
	switch a := d.Args; d.Kind {
	case Exponential:
		return random.ExpFloat64() / a[0]
	case Deterministic:
		return a[0]
	case Erlang:
		return distuv.Gamma{Alpha: a[0], Beta: a[1], Src: random}.Rand()
	case Weibull:
		return a[1] * math.Pow(random.ExpFloat64(), 1/a[0])
	case Lognormal:
		return math.Exp(a[0] + a[1]*random.NormFloat64())
	}
	if d.envelope != nil && d.envelope() != nil {
		return d.envelope().sample(d, random)
	}
	left := (1 - random.Float64()) * d.beyond[0]
	i := sort.Search(len(d.ends)-2, func(i int) bool { return d.beyond[i+1] < left })
	from := d.ends[i]
	to := d.ends[i+1]
	within := left - d.beyond[i+1]
	if d.Kind == Piecewise {
		return to - (to-from)*within/(d.beyond[i]-d.beyond[i+1])
	}
	return fuzzy.Root(func(x float64) float64 {
		return d.area(x, to) - within
	}, from, d.beyond[i]-left, to, -within, 1e-12*(to-from))
}
