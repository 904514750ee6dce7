package delay

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// Term is Factor·x^Power·exp(−Decay·x) from one time up to another.
type Term struct{ From, To, Factor, Power, Decay float64 }

func (d *Delay) terms(x float64) (sum float64) {
	for _, term := range d.Terms {
		if x < term.From || x >= term.To {
			continue
		}
		y := term.Factor
		for range int(term.Power) {
			y *= x
		}
		if term.Decay != 0 {
			y *= math.Exp(-term.Decay * x)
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

const (
	// A term's exponent changes by at most this over a piece, which 32 nodes integrate to rounding.
	exponentPerPiece = 16
	// Beyond this exponent, with some more for each power of x, a term has underflowed.
	deadExponent = 750
	// Only a term that grows without end needs more pieces.
	maxPieces = 2000
	// A piece is tried for a negative density at so many steps.
	signSamples = 256
)

// tabulate cuts an expolynomial into pieces on which every term changes so
// little that Gauss's rule is exact to rounding, and ends it where all have died.
func (d *Delay) tabulate() error {
	if d.Kind == Expolynomial {
		for a := range slices.Chunk(d.Args[2:], 3) {
			d.Terms = append(d.Terms, Term{From: d.Args[0], To: d.Args[1], Factor: a[0], Power: a[1], Decay: a[2]})
		}
	} else {
		for a := range slices.Chunk(d.Args, 5) {
			d.Terms = append(d.Terms, Term{From: a[0], To: a[1], Factor: a[2], Power: a[3], Decay: a[4]})
		}
	}
	x := greatest
	for _, term := range d.Terms {
		x = min(x, term.From)
		if term.To <= term.From {
			return outOfOrder(term.From, term.To)
		}
	}
	for !math.IsInf(x, 1) {
		d.ends = append(d.ends, x)
		if len(d.ends) > maxPieces {
			return errNoDensity
		}
		next := math.Inf(1)
		for _, term := range d.Terms {
			if x < term.From {
				next = min(next, term.From)
			} else if x < term.To && term.Decay*(x-term.From) < deadExponent+8*term.Power {
				next = min(next, term.To, x+exponentPerPiece/math.Abs(term.Decay))
			}
		}
		x = next
	}
	masses := make([]float64, len(d.ends)-1)
	least, most := 0.0, 0.0
	for i := range masses {
		masses[i] = d.area(d.ends[i], d.ends[i+1])
		for k := range signSamples + 1 {
			x := d.ends[i] + (d.ends[i+1]-d.ends[i])*float64(k)/signSamples
			y := d.terms(min(x, math.Nextafter(d.ends[i+1], 0)))
			least = min(least, y)
			most = max(most, y)
		}
	}
	d.accumulate(masses)
	if !(d.scale > 0 && d.scale < greatest && least >= -1e-12*most) {
		return errNoDensity
	}
	d.envelope = sync.OnceValue(d.newEnvelope)
	return nil
}
