package delay

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

func (d *Delay) terms(x float64) (sum float64) {
	for term := range slices.Chunk(d.Args[2:], 3) {
		y := term[0]
		for range int(term[1]) {
			y *= x
		}
		if term[2] != 0 {
			y *= math.Exp(-term[2] * x)
		}
		sum += y
	}
	return sum
}

var nodes, weights = func() (x, w [32]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

func (d *Delay) area(from, to float64) (sum float64) {
	for i, x := range nodes {
		sum += weights[i] * d.terms(from+x*(to-from))
	}
	return sum * (to - from)
}

// tabulate cuts an expolynomial into pieces on which every term changes so
// little that Gauss's rule is exact to rounding, and ends it where all have died.
func (d *Delay) tabulate() error {
	from, to := d.Args[0], d.Args[1]
	if to <= from {
		return outOfOrder(from, to)
	}
	for x := from; ; {
		d.ends = append(d.ends, x)
		fastest, alive := 0.0, false
		for term := range slices.Chunk(d.Args[2:], 3) {
			if term[2]*(x-from) < 750+8*term[1] {
				fastest, alive = max(fastest, math.Abs(term[2])), true
			}
		}
		if x == to || !alive {
			break
		} else if len(d.ends) > 2000 {
			return errNoDensity
		}
		x = min(x+16/fastest, to)
	}
	masses := make([]float64, len(d.ends)-1)
	least, most := 0.0, 0.0
	for i := range masses {
		masses[i] = d.area(d.ends[i], d.ends[i+1])
		for k := range 257 {
			y := d.terms(d.ends[i] + (d.ends[i+1]-d.ends[i])*float64(k)/256)
			least, most = min(least, y), max(most, y)
		}
	}
	if d.accumulate(masses); !(d.scale > 0 && d.scale < greatest && least >= -1e-12*most) {
		return errNoDensity
	}
	return nil
}
