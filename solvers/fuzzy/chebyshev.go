package fuzzy

import "math"

const degree = 12

// series holds the coefficients of Σ cₖTₖ(s) on −1 ≤ s ≤ 1, with room for the
// extra term of an antiderivative.
type series [degree + 2]float64

// cosines[k][j] is Tₖ at the j-th Chebyshev–Lobatto node, counted from s = 1.
var cosines = func() (table [degree + 1][degree + 1]float64) {
	for k := range table {
		for j := range table[k] {
			table[k][j] = math.Cos(math.Pi * float64(k*j) / degree)
		}
	}
	return table
}()

// interpolate returns the series through values at the nodes.
func interpolate(values *[degree + 1]float64) (c series) {
	// Taking out the mean level keeps a narrow range on a large value accurate.
	level := values[degree/2]
	for k := range degree + 1 {
		sum := ((values[0]-level)*cosines[k][0] + (values[degree]-level)*cosines[k][degree]) / 2
		for j := 1; j < degree; j++ {
			sum += (values[j] - level) * cosines[k][j]
		}
		c[k] = 2 * sum / degree
	}
	c[0] = c[0]/2 + level
	c[degree] /= 2
	return c
}

// tail estimates the interpolation error from the last two coefficients.
func (c *series) tail() float64 { return math.Abs(c[degree]) + math.Abs(c[degree-1]) }

// at evaluates by Clenshaw's recurrence.
func (c *series) at(s float64) float64 {
	var b1, b2 float64
	for k := len(c) - 1; k > 0; k-- {
		b1, b2 = c[k]+2*s*b1-b2, b1
	}
	return c[0] + s*b1 - b2
}

// integral returns ∫ from a to b.
func (c *series) integral(a, b float64) float64 {
	var anti series
	anti[1] = c[0] - c[2]/2
	for k := 2; k < degree+1; k++ {
		anti[k] = (c[k-1] - c[k+1]) / float64(2*k)
	}
	anti[degree+1] = c[degree] / (2 * (degree + 1))
	return anti.at(b) - anti.at(a)
}

// total returns ∫ from −1 to 1.
func (c *series) total() float64 {
	sum := 0.0
	for k := degree; k >= 0; k -= 2 {
		sum += c[k] * 2 / float64(1-k*k)
	}
	return sum
}

// ends returns the values at −1 and 1.
func (c *series) ends() (left, right float64) {
	var even, odd float64
	for k := degree; k >= 0; k -= 2 {
		even += c[k]
		odd = odd + c[k+1]
	}
	return even - odd, even + odd
}

// Root returns a point within tolerance of a change of sign of f between a and
// b, given f's values there, by the Illinois variant of false position.
func Root(f func(float64) float64, a, fa, b, fb, tolerance float64) float64 {
	// Enough for the bisections alone to use up the digits of a float64.
	const maxSteps = 200
	for step := 0; step < maxSteps && math.Abs(b-a) > tolerance && fb != 0; step++ {
		c := b - fb*(b-a)/(fb-fa)
		// Bisecting now and then bounds the work at a jump or a flat stretch.
		if step%6 == 5 || !(min(a, b) < c && c < max(a, b)) {
			c = (a + b) / 2
		}
		fc := f(c)
		if (fc > 0) != (fb > 0) {
			a = b
			fa = fb
		} else {
			fa /= 2
		}
		b = c
		fb = fc
	}
	return b
}
