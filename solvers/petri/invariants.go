package petri

import (
	"context"
	"math/bits"
	"slices"
)

// Invariant gives a weight to each place, or a count to each transition.
type Invariant []int64

// Invariants holds the minimal semi-positive invariants of a net.
type Invariants struct {
	// Places are weighted sums of tokens that no firing changes, and Transitions
	// are firings that together change no place.
	Places, Transitions []Invariant
	// Complete is false if the search was cut short. Those found still hold.
	Complete bool
	// Irregular lists the transitions that have an update, or an arc whose weight
	// depends on the marking. They, and the places that these set, are in no invariant.
	Irregular []int
}

// A net may have exponentially many minimal invariants. These limits end the search within about a second.
const (
	// maxCandidates limits the combinations kept, and invariantWork the comparisons between them.
	maxCandidates = 3000
	invariantWork = 3e8
	// maxIncidences limits the entries of the incidence matrix, which is held whole.
	maxIncidences = 4_000_000
)

// FindInvariants solves y·C = 0 and C·x = 0 in non-negative integers, where C is the incidence matrix.
func FindInvariants(ctx context.Context, s *State) (Invariants, error) {
	net := s.Net
	places := len(net.Places)
	transitions := len(net.Transitions)
	if (places+transitions)*(places+transitions) > 4*maxIncidences {
		return Invariants{}, nil
	}
	byPlace := make([][]int64, places)
	byTransition := make([][]int64, transitions)
	for place := range byPlace {
		byPlace[place] = make([]int64, transitions)
	}
	var found Invariants
	var unsteady []int
	for i := range net.Transitions {
		t := &net.Transitions[i]
		before := len(unsteady)
		byTransition[i] = make([]int64, places)
		for sign, arcs := range map[int64][]Arc{-1: t.Inputs, 1: t.Outputs, 0: t.Updates} {
			for _, arc := range arcs {
				if sign == 0 || arc.Reads != nil {
					unsteady = append(unsteady, arc.Place)
					continue
				}
				byTransition[i][arc.Place] += sign * int64(s.count(t, arc))
				byPlace[arc.Place][i] = byTransition[i][arc.Place]
			}
		}
		if len(unsteady) > before {
			byTransition[i] = nil
			found.Irregular = append(found.Irregular, i)
		}
	}
	for _, place := range unsteady {
		byPlace[place] = nil
	}
	var first, second bool
	found.Places, first = farkas(ctx, byPlace)
	found.Transitions, second = farkas(ctx, byTransition)
	found.Complete = first && second
	return found, ctx.Err()
}

// candidate is a combination of rows: its weights, what it leaves in each
// column, and the set of rows in it.
type candidate struct {
	weights, rest []int64
	support       []uint64
}

// farkas returns the minimal non-negative combinations of rows that are 0 in
// every column, by cancelling one column at a time. Nil rows are left out.
func farkas(ctx context.Context, rows [][]int64) (found []Invariant, complete bool) {
	var all []candidate
	for i, row := range rows {
		if row != nil {
			c := candidate{make([]int64, len(rows)), row, make([]uint64, len(rows)/64+1)}
			c.weights[i] = 1
			c.support[i/64] = 1 << (i % 64)
			all = append(all, c)
		}
	}
	complete = true
	for work, column := 0, cheapestColumn(all); column >= 0; column = cheapestColumn(all) {
		next := slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return c.rest[column] != 0 })
		union := make([]uint64, len(rows)/64+1)
		for i, a := range all {
			for j := 0; j < len(all) && a.rest[column] > 0; j++ {
				if all[j].rest[column] >= 0 {
					continue
				}
				work += len(all)
				if work > invariantWork || len(next) >= maxCandidates || ctx.Err() != nil {
					complete = false
					break
				}
				for k := range union {
					union[k] = a.support[k] | all[j].support[k]
				}
				if minimal(all, i, j, union) {
					c, fits := combined(a, all[j], column)
					c.support = slices.Clone(union)
					complete = complete && fits
					if fits {
						next = append(next, c)
					}
				}
			}
		}
		all = next
	}
	for _, c := range all {
		found = append(found, c.weights)
	}
	slices.SortFunc(found, func(a, b Invariant) int { return slices.Compare(b, a) })
	return found, complete
}

// cheapestColumn returns the one whose cancelling adds the fewest candidates, or -1.
func cheapestColumn(all []candidate) int {
	if len(all) == 0 {
		return -1
	}
	signs := make([][2]int, len(all[0].rest))
	for _, c := range all {
		for column, x := range c.rest {
			if x != 0 {
				signs[column][uint64(x)>>63]++
			}
		}
	}
	best, least := -1, 0
	for column, n := range signs {
		if cost := n[0]*n[1] - n[0] - n[1]; n[0]+n[1] > 0 && (best < 0 || cost < least) {
			best = column
			least = cost
		}
	}
	return best
}

// minimal reports whether no third candidate lies within the union of two.
func minimal(all []candidate, i, j int, union []uint64) bool {
	for k, c := range all {
		outside := 0
		for w := 0; w < len(union) && outside == 0; w++ {
			outside = bits.OnesCount64(c.support[w] &^ union[w])
		}
		if outside == 0 && k != i && k != j {
			return false
		}
	}
	return true
}

// combined returns the least whole combination of two candidates that is 0 in a column, and whether
// its numbers are small enough to combine again.
func combined(a, b candidate, column int) (c candidate, fits bool) {
	var divisor int64
	fits = true
	mix := func(x, y []int64) []int64 {
		sum := make([]int64, len(x))
		for i := range x {
			sum[i] = x[i]*-b.rest[column] + y[i]*a.rest[column]
			for rest := max(sum[i], -sum[i]); rest != 0; {
				divisor, rest = rest, divisor%rest
			}
		}
		return sum
	}
	c.weights = mix(a.weights, b.weights)
	c.rest = mix(a.rest, b.rest)
	for _, values := range [][]int64{c.weights, c.rest} {
		for i := range values {
			values[i] /= divisor
			fits = fits && max(values[i], -values[i]) <= MostTokens
		}
	}
	return c, fits
}
