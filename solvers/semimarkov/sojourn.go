package semimarkov

import (
	"errors"
	"math"
	"slices"
	"sort"

	"ramify/solvers/delay"
)

// Tolerance is the relative error to which the outcome of a race is integrated.
const Tolerance = 1e-11

// sojourn is a race of delays that start together, as on entering a state. Its
// functions of the time s since then are, for each delay, the density of its
// winning at s; and last, the probability that none has won yet. Or it is a
// cycle, which has its parts between those.
type sojourn struct {
	delays           []delay.Delay
	cycle            *Cycle
	exits, functions int
	// memoryless is set if all delays are exponential, and rate is then their sum.
	memoryless bool
	rate       float64
	// fixed lists the ways to leave at a fixed time, of which deadline is the least.
	fixed    []Fixed
	deadline float64
	breaks   []float64

	// pieces cover the times that matter, and resolve every function.
	pieces []piece
	// chances holds each delay's chance of winning, and mean is the time taken.
	chances []float64
	mean    float64

	blocks map[[3]float64][]block
}

type piece struct {
	from, to float64
	// values holds the functions at each node, one node after another.
	values []float64
}

var errRace = errors.New("the race between its delays cannot be integrated accurately; " +
	"make the most extreme of them less so")

func newSojourn(delays []delay.Delay) (*sojourn, error) {
	s := &sojourn{
		delays:     delays,
		memoryless: true,
		deadline:   math.Inf(1),
		exits:      len(delays),
		functions:  len(delays) + 1,
		blocks:     map[[3]float64][]block{},
	}
	end := math.Inf(1)
	marks := []float64{0}
	for _, d := range delays {
		switch d.Kind {
		case delay.Exponential:
			s.rate += d.Args[0]
			continue
		case delay.Deterministic:
			s.deadline = min(s.deadline, d.Args[0])
		}
		own := d.Landmarks()
		s.memoryless = false
		s.breaks = append(s.breaks, d.Breaks()...)
		end = min(end, own[len(own)-1])
		marks = append(marks, own...)
	}
	if s.rate > 0 {
		own := (&delay.Delay{Kind: delay.Exponential, Args: []float64{s.rate}}).Landmarks()
		end = min(end, own[len(own)-1])
		marks = append(marks, own...)
	}
	if math.IsInf(end, 1) {
		s.pieces = []piece{{from: 0, to: end}}
		s.chances = make([]float64, len(delays))
		s.mean = end
		return s, nil
	}
	s.shareDeadline()
	tidy := func(times []float64) []float64 {
		slices.Sort(times)
		return slices.DeleteFunc(slices.Compact(times), func(t float64) bool { return t > end })
	}
	s.breaks = tidy(s.breaks)
	if err := s.resolve(tidy(marks)); err != nil {
		return nil, err
	}
	var all float64
	for _, chance := range s.chances {
		all += chance
	}
	if !(math.Abs(all-1) < 10*Tolerance) {
		return nil, errRace
	}
	return s, nil
}

// shareDeadline splits a tie evenly.
func (s *sojourn) shareDeadline() {
	var tied []int
	left := 1.0
	for i, d := range s.delays {
		if d.Kind != delay.Deterministic {
			left *= d.Survival(min(s.deadline, math.MaxFloat64))
		} else if d.Args[0] <= s.deadline*(1+sameTime) {
			tied = append(tied, i)
		}
	}
	for _, i := range tied {
		if left > 0 {
			s.fixed = append(s.fixed, Fixed{i, s.deadline, left / float64(len(tied))})
		}
	}
}

func (s *sojourn) survival(t float64) float64 {
	left := 1.0
	for i := range s.delays {
		left *= s.delays[i].Survival(t)
	}
	return left
}

// evaluate returns the functions at the nodes of a span.
func (s *sojourn) evaluate(from, to float64, values []float64) []float64 {
	n := s.functions - 1
	values = slices.Grow(values[:0], points*(n+1))[:points*(n+1)]
	for i, node := range fine.nodes {
		t := from + node*(to-from)
		row := values[i*(n+1):][:n+1]
		if s.cycle != nil {
			s.cycle.At(t, row)
			continue
		}
		row[n] = 1
		for k := range s.delays {
			d := &s.delays[k]
			if d.Kind == delay.Exponential {
				row[k] = d.Args[0] * row[n]
				continue
			}
			left := d.Survival(t)
			row[k] = d.Density(t) * row[n]
			for earlier := range k {
				row[earlier] *= left
			}
			row[n] *= left
		}
		for k, decay := 0, math.Exp(-s.rate*t); k <= n; k++ {
			row[k] *= decay
		}
	}
	return values
}

// measure returns the integral of one function over a piece, and a bound on
// what a polynomial through its nodes misses.
func (p *piece) measure(function int) (integral, missed float64) {
	var last, before float64
	for i, weight := range fine.weights {
		y := weight * p.values[i*len(p.values)/points+function] * (p.to - p.from)
		integral += y
		last += y * basis[i][points-1]
		before += y * basis[i][points-2]
	}
	return integral, math.Abs(last) + math.Abs(before)
}

// resolve halves pieces until each function is resolved to a share of its own
// integral, so that the least likely winner is as accurate as the likeliest.
func (s *sojourn) resolve(marks []float64) error {
	n := s.functions - 1
	cut := func(from, to float64) piece { return piece{from, to, s.evaluate(from, to, nil)} }
	for i := 1; i < len(marks); i++ {
		s.pieces = append(s.pieces, cut(marks[i-1], marks[i]))
	}
	totals := make([]float64, n+1)
	for split := true; split; {
		clear(totals)
		for _, p := range s.pieces {
			for f := range totals {
				integral, _ := p.measure(f)
				totals[f] += integral
			}
		}
		var finer []piece
		for _, p := range s.pieces {
			rough := false
			for f, total := range totals {
				_, missed := p.measure(f)
				rough = rough || missed > s.fineness()*total+1e-300
			}
			middle := (p.from + p.to) / 2
			if p.to > 16*p.from {
				middle = max(math.Sqrt(p.from)*math.Sqrt(p.to), p.to/4*(1-min(p.from/1e-300, 1)))
			}
			if rough && p.to-p.from > narrowestPiece*p.to {
				finer = append(finer, cut(p.from, middle), cut(middle, p.to))
			} else {
				finer = append(finer, p)
			}
		}
		split = len(finer) > len(s.pieces)
		s.pieces = finer
		if len(finer) > maxPieces {
			return errRace
		}
	}
	s.trim(totals)
	s.chances = totals[:s.exits]
	s.mean = totals[n]
	for _, exit := range s.fixed {
		s.chances[exit.Exit] += exit.Chance
	}
	return nil
}

// trim drops the last pieces, as far as they add nothing to any function.
func (s *sojourn) trim(totals []float64) {
	for ; len(s.pieces) > 1; s.pieces = s.pieces[:len(s.pieces)-1] {
		for f, total := range totals {
			if integral, _ := s.pieces[len(s.pieces)-1].measure(f); integral > negligibleShare/10*total {
				return
			}
		}
	}
}

// reach is the time after which the state has been left, for all that matters.
func (s *sojourn) reach() float64 {
	reach := 0.0
	if len(s.pieces) > 0 {
		reach = s.pieces[len(s.pieces)-1].to
	}
	for _, exit := range s.fixed {
		reach = max(reach, exit.Time)
	}
	return reach
}

// each visits the nodes of a rule that integrates any of the functions times a
// polynomial over a span.
func (s *sojourn) each(from, to float64, visit func(t, weight float64, values []float64)) {
	var room []float64
	n := s.functions
	for _, p := range s.pieces[sort.Search(len(s.pieces), func(i int) bool { return s.pieces[i].to > from }):] {
		a := max(p.from, from)
		b := min(p.to, to)
		values := p.values
		if a >= b {
			return
		}
		if a != p.from || b != p.to {
			room = s.evaluate(a, b, room)
			values = room
		}
		for i, node := range fine.nodes {
			visit(a+node*(b-a), fine.weights[i]*(b-a), values[i*n:][:n])
		}
	}
}

// transfer returns, for each delay, the map from the rate of entering in one
// panel to the rate of leaving by that delay in another, which begins gap after
// the first ends. For a panel and itself the gap is minus its length.
func (s *sojourn) transfer(gap, source, target float64) []block {
	key := [3]float64{coarsened(gap), coarsened(source), coarsened(target)}
	if blocks, known := s.blocks[key]; known {
		return blocks
	}
	blocks := make([]block, s.exits)
	add := func(t float64, weights []float64) {
		shift := overlap(t-gap, source, target)
		for k, weight := range weights {
			blocks[k].addScaled(weight, &shift)
		}
	}
	for _, exit := range s.fixed {
		if exit.Time > gap && exit.Time < gap+source+target {
			shift := overlap(exit.Time-gap, source, target)
			blocks[exit.Exit].addScaled(exit.Chance, &shift)
		}
	}
	// Between these ends the overlap is a polynomial in the time stayed, so the
	// densities count only through their moments.
	ends := [4]float64{gap, gap + min(source, target), gap + max(source, target), gap + source + target}
	moments := make([][points]float64, len(blocks))
	weights := make([]float64, len(blocks))
	for i := 0; i < 3 && s.continuous(); i++ {
		from := max(ends[i], 0)
		to := min(ends[i+1], s.reach())
		if from >= to {
			continue
		}
		clear(moments)
		s.each(from, to, func(t, weight float64, values []float64) {
			var p [points]float64
			legendre(p[:], (t-from)/(to-from))
			for k := range moments {
				for m, y := 0, weight*values[k]; m < points; m++ {
					moments[k][m] += y * p[m]
				}
			}
		})
		for node, x := range fine.nodes {
			clear(weights)
			for k := range weights {
				for m, moment := range &moments[k] {
					weights[k] += moment * float64(2*m+1) * basis[node][m] * fine.weights[node]
				}
			}
			add(from+x*(to-from), weights)
		}
	}
	if len(s.blocks) > maxCachedBlocks {
		clear(s.blocks)
	}
	s.blocks[key] = blocks
	return blocks
}

// coarsened drops the last bits of a length. Those of two panels that are alike on paper differ there, as each is the
// difference of two late times.
func coarsened(length float64) float64 {
	const dropped = 1<<16 - 1
	return math.Float64frombits((math.Float64bits(length) + dropped/2) &^ dropped)
}

func (s *sojourn) continuous() bool {
	return s.cycle != nil && s.cycle.Continuous || slices.ContainsFunc(s.delays, func(d delay.Delay) bool {
		return d.Kind != delay.Deterministic
	})
}

// overlap projects a series on a source panel onto a target panel, when the
// source has been moved so that its end lies the given time into the target.
func overlap(end, source, target float64) (b block) {
	from := max(0, end-source)
	to := min(target, end)
	var p, q series
	for i := 0; i < order && from < to; i++ {
		y := from + coarse.nodes[i]*(to-from)
		legendre(p[:], y/target)
		legendre(q[:], 1-(end-y)/source)
		for m, weight := 0, coarse.weights[i]*(to-from)/target; m < order; m++ {
			b[m].addScaled(float64(2*m+1)*weight*p[m], &q)
		}
	}
	return b
}

const (
	// A piece narrower than this share of its end is not halved, as its nodes would hardly differ.
	narrowestPiece = 1e-7
	// A race that needs more pieces has a density that no halving resolves.
	maxPieces = 2000
)
