package delay

import (
	"math"
	"math/rand/v2"
	"sort"
)

// envelope draws from an expolynomial by rejection (von Neumann 1951). On each of many cells the density is proven to
// lie between two constants, so most draws are accepted without evaluating it.
type envelope struct {
	cells []cell
	// areas sums the areas under the upper constants.
	areas []float64
}

type cell struct{ from, to, least, most float64 }

const (
	cellsPerPiece = 128
	// Where terms cancel, the envelope may have more than so many times the density's area, and is not used.
	worstExcess = 8
)

func (d *Delay) newEnvelope() *envelope {
	e := &envelope{}
	area := 0.0
	for i := 1; i < len(d.ends); i++ {
		width := (d.ends[i] - d.ends[i-1]) / cellsPerPiece
		for k := 0.0; k < cellsPerPiece; k++ {
			c := d.enclose(d.ends[i-1]+k*width, d.ends[i-1]+(k+1)*width)
			area += c.most * width
			e.cells = append(e.cells, c)
			e.areas = append(e.areas, area)
		}
	}
	if !(area*d.scale <= worstExcess) {
		return nil
	}
	return e
}

// enclose bounds the sum of the terms on a cell. Both factors of xᵏ·e^(−r·x) are monotone there.
func (d *Delay) enclose(from, to float64) cell {
	c := cell{from: from, to: to}
	middle := (from + to) / 2
	for _, term := range d.Terms {
		if middle < term.From || middle >= term.To {
			continue
		}
		early, late := math.Exp(-term.Decay*from), math.Exp(-term.Decay*to)
		small := term.Factor * math.Pow(from, term.Power) * min(early, late)
		large := term.Factor * math.Pow(to, term.Power) * max(early, late)
		c.least += min(small, large)
		c.most += max(small, large)
	}
	c.most = max(c.most, 0)
	return c
}

func (e *envelope) sample(d *Delay, random *rand.Rand) float64 {
	for {
		c := &e.cells[sort.SearchFloat64s(e.areas, (1-random.Float64())*e.areas[len(e.areas)-1])]
		x := c.from + random.Float64()*(c.to-c.from)
		if y := random.Float64() * c.most; y < c.least || y < d.terms(x) {
			return x
		}
	}
}
