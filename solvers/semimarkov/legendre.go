package semimarkov

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	// order is the number of Legendre coefficients that stand for a function on a panel.
	order = 8
	// points is the size of the Gauss rule, which is exact for products of two such.
	points = 2 * order
)

type rule struct{ nodes, weights []float64 }

func gauss(n int) rule {
	r := rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.nodes, r.weights, 0, 1)
	return r
}

var (
	fine   = gauss(points)
	coarse = gauss(order)
	// basis holds the polynomials at each node of the fine rule.
	basis = func() (values [points][points]float64) {
		for i, x := range fine.nodes {
			legendre(values[i][:], x)
		}
		return values
	}()
	recurrence = func() (factors [points + 1]float64) {
		for k := 1; k <= points; k++ {
			factors[k] = float64(k-1) / float64(k)
		}
		return factors
	}()
)

// legendre fills p with the Legendre polynomials of the range 0 to 1, at x.
func legendre(p []float64, x float64) {
	x = 2*x - 1
	p[0] = 1
	p[1] = x
	for k := 2; k < len(p); k++ {
		p[k] = x*p[k-1] + recurrence[k]*(x*p[k-1]-p[k-2])
	}
}

// series is a polynomial on a panel, by its Legendre coefficients.
type series [order]float64

func (s *series) at(x float64) (y float64) {
	var p series
	legendre(p[:], x)
	for k, c := range s {
		y += c * p[k]
	}
	return y
}

// integral integrates from 0 to x.
func (s *series) integral(x float64) (y float64) {
	for i, node := range coarse.nodes {
		y += coarse.weights[i] * s.at(x*node)
	}
	return x * y
}

// block is a linear map from one series to another.
type block [order]series

// addTimes adds b·x to s.
func (s *series) addTimes(b *block, x *series) {
	for m := range b {
		var y float64
		for n, c := range x {
			y += b[m][n] * c
		}
		s[m] += y
	}
}

func (s *series) addScaled(factor float64, x *series) {
	for k := range s {
		s[k] += factor * x[k]
	}
}

func (b *block) addScaled(factor float64, x *block) {
	for m := range b {
		b[m].addScaled(factor, &x[m])
	}
}

// addProduct adds x·y to b.
func (b *block) addProduct(x, y *block) {
	for m := range b {
		for k := range y {
			b[m].addScaled(x[m][k], &y[k])
		}
	}
}

// resolvent returns (I − b)⁻¹. That of a singular block is NaN, which Transient reports as no convergence.
func (b *block) resolvent() *block {
	var entries, work [order * order]float64
	var pivots [order]int
	for m := range b {
		for n, x := range b[m] {
			entries[m*order+n] = -x
		}
		entries[m*order+m]++
	}
	matrix := blas64.General{Rows: order, Cols: order, Stride: order, Data: entries[:]}
	regular := lapack64.Getrf(matrix, pivots[:]) && lapack64.Getri(matrix, pivots[:], work[:], len(work))
	if !regular {
		floats.Scale(math.NaN(), entries[:])
	}
	var inverse block
	for m := range inverse {
		copy(inverse[m][:], entries[m*order:])
	}
	return &inverse
}

// system is the equations u = source + Σ block·u of one panel, factored by
// eliminating states in a given order. Each state's series is found from those
// that feed it alone, so a small one is not swamped by the rounding of others.
type system struct {
	// steps add block·u[from] to u[to]; or, if from is to, replace it by that.
	steps []systemStep
}

type systemStep struct {
	to, from int
	block    *block
}

// factor uses up feeds, which holds for each state the blocks that lead into it.
func factor(feeds []map[int]*block, sequence []int) *system {
	s := &system{}
	var back []systemStep
	for place, pivot := range sequence {
		own := feeds[pivot]
		if loop := own[pivot]; loop != nil {
			delete(own, pivot)
			resolvent := loop.resolvent()
			s.steps = append(s.steps, systemStep{pivot, pivot, resolvent})
			for from, b := range own {
				own[from] = &block{}
				own[from].addProduct(resolvent, b)
			}
		}
		for _, other := range sequence[place+1:] {
			if b := own[other]; b != nil {
				back = append(back, systemStep{pivot, other, b})
			}
			through := feeds[other][pivot]
			if through == nil {
				continue
			}
			delete(feeds[other], pivot)
			s.steps = append(s.steps, systemStep{other, pivot, through})
			for from, b := range own {
				if feeds[other][from] == nil {
					feeds[other][from] = &block{}
				}
				feeds[other][from].addProduct(through, b)
			}
		}
	}
	slices.Reverse(back)
	s.steps = append(s.steps, back...)
	return s
}

// solve turns sources into the solution.
func (s *system) solve(u []series) {
	for _, step := range s.steps {
		x := u[step.from]
		if step.to == step.from {
			u[step.to] = series{}
		}
		u[step.to].addTimes(step.block, &x)
	}
}
