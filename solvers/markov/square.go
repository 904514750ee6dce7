package markov

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"ramify/internal/progress"
)

// square reaches each time by its binary digits. It starts from the matrix of a
// short span, squares it for each digit, and applies it to the times that have
// that digit. Rows are scaled back to a sum of 1 each time, without which
// rounding would double with the span.
func (s *stepper) square(ctx context.Context, times []float64, o Observer) ([]Sample, error) {
	n := s.chain.States()
	parts := len(s.move)
	span := s.chain.Step
	if span == 0 {
		span = math.Ldexp(1, -math.Ilogb(s.pace))
	}
	// gain holds, for each starting state, the integral over the span of what is observed.
	matrix := newJet(parts, n*n)
	spare := newJet(parts, n*n)
	gain := make([]float64, n*o.Size)
	v := s.vector()
	room := [2]jet{s.vector(), s.vector()}
	for state := range n {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		v.clear()
		v[0][state] = 1
		s.advance(v, span, o, gain[state*o.Size:][:o.Size], room)
		if s.chain.Step > 0 {
			s.step(room[0], v)
			v, room[0] = room[0], v
		}
		for part := range v {
			copy(matrix[part][state*n:], v[part])
		}
	}
	samples, sums := newSamples(len(times), parts, o.Size)
	vectors := make([]jet, len(times))
	spans := make([]float64, len(times))
	rests := make([]float64, len(times))
	for i, t := range times {
		vectors[i] = s.start()
		spans[i] = math.Floor(t / span)
		rests[i] = math.Mod(t, span)
		if s.chain.Step > 0 {
			spans[i], rests[i] = s.stepsBy(t)
		}
	}
	normalise(matrix, n)
	for level, levels, settled := 0, math.Ilogb(max(slices.Max(spans), 1))+1, false; ; level++ {
		for i := range times {
			if math.Mod(spans[i], 2) == 1 {
				multiply(samples[i].Integral, vectors[i][0], gain, n, 1)
				product(v, vectors[i], matrix, n)
				vectors[i], v = v, vectors[i]
			}
			spans[i] = math.Floor(spans[i] / 2)
		}
		progress.Report(ctx, float64(level)/float64(levels))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if level+1 == levels {
			break
		}
		multiply(gain, matrix[0], slices.Clone(gain), n, 1)
		if !settled {
			product(spare, matrix, matrix, n)
			normalise(spare, n)
			settled = alike(spare, matrix)
			matrix, spare = spare, matrix
		}
	}
	for i, vector := range vectors {
		s.advance(vector, rests[i], o, samples[i].Integral, room)
		observe(o, vector, sums[i][:parts])
	}
	return samples, nil
}

// advance moves v on by a time in which few steps are due, and adds to integral
// what is observed meanwhile. A discrete chain stays put. The series runs until
// it changes no entry, however small that entry is.
func (s *stepper) advance(v jet, t float64, o Observer, integral []float64, room [2]jet) {
	seen := make([]float64, o.Size)
	earlier := make([]float64, o.Size)
	if s.chain.Step > 0 || t == 0 {
		o.Read(v[0], seen)
		addScaled(integral, t, seen)
		return
	}
	term := room[0]
	next := room[1]
	weight := math.Exp(-s.pace * t)
	for part := range v {
		copy(term[part], v[part])
		scale(v[part], weight)
	}
	for k, changing := 1.0, true; changing && weight > tiny; k++ {
		o.Read(term[0], earlier)
		s.step(next, term)
		term, next = next, term
		weight = weight * s.pace * t / k
		changing = k < 3
		addScaled(integral, weight/s.pace, earlier)
		for part, values := range term {
			sums := v[part]
			for i, x := range values {
				sums[i] += weight * x
				changing = changing || math.Abs(weight*x) > roundoff/16*math.Abs(sums[i])
			}
		}
		for i, x := range earlier {
			changing = changing || weight/s.pace*x > roundoff*integral[i]
		}
	}
}

// multiply sets c = a·b + keep·c, where a has n columns and b has n rows.
func multiply(c, a, b []float64, n int, keep float64) {
	rows := len(a) / n
	columns := len(b) / n
	blas64.Implementation().Dgemm(blas.NoTrans, blas.NoTrans, rows, columns, n, 1, a, n, b, columns, keep, c, columns)
}

// product sets c = a·b, with derivatives by the product rule.
func product(c, a, b jet, n int) {
	for part := range c {
		multiply(c[part], a[part], b[0], n, 0)
		if part > 0 {
			multiply(c[part], a[0], b[part], n, 1)
		}
	}
}

// normalise makes each row sum to 1, and each row of a derivative to 0.
func normalise(matrix jet, n int) {
	for state := range n {
		row := matrix[0][state*n:][:n]
		factor := 1 / sum(row)
		for i, x := range row {
			row[i] = x * factor
			if x < tiny {
				row[i] = 0
			}
		}
		for _, slopes := range matrix[1:] {
			addScaled(slopes[state*n:][:n], -sum(slopes[state*n:][:n]), row)
		}
	}
}

// alike reports whether squaring changed no entry beyond rounding. However slow
// a change still under way may be, it doubles the entries that it fills.
func alike(a, b jet) bool {
	return slices.EqualFunc(a, b, func(a, b []float64) bool {
		return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-14*math.Abs(x) })
	})
}
