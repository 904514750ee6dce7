package faulttree

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"ramify/internal/parallel"

	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/internal/bdd"
	"ramify/solvers/interval"
)

// Node is the probability of one node at one time, as a function of the
// solver's fuzzy inputs.
type Node struct {
	solver  *Solver
	program *bdd.Program
	time    float64
	pinning
	polarities []fuzzy.Direction
	directions []fuzzy.Direction
}

// Node returns the given node at time t.
func (s *Solver) Node(node int, t float64) Node {
	n := Node{solver: s, program: s.program(node), time: t, polarities: s.tree.Polarities(node)}
	// An input's direction is proven when every path from it, through laws and
	// then gates, pulls the same way. Pinning events only removes paths.
	n.directions = make([]fuzzy.Direction, len(s.binding.Numbers))
	slots := s.binding.Over(fuzzy.Box(s.binding.Numbers, 0))
	for input := range n.directions {
		s.eachMoved(input, func(event int) {
			slope := s.encloseEvent(event, slots, t).Slope
			n.directions[input] |= fuzzy.DirectionOf(slope).Through(n.polarities[event])
		})
	}
	return n
}

// With returns the node with further events pinned.
func (n Node) With(pins ...Pin) Node {
	n.pins = slices.Concat(n.pins, pins)
	return n
}

// WithShares returns the node with some common causes held at their shares of one probability.
func (n Node) WithShares(events []int, probability float64) Node {
	n.sharing = events
	n.whole = probability
	return n
}

// Polarity returns the direction in which an event moves the node, as far as
// the gates alone prove it.
func (n Node) Polarity(event int) fuzzy.Direction { return n.polarities[event] }

// Value returns the probability with the fuzzy inputs at x.
func (n Node) Value(x []float64) (float64, error) {
	if err := n.solver.load(x, n.time); err != nil {
		return 0, err
	}
	var out [1]bdd.Chance
	err := n.solver.evaluate(n.program, n.time, n.pinning, out[:])
	return out[0].True, err
}

// Blend returns the probability, with the fuzzy inputs at x, as a function of
// one event's probability.
func (n Node) Blend(x []float64, event int) (fuzzy.Blend, error) {
	if err := n.solver.load(x, n.time); err != nil {
		return fuzzy.Blend{}, err
	}
	var room [8]Pin
	pins := append(append(room[:0], n.pins...), Pin{Event: event})
	var out [2]bdd.Chance
	for state := range out {
		pins[len(pins)-1].Probability = float64(state)
		if err := n.solver.evaluate(n.program, n.time, pinning{pins: pins}, out[state:state+1]); err != nil {
			return fuzzy.Blend{}, err
		}
	}
	// Subtract on the side where the numbers are small.
	blend := fuzzy.Blend{AtZero: out[0].True, Slope: out[1].True - out[0].True}
	if out[0].True > 0.5 {
		blend.Slope = out[0].False - out[1].False
	}
	if math.Abs(blend.Slope) >= leastDifference*min(out[0].True, out[0].False) {
		return blend, nil
	}
	slopes, err := n.slopes(blend.AtZero)
	if err != nil {
		return blend, err
	}
	blend.Slope = slopes[event]
	return blend, nil
}

// A difference of two probabilities keeps twelve digits if it is at least this share of them.
const leastDifference = 1e-4

// Objective returns the node in the form that the fuzzy package ranges.
func (n Node) Objective() fuzzy.Objective {
	o := fuzzy.Objective{Value: n.Value, Directions: n.directions}
	hasEnclosures := n.sharing == nil && !slices.ContainsFunc(n.solver.testing, func(t testPhase) bool {
		return t.unit != nil
	})
	if hasEnclosures && !n.solver.Averages(n.time) && n.solver.tree.Supplier == nil {
		o.Enclose = n.enclose
		o.Costly = n.program.Size() > costlySize
		if o.Costly && n.pins == nil {
			o.Values = n.values
		}
	}
	return o
}

// A diagram of more nodes than this is not searched at each α-cut.
const costlySize = 2000

func (n Node) values(values []float64, point func(i int, x []float64)) error {
	batch := n.program.Batch()
	workers := runtime.GOMAXPROCS(0)
	failures := make([]error, workers)
	parallel.Each(workers, func(worker int) {
		s := n.solver.In(n.solver.scope)
		room := batch.Room()
		x := s.Crisp()
		for first := worker * bdd.Lanes; first < len(values) && failures[worker] == nil; first += workers * bdd.Lanes {
			for i := first; i < min(first+bdd.Lanes, len(values)); i++ {
				point(i, x)
				failures[worker] = cmp.Or(failures[worker], s.load(x, n.time), s.ctx.Err())
				batch.Load(room, i-first, s.chances)
			}
			lanes := batch.Evaluate(room)
			copy(values[first:], lanes[:])
		}
	})
	for i := range values {
		values[i] = min(values[i], 1)
	}
	return cmp.Or(failures...)
}

// enclose applies the chain rule to ranges: the node's slope by each event,
// times that event's slope by the input.
func (n Node) enclose(box, slopes []interval.Interval) interval.Interval {
	s := n.solver
	slots := s.binding.Over(box)
	events := make([]interval.Interval, 2*len(s.tree.Events))
	ranges := events[:len(events)/2]
	byEvent := events[len(events)/2:]
	for event := range ranges {
		ranges[event] = s.encloseEvent(event, slots, n.time).Value
	}
	for _, pin := range n.pins {
		ranges[pin.Event] = interval.Point(pin.Probability)
	}
	enclosure := n.program.Enclose(ranges, byEvent)
	for event := range byEvent {
		switch n.polarities[event] {
		case fuzzy.Rising:
			byEvent[event] = byEvent[event].Clamp(0, 1)
		case fuzzy.Falling:
			byEvent[event] = byEvent[event].Clamp(-1, 0)
		}
	}
	for _, pin := range n.pins {
		byEvent[pin.Event] = interval.Interval{}
	}
	for input := range slopes {
		slopes[input] = interval.Interval{}
		s.eachMoved(input, func(event int) {
			slopes[input] = slopes[input].Add(byEvent[event].Mul(s.encloseEvent(event, slots, n.time).Slope))
		})
	}
	return enclosure
}

// eachMoved visits, once, each event that an input moves, while the binding's
// slots hold their slopes by that input.
func (s *Solver) eachMoved(input int, visit func(event int)) {
	last := -1
	s.binding.Differentiate(input, func(formula int) {
		if event := s.eventOf[formula]; event != last {
			last = event
			visit(event)
		}
	})
}

func (s *Solver) encloseEvent(event int, slots []expr.Dual, t float64) expr.Dual {
	e := &s.tree.Events[event]
	enclose := laws[e.Law].enclose
	if enclose == nil {
		return expr.Dual{Value: interval.Between(0, 1), Slope: interval.Whole()}
	}
	if e.Law == Varying {
		slots = append(slices.Clip(slots), expr.Dual{Value: interval.Point(t)})
	}
	var args [2]expr.Dual
	for k, arg := range e.Args[:min(len(e.Args), len(args))] {
		args[k] = arg.Enclose(slots)
		args[k].Value = args[k].Value.Clamp(0, greatestArgument)
	}
	own := enclose(e, args[0], args[1], t)
	if e.Share == nil {
		return own
	}
	share := e.Share.Enclose(slots)
	share.Value = share.Value.Clamp(0, 1)
	return expr.Dual{
		Value: own.Value.Mul(share.Value),
		Slope: own.Slope.Mul(share.Value).Add(own.Value.Mul(share.Slope)),
	}
}

// Crisp returns the crisp values of the fuzzy inputs.
func (s *Solver) Crisp() []float64 { return fuzzy.Middles(s.binding.Numbers) }

// Steady returns the directions in which the inputs move a node at all times alike, or nil if the laws do not show
// that.
func (s *Solver) Steady(node int) []fuzzy.Direction {
	for _, e := range s.tree.Events {
		if !e.isSteady(s.scope) {
			return nil
		}
	}
	// In the long run a tested event moves as it does between tests; any other, as at time 1.
	directions := s.Node(node, 1).directions
	for i, direction := range s.Node(node, LongRun).directions {
		directions[i] |= direction
	}
	return directions
}
