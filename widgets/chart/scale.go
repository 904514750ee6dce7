package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/surface"
)

// scale maps data onto an axis that runs from 0 to 1. The plot library sees
// only those positions, so it never meets a zero on a logarithmic axis, an
// infinity or a range with no width.
type scale struct {
	Axis
	low, high float64 // logarithms, if Log
	// hidden counts the values that the axis cannot show.
	hidden int
}

func newScale(axis Axis) *scale { return &scale{Axis: axis, low: math.Inf(1), high: math.Inf(-1)} }

func (s *scale) transform(x float64) (float64, bool) {
	if s.Log {
		x = math.Log10(x)
	}
	return x, math.Abs(x) < 1e305
}

func (s *scale) include(values ...float64) {
	for _, x := range values {
		if v, ok := s.transform(x); ok {
			s.low = min(s.low, v)
			s.high = max(s.high, v)
		} else if !math.IsNaN(x) {
			s.hidden++
		}
	}
}

// settle fixes the range, with a margin on each side as a share of its width.
func (s *scale) settle(below, above float64) {
	switch size := max(math.Abs(s.low), math.Abs(s.high)); {
	case s.Share && !s.Log, s.low > s.high:
		s.low = 0
		s.high = 1
	case s.low == 0 && s.high == 0 && !s.Log:
		s.high = 1
	case s.high-s.low <= 1e-13*size+1e-300:
		size /= 10
		if s.Log || size < 1e-300 {
			size = 0.5
		}
		s.low -= size
		s.high += size
	}
	width := s.high - s.low
	s.low -= below * width
	s.high += above * width
}

func (s *scale) position(x float64) (float64, bool) {
	v, ok := s.transform(x)
	return (v - s.low) / (s.high - s.low), ok
}

// value is the inverse of position.
func (s *scale) value(position float64) float64 {
	if v := s.low + position*(s.high-s.low); !s.Log {
		return v
	}
	return math.Pow(10, s.low+position*(s.high-s.low))
}

// ticks returns about count labelled ticks.
func (s *scale) ticks(count float64) plot.ConstantTicks {
	var ticks plot.ConstantTicks
	add := func(x float64, labelled bool) {
		if at, ok := s.position(x); ok && at > -1e-9 && at < 1+1e-9 && !(s.Share && x > 1) {
			tick := plot.Tick{Value: min(max(at, 0), 1)}
			if labelled {
				tick.Label = figure.Full(x)
			}
			ticks = append(ticks, tick)
		}
	}
	count = max(count, 2)
	decades := s.high - s.low
	if s.Log && decades >= 1 {
		every := int(math.Ceil(decades / count))
		for power := int(math.Floor(s.low)); power <= int(s.high)+1; power++ {
			add(decimal(1, power), power%every == 0)
			for digit := 2; digit < 10 && decades < 7; digit++ {
				add(decimal(digit, power), 3*decades <= count && (digit == 2 || digit == 5))
			}
		}
		return uniform(ticks)
	}
	low, high := s.low, s.high
	if s.Log {
		low = math.Pow(10, low)
		high = math.Pow(10, high)
	}
	rough := (high - low) / count
	if !(rough > 1e-305) {
		return nil
	}
	power := int(math.Floor(math.Log10(rough)))
	digit := 10
	for _, d := range []int{5, 2, 1} {
		if 1.25*decimal(d, power) >= rough {
			digit = d
		}
	}
	for i := int(math.Floor(low / decimal(digit, power))); decimal(i*digit, power) <= high+rough/1e6; i++ {
		add(decimal(i*digit, power), true)
	}
	return uniform(ticks)
}

// uniform writes every label with an exponent if any has one.
func uniform(ticks plot.ConstantTicks) plot.ConstantTicks {
	exponents := false
	for _, tick := range ticks {
		exponents = exponents || strings.Contains(tick.Label, "e")
	}
	for i, tick := range ticks {
		if x, _ := strconv.ParseFloat(tick.Label, 64); exponents && x != 0 && x != 1 {
			mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
			power, _ := strconv.Atoi(exponent)
			ticks[i].Label = mantissa + "e" + strconv.Itoa(power)
		}
	}
	return ticks
}

// decimal returns the number nearest to digits·10^power.
func decimal(digits, power int) float64 {
	x, _ := strconv.ParseFloat(strconv.Itoa(digits)+"e"+strconv.Itoa(power), 64)
	return x
}

// xAxisHeight is the room that the level axis takes, with its labels.
const xAxisHeight = 36

func labelHeight(string) float64 { return textSize + 2 }

func labelWidth(label string) float64 { return surface.Width(label, textSize, false) + 8 }

// thinned keeps every second label, every third or fewer, until none overprints the next on an axis of some length.
func thinned(ticks plot.ConstantTicks, length float64, room func(label string) float64) plot.ConstantTicks {
	labelled := lists.Filter(ticks, func(t plot.Tick) bool { return t.Label != "" })
	overprints := func(every int) bool {
		for i := every; i < len(labelled); i += every {
			a, b := labelled[i-every], labelled[i]
			if (b.Value-a.Value)*length < (room(a.Label)+room(b.Label))/2 {
				return true
			}
		}
		return false
	}
	every := 1
	for overprints(every) {
		every++
	}
	kept := slices.Clone(ticks)
	count := 0
	for i := range kept {
		if kept[i].Label == "" {
			continue
		}
		if count%every != 0 {
			kept[i].Label = ""
		}
		count++
	}
	return kept
}
