package dynamic

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"ramify/internal/progress"
)

// backwardStep takes values by state one step back: v′(s) = Σ P(s, s′)·v(s′). It averages over one source at a
// time, so states that agree on what follows share their work.
type backwardStep struct {
	// The values are those of the states, and then one for each sum.
	sums []sum
	// results holds the value that each state takes over.
	results []int32
	weights [][2]float64
}

// sum is a weighted sum of two earlier values.
type sum struct{ left, right, weights int32 }

// sumIndex finds equal sums. It is a hash table with chains, whose entries are places in a list of sums plus one.
type sumIndex struct {
	heads, earlier []int32
	shift          int
}

func newSumIndex(size int) *sumIndex {
	width := bits.Len(uint(size))
	return &sumIndex{heads: make([]int32, 1<<width), shift: 64 - width}
}

// place returns that of a sum in the list, to which it is added if it is new.
func (x *sumIndex) place(sums *[]sum, s sum) int32 {
	const golden = 0x9e3779b97f4a7c15 // Fibonacci hashing: 2⁶⁴ over the golden ratio.
	hash := (uint64(s.left)<<32 | uint64(s.right)) * golden
	head := &x.heads[(hash+uint64(s.weights))*golden>>x.shift]
	for entry := *head; entry > 0; entry = x.earlier[entry-1] {
		if (*sums)[entry-1] == s {
			return entry - 1
		}
	}
	*sums = append(*sums, s)
	x.earlier = append(x.earlier, *head)
	*head = int32(len(*sums))
	return *head - 1
}

func (c *sampledChain) newBackwardStep(jointOf, targets []int32) *backwardStep {
	b := &backwardStep{}
	states := int32(len(jointOf))
	// Weights are by source, state and term.
	first := make([][]int32, len(c.sources))
	for i, source := range c.sources {
		for _, chances := range source.chances {
			first[i] = append(first[i], int32(len(b.weights)))
			for k := 1; k < len(chances); k++ {
				// The first sum weighs both its terms. Each later one adds a term to the sum so far.
				soFar := 1.0
				if k == 1 {
					soFar = chances[0]
				}
				b.weights = append(b.weights, [2]float64{soFar, chances[k]})
			}
		}
	}
	known := newSumIndex(len(targets) / 4)
	var level []int32
	for _, number := range jointOf {
		joint := &c.sourceStates[number]
		level = append(level[:0], targets[:len(joint.next)]...)
		targets = targets[len(joint.next):]
		for i, source := range slices.Backward(c.sources) {
			width := len(source.chances[joint.states[i]])
			for k := range len(level) / width {
				value := level[k*width]
				for term := 1; term < width; term++ {
					s := sum{value, level[k*width+term], first[i][joint.states[i]] + int32(term-1)}
					value = states + known.place(&b.sums, s)
				}
				level[k] = value
			}
			level = level[:len(level)/width]
		}
		b.results = append(b.results, level[0])
	}
	return b
}

func (b *backwardStep) step(values, room []float64) {
	out := values[len(b.results):][:len(b.sums)]
	for i, s := range b.sums {
		weights := &b.weights[s.weights]
		out[i] = weights[0]*values[s.left] + weights[1]*values[s.right]
	}
	for state, result := range b.results {
		room[state] = values[result]
	}
	copy(values, room[:len(b.results)])
}

// Whether the counters have been forgotten is looked at after so many samples, as that costs about one.
const samplesPerLook = 8

// series returns the probability of one outcome at samples 0 to n. It works
// backward: ahead holds, for each state, the chance of the outcome so many steps
// on. Counters forget, so that soon depends on the source state alone, to rounding; and
// from then on only the far smaller chain of the source states is followed.
func (c *sampledChain) series(ctx context.Context, b *backwardStep, wanted outcome, n int) ([]float64, error) {
	series := make([]float64, 1, n+1)
	ahead := make([]float64, len(b.results)+len(b.sums))
	room := make([]float64, len(b.results))
	for state, own := range c.outcomes {
		if own == wanted {
			ahead[state] = 1
		}
	}
	for sample := 1; sample <= n; sample++ {
		b.step(ahead, room)
		var total float64
		for state, p := range c.initial {
			total += p * ahead[state]
		}
		series = append(series, total)
		if sample%samplesPerLook != 0 {
			continue
		}
		progress.Report(ctx, float64(sample)/float64(n))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if len(b.results) < len(c.outcomes) {
			continue
		}
		if shared := c.bySourceState(ahead); shared != nil {
			var jointOf, targets []int32
			for i, s := range c.sourceStates {
				jointOf = append(jointOf, int32(i))
				targets = append(targets, s.next...)
			}
			b = c.newBackwardStep(jointOf, targets)
			ahead = append(shared, make([]float64, len(b.sums))...)
		}
	}
	return series, nil
}

// bySourceState returns the value that all states of each source state share, or nil if they do not.
func (c *sampledChain) bySourceState(values []float64) []float64 {
	shared := slices.Repeat([]float64{-1}, len(c.sourceStates))
	for state, joint := range c.sourceStateOf {
		if shared[joint] < 0 {
			shared[joint] = values[state]
		} else if math.Abs(values[state]-shared[joint]) > 4e-15*shared[joint]+1e-300 {
			return nil
		}
	}
	return shared
}
