package markov

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"ramify/internal/progress"
)

var errFill = errors.New("elimination outgrew its budget")

type link[T float64 | complex128] struct {
	state int32
	rate  T
}

// eliminator removes states one by one, passing each one's inflow on to its
// successors (Grassmann, Taksar and Heyman 1985). The rate of leaving a state is
// summed afresh rather than updated, so nothing is ever subtracted.
type eliminator[T float64 | complex128] struct {
	out [][]link[T]
	// in lists each state's predecessors, removed ones too; degree counts the others.
	in      [][]int32
	degree  []int32
	removed []bool
	slot    []int32 // of each state in the row being changed, plus 1

	// For each removed state in order, its inflows divided by its exit rate.
	order   []int32
	inflows Rows[T]
	work    float64
	links   int
}

// eliminate returns a multiple of the stationary distribution of an irreducible
// chain. It gives up at the given numbers of operations and of stored rates.
func eliminate[T float64 | complex128](ctx context.Context, r *Rows[T], work float64, links int) ([]T, error) {
	e := newEliminator(r)
	n := r.States()
	// Each round removes the states that cost little more than the cheapest.
	left := make([]int32, n)
	for i := range left {
		left[i] = int32(n - 1 - i)
	}
	cost := func(state int32) int { return int(e.degree[state]) * len(e.out[state]) }
	for len(left) > 1 {
		least := math.MaxInt
		for _, state := range left {
			least = min(least, cost(state))
		}
		if e.work+float64(least)*float64(len(left))/3 > work {
			return nil, errFill
		}
		for _, state := range left {
			if cost(state) > least+least/2 || len(e.order) == n-1 {
				continue
			}
			if cost(state) > costlyRemoval || len(e.order)%removalsPerReport == 0 {
				progress.Report(ctx, float64(len(e.order))/float64(n))
				if ctx.Err() != nil {
					return nil, ctx.Err()
				}
			}
			if !e.remove(state) {
				return nil, errRange
			}
			if e.work > work || e.links > links {
				return nil, errFill
			}
		}
		e.work += float64(len(left))
		left = slices.DeleteFunc(left, func(state int32) bool { return e.removed[state] })
	}
	return e.substitute(left[0])
}

func newEliminator[T float64 | complex128](r *Rows[T]) *eliminator[T] {
	n := r.States()
	e := &eliminator[T]{
		out:     make([][]link[T], n),
		in:      make([][]int32, n),
		degree:  make([]int32, n),
		removed: make([]bool, n),
		slot:    make([]int32, n),
	}
	e.order = make([]int32, 0, n)
	e.inflows = Rows[T]{make([]int32, 0, n), make([]int32, 0, len(r.To)), make([]T, 0, len(r.To))}
	for _, to := range r.To {
		e.degree[to]++
	}
	outs := make([]link[T], len(r.To))
	ins := make([]int32, len(r.To))
	for state, degree := range e.degree {
		from, to := r.span(state)
		e.out[state] = outs[from:from:to]
		e.in[state] = ins[:0:degree]
		ins = ins[degree:]
	}
	clear(e.degree)
	var row []link[T]
	for state := range n {
		row = row[:0]
		to, rates := r.row(state)
		for i, rate := range rates {
			if rate != 0 {
				row = append(row, link[T]{to[i], rate})
			}
		}
		e.merge(int32(state), row, 1)
	}
	return e
}

// merge adds a multiple of links to a state's row.
func (e *eliminator[T]) merge(state int32, links []link[T], factor T) {
	row := e.out[state]
	for i, l := range row {
		e.slot[l.state] = int32(i + 1)
	}
	for _, l := range links {
		if i := e.slot[l.state]; i > 0 {
			row[i-1].rate += factor * l.rate
		} else if l.state != state {
			row = append(row, link[T]{l.state, factor * l.rate})
			e.slot[l.state] = int32(len(row))
			e.in[l.state] = append(e.in[l.state], state)
			e.degree[l.state]++
			e.links++
		}
	}
	for _, l := range row {
		e.slot[l.state] = 0
	}
	e.out[state] = row
	e.work += float64(len(row))
}

func (e *eliminator[T]) remove(state int32) bool {
	var exit T
	for _, l := range e.out[state] {
		exit += l.rate
		e.degree[l.state]--
	}
	if size(exit) < underflow {
		return false
	}
	for _, from := range e.in[state] {
		if e.removed[from] {
			continue
		}
		row := e.out[from]
		i := slices.IndexFunc(row, func(l link[T]) bool { return l.state == state })
		share := row[i].rate / exit
		e.out[from] = row[:len(row)-1]
		row[i] = row[len(row)-1]
		e.inflows.To = append(e.inflows.To, from)
		e.inflows.Rate = append(e.inflows.Rate, share)
		e.merge(from, e.out[state], share)
	}
	e.inflows.EndState()
	e.order = append(e.order, state)
	e.removed[state] = true
	e.out[state] = nil
	e.in[state] = nil
	return true
}

// substitute brings the removed states back, last first. Each probability is
// held as a number near 1 and a power of two, as a long chain may span any range.
func (e *eliminator[T]) substitute(last int32) ([]T, error) {
	p := make([]T, len(e.out))
	powers := e.slot
	highest := int32(0)
	p[last] = 1
	for i, state := range slices.Backward(e.order) {
		from, shares := e.inflows.row(i)
		power := int32(math.MinInt32 / 2)
		for _, other := range from {
			power = max(power, powers[other])
		}
		for k, other := range from {
			p[state] += shifted(p[other], powers[other]-power) * shares[k]
		}
		magnitude := size(p[state])
		if math.IsInf(magnitude, 0) || math.IsNaN(magnitude) {
			return nil, errRange
		}
		powers[state] = power
		if magnitude > rescaleBeyond || magnitude < 1/rescaleBeyond {
			_, exponent := math.Frexp(magnitude)
			p[state] = shifted(p[state], int32(-exponent))
			powers[state] = power + int32(exponent)
		}
		highest = max(highest, powers[state])
	}
	for state := range p {
		p[state] = shifted(p[state], powers[state]-highest)
	}
	return p, nil
}

func size[T float64 | complex128](x T) float64 {
	if z, ok := any(x).(complex128); ok {
		return cmplx.Abs(z)
	}
	return any(x).(float64)
}

// shifted returns x·2^power.
func shifted[T float64 | complex128](x T, power int32) T {
	if power == 0 {
		return x
	}
	switch p := any(&x).(type) {
	case *float64:
		*p = math.Ldexp(*p, int(power))
	case *complex128:
		*p = complex(math.Ldexp(real(*p), int(power)), math.Ldexp(imag(*p), int(power)))
	}
	return x
}

const (
	// Progress is reported before a removal that makes so many links, and after so many cheaper ones.
	costlyRemoval     = 1000
	removalsPerReport = 1024
	// Below this a float64 is about to lose digits.
	underflow = 1e-305
	// A probability beyond this size, either way, moves into its own power of two, long before it could overflow.
	rescaleBeyond = 1e30
)
