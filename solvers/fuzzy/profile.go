package fuzzy

import "math"

const (
	// areaTolerance is the error sought in a share of the area.
	areaTolerance  = 1e-7
	narrowestPanel = 1.0 / (1 << 30)
	maxPanels      = 400
)

// Blend is a quantity that is linear in a probability u: it is AtZero when u is
// 0, and gains Slope with each unit of u.
type Blend struct{ AtZero, Slope float64 }

// At returns the quantity at u.
func (b Blend) At(u float64) float64 { return b.AtZero + u*b.Slope }

// Profile is a membership function whose two flanks are held as piecewise
// polynomials in α, so that areas need no grid. Each flank is a Blend, so one
// profile serves every u.
type Profile struct {
	// Error estimates the absolute error of Share.
	Error float64

	low, high []panel
	support   [2]Blend
}

type panel struct {
	width         float64
	atZero, slope series
}

// NewProfile samples flank, which gives one end of the α-cut, as finely as its
// shape demands for any u up to reach.
func NewProfile(flank func(alpha float64, end End) (Blend, error), reach float64) (*Profile, error) {
	p := &Profile{}
	var err error
	for i, end := range []End{Lowest, Highest} {
		p.support[i], err = flank(0, end)
		if err != nil {
			return nil, err
		}
	}
	low, high := p.support[0], p.support[1]
	// The area at u = 0 and at u = reach may differ by orders of magnitude, so
	// each has its own tolerance. The support's width stands in for the area
	// at first; a flank that hugs its core makes a second pass necessary.
	f := fitter{flank: flank, reach: reach}
	for i, u := range []float64{0, reach} {
		f.area[i] = math.Abs(high.At(u)-low.At(u)) / 4
		f.rounding[i] = 1e-14 * max(math.Abs(high.At(u)), math.Abs(low.At(u)))
	}
	for range 4 {
		f.errors = [2]float64{}
		p.low, err = f.fit(nil, Lowest, 0, 1)
		if err != nil {
			return nil, err
		}
		p.high, err = f.fit(nil, Highest, 0, 1)
		if err != nil {
			return nil, err
		}
		settled := true
		p.Error = 0
		for i, u := range []float64{0, reach} {
			_, area := p.areas(u, low.At(u))
			if area > 1e3*f.rounding[i] {
				settled = settled && area >= f.area[i]/2
				f.area[i] = area
				p.Error = max(p.Error, min(1, f.errors[i]/area))
			}
		}
		if settled {
			break
		}
	}
	return p, nil
}

type fitter struct {
	flank                  func(float64, End) (Blend, error)
	reach                  float64
	area, rounding, errors [2]float64
}

func (f *fitter) fit(panels []panel, end End, from, to float64) ([]panel, error) {
	var atZero, slope [degree + 1]float64
	for j := range atZero {
		b, err := f.flank(from+(to-from)*(1+cosines[1][j])/2, end)
		if err != nil {
			return nil, err
		}
		atZero[j] = b.AtZero
		slope[j] = b.Slope
	}
	p := panel{to - from, interpolate(&atZero), interpolate(&slope)}
	tails := [2]float64{p.atZero.tail(), p.atZero.tail() + f.reach*p.slope.tail()}
	// A narrow panel holds little area, so it may fit less well.
	slack := areaTolerance / max(math.Sqrt(p.width), 1e-5)
	good := tails[0] <= slack*f.area[0]+f.rounding[0] && tails[1] <= slack*f.area[1]+f.rounding[1]
	if good || p.width <= narrowestPanel || len(panels) >= maxPanels {
		f.errors[0] += tails[0] * p.width
		f.errors[1] += tails[1] * p.width
		return append(panels, p), nil
	}
	panels, err := f.fit(panels, end, from, (from+to)/2)
	if err != nil {
		return nil, err
	}
	return f.fit(panels, end, (from+to)/2, to)
}

// Share returns the part of the area under the membership function, at u, that
// lies at or below limit. For a crisp quantity it is 1 or 0.
func (p *Profile) Share(u, limit float64) float64 {
	low := p.support[0].At(u)
	high := p.support[1].At(u)
	// A limit that is met but for rounding is met.
	switch rounding := 4e-16 * math.Abs(limit); {
	case high <= limit+rounding:
		return 1
	case low >= limit-rounding:
		return 0
	}
	below, whole := p.areas(u, limit)
	if !(whole > 0) {
		return (limit - low) / (high - low)
	}
	return min(max(below/whole, 0), 1)
}

// areas returns ∫(limit − low)⁺ − (limit − high)⁺ dα and ∫(high − low) dα.
func (p *Profile) areas(u, limit float64) (below, whole float64) {
	lowPositive, lowAll := headroom(p.low, u, limit)
	highPositive, highAll := headroom(p.high, u, limit)
	return lowPositive - highPositive, lowAll - highAll
}

// headroom integrates limit − flank over α: where positive, and everywhere.
// A flank is monotone, so it crosses the limit at most once.
func headroom(flank []panel, u, limit float64) (positive, all float64) {
	for i := range flank {
		p := &flank[i]
		var gap series
		for k := range gap {
			gap[k] = -p.atZero[k] - u*p.slope[k]
		}
		gap[0] += limit
		total := gap.total() * p.width / 2
		all += total
		switch left, right := gap.ends(); {
		case left >= 0 && right >= 0:
			positive += total
		case left > 0:
			positive += gap.integral(-1, Root(gap.at, -1, left, 1, right, 1e-8)) * p.width / 2
		case right > 0:
			positive += gap.integral(Root(gap.at, -1, left, 1, right, 1e-8), 1) * p.width / 2
		}
	}
	return positive, all
}
