package expr

import (
	"context"
	"math"
	"slices"

	"ramify/solvers/interval"
	"ramify/solvers/movingblock"
)

// The function stillDown lets the weights of a message net follow the parameters
// of the connection, for which there is no closed form.
const (
	stillDown          = "stillDown"
	stillDownArguments = "time, loss rate, detection time, chance of success, rate of connecting, timeout"
)

func stillDownAt(x []float64) float64 {
	if slices.ContainsFunc(x, func(x float64) bool {
		return !(x >= 0 && x < 1e100)
	}) || x[3]*x[4]*x[5] == 0 || x[3] > 1 {
		return math.NaN()
	}
	down, err := movingblock.Connection{
		LossRate:  x[1],
		Detection: x[2],
		Success:   x[3],
		Rate:      x[4],
		Timeout:   x[5],
	}.StillDown(context.Background(), x[0])
	if err != nil {
		return math.NaN()
	}
	return down[0]
}

func (t *term) stillDownClosure() evaluator {
	var args []evaluator
	for _, arg := range t.args {
		args = append(args, arg.closure())
	}
	return func(slots []float64) float64 {
		x := make([]float64, len(args))
		for i, arg := range args {
			x[i] = arg(slots)
		}
		return stillDownAt(x)
	}
}

func (t *term) encloseStillDown(slots []Dual) (d Dual) {
	var x []float64
	for _, arg := range t.args {
		own := arg.enclose(slots)
		if own.Value.Width() == 0 {
			x = append(x, own.Value.Low)
		}
		if !own.Slope.IsZero() {
			d.Slope = interval.Whole()
		}
	}
	d.Value = interval.Between(0, 1)
	if len(x) == len(t.args) {
		d.Value = interval.Point(stillDownAt(x))
	}
	return d
}
