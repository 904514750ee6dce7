package density

import (
	"math"
	"slices"

	"ramify/solvers/internal/wide"
	"ramify/solvers/stateclass/internal/zone"
)

// Term is factor·x^power·exp(−decay·x) for x from one tick to another.
type Term struct {
	From, To      int64
	Factor, Decay float64
	Power         int
}

// Law is the distribution of a delay, by pieces of two instants that do not overlap.
type Law struct{ Density, Survival []Piece }

func span(from, to int64) zone.Zone {
	z, _ := zone.Point().Extend(0, from).Limit(1, 0, to)
	return z
}

// Law returns the distribution whose density is in proportion to a sum of terms.
func (a *Algebra) Law(terms []Term) (law Law) {
	ends := []int64{0}
	for _, t := range terms {
		ends = append(ends, t.From, t.To)
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	var beyond Number
	for i := len(ends) - 1; i > 0; i-- {
		var f function
		for _, t := range terms {
			if t.From <= ends[i-1] && t.To >= ends[i] && t.Factor != 0 {
				f = a.add(f, function{
					{
						rates: [slots]wide.Number{{High: -t.Decay}},
						terms: []term{{powers: uint64(t.Power), value: t.Factor}},
					},
				}, 1)
			}
		}
		p := a.anchor(span(ends[i-1], ends[i]), f, origins{})
		width := a.length(zone.Plus(ends[i], -ends[i-1]))
		rising := a.antiderivative(p.f, 0, width)
		if !math.IsInf(width, 1) {
			beyond.Add(a.number(a.substitute(rising, 0, linear{constant: width})), 1)
		}
		var left function
		if beyond != (Number{}) {
			left = function{{terms: []term{{0, beyond.Value, beyond.Noise}}}}
		}
		left = a.add(left, rising, -1)
		if len(left) > 0 {
			law.Survival = append(law.Survival, Piece{p.Zone, left})
		}
		beyond.Add(a.number(a.substitute(rising, 0, linear{})), -1)
		if len(p.f) > 0 {
			law.Density = append(law.Density, p)
		}
	}
	for _, pieces := range [][]Piece{law.Density, law.Survival} {
		for i, p := range pieces {
			pieces[i].f = p.f.scaled(1/beyond.Value, -beyond.Noise/beyond.Value/beyond.Value)
		}
	}
	return law
}

// Curve is a function of one time: a sum of pieces of two instants, each taken
// from its start up to but without its end. The zero Curve is 0.
type Curve struct {
	Pieces []Piece
	places map[[2]int64]int
}

// Add adds factor·p to a curve.
func (a *Algebra) Add(c *Curve, p Piece, factor float64) {
	from, to := p.Span()
	if i, known := c.places[[2]int64{from, to}]; known {
		c.Pieces[i].f = a.add(c.Pieces[i].f, p.f, factor)
		return
	}
	if c.places == nil {
		c.places = map[[2]int64]int{}
	}
	c.places[[2]int64{from, to}] = len(c.Pieces)
	c.Pieces = append(c.Pieces, p.Scaled(factor))
}

// Arc is a piece of a curve in a form that is quick to evaluate.
type Arc struct {
	From, To int64
	parts    []part
}

type part struct {
	rate, offset float64
	// coefficients run from the highest power down.
	coefficients []Number
}

// Arcs returns the pieces of a curve.
func (c *Curve) Arcs() []Arc {
	arcs := make([]Arc, len(c.Pieces))
	for i, p := range c.Pieces {
		arcs[i].From, arcs[i].To = p.Span()
		for _, g := range p.f {
			own := part{rate: g.rates[0].High, offset: g.offset.High}
			for _, t := range g.terms {
				own.coefficients = append(own.coefficients,
					make([]Number, max(t.degree()+1-len(own.coefficients), 0))...)
				own.coefficients[t.degree()] = Number{t.value, t.noise}
			}
			slices.Reverse(own.coefficients)
			arcs[i].parts = append(arcs[i].parts, own)
		}
	}
	return arcs
}

// At returns the value so long after the start. Its noise is a size, without a sign.
func (arc *Arc) At(x float64) (y Number) {
	var carried float64
	for i := range arc.parts {
		p, scale := &arc.parts[i], 1.0
		if p.rate != 0 || p.offset != 0 {
			scale = math.Exp(p.offset + p.rate*x)
		}
		var value, noise, size float64
		for _, c := range p.coefficients {
			value = value*x + c.Value
			noise = noise*x + c.Noise
			size = size*x + math.Abs(c.Value)
		}
		carried += scale * noise
		y.Add(Number{value, roundoff * size * (1 + math.Abs(p.offset))}, scale)
	}
	y.Noise += math.Abs(carried)
	return y
}

// Layers returns times after the start between which no boundary layer can hide.
func (arc *Arc) Layers(width float64) (marks []float64) {
	for _, p := range arc.parts {
		for x := 4 / math.Exp2(math.Round(math.Log2(math.Abs(p.rate)))); x < width/2 &&
			x*math.Abs(p.rate) < 2000; x *= 2 {
			if p.rate < 0 {
				marks = append(marks, x)
			} else {
				marks = append(marks, width-x)
			}
		}
	}
	return marks
}
