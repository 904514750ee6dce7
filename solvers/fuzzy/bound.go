package fuzzy

import (
	"container/heap"
	"math"
	"slices"

	"ramify/solvers/interval"
)

const (
	firstBoxBudget = 4000
	laterBoxBudget = 100
)

// region is a part of the box that may still hold the maximum.
type region struct {
	box   []interval.Interval
	bound float64
	split int
}

type regions []region

func (q regions) Len() int           { return len(q) }
func (q regions) Less(i, j int) bool { return q[i].bound > q[j].bound }
func (q regions) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *regions) Push(r any)        { *q = append(*q, r.(region)) }
func (q *regions) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// branchAndBound splits the most promising region until none can beat the best
// point by more than Tolerance, or budget splits are spent. It returns a proven
// upper bound on the maximum.
func (s *search) branchAndBound(budget int) (bound float64, proven bool) {
	slopes := make([]interval.Interval, len(s.box))
	queue := regions{s.examine(slices.Clone(s.box), slopes)}
	// An extreme of exactly 0 has no relative neighbourhood.
	floor := 1e-15 * math.Abs(s.best)
	for ; s.err == nil; budget-- {
		top := heap.Pop(&queue).(region)
		if top.bound <= s.best+max(Tolerance*math.Abs(s.best), floor) {
			return top.bound, true
		}
		if budget == 0 {
			return top.bound, false
		}
		lower := top.box
		upper := slices.Clone(top.box)
		middle := lower[top.split].Middle()
		lower[top.split].High = middle
		upper[top.split].Low = middle
		heap.Push(&queue, s.examine(lower, slopes))
		heap.Push(&queue, s.examine(upper, slopes))
	}
	return s.best, true
}

// examine shrinks a box to its best face wherever the slope keeps one sign, and
// bounds the function on it by the lesser of the enclosure and the mean value
// form f(c) + Σ |∂f/∂xᵢ|·rᵢ, which tightens quadratically around an inner extreme.
func (s *search) examine(box, slopes []interval.Interval) region {
	var enclosure interval.Interval
	for shrunk := true; shrunk; {
		shrunk = false
		enclosure = s.objective.Enclose(box, slopes).Scale(s.sign)
		for _, i := range s.open {
			if d := DirectionOf(slopes[i]); d != Either && box[i].Width() > 0 {
				box[i] = interval.Point(toward(box[i], d, End(s.sign)))
				shrunk = true
			}
		}
	}
	r := region{box: box, bound: s.try(centre(box))}
	atCentre, heaviest := r.bound, -1.0
	for _, i := range s.open {
		if box[i].Width() == 0 {
			continue
		}
		reach := slopes[i].Magnitude() * box[i].Width() / 2
		r.bound += reach
		// Across a jump the slope says nothing; split the widest such side.
		weight := min(reach, 1e300*(box[i].Width()/s.box[i].Width()))
		if weight > heaviest {
			heaviest = weight
			r.split = i
		}
	}
	r.bound = max(atCentre, min(r.bound, enclosure.High))
	return r
}
