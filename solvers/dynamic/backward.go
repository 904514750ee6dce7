package dynamic

import (
	"context"
	"math"
	"slices"

	"ramify/internal/progress"
)

// circuit takes values by state one step back. It averages over one source at a
// time, so states that agree on what follows share their work.
type circuit struct {
	// The values are those of the states, and then one for each sum.
	sums []sum
	// results holds the value that each state takes over.
	results []int32
	weights [][2]float64
}

// sum is a weighted sum of two earlier values.
type sum struct{ left, right, weights int32 }

func (c *sampled) circuit(settingOf, targets []int32) *circuit {
	b := &circuit{}
	states := int32(len(settingOf))
	// Weights are by source, state and term.
	first := make([][]int32, len(c.sources))
	for i, source := range c.sources {
		for _, chances := range source.chances {
			first[i] = append(first[i], int32(len(b.weights)))
			for k := 1; k < len(chances); k++ {
				b.weights = append(b.weights, [2]float64{
					map[bool]float64{true: chances[0], false: 1}[k == 1],
					chances[k],
				})
			}
		}
	}
	known := make(map[sum]int32, 4*len(settingOf))
	var level []int32
	for _, number := range settingOf {
		setting := &c.settings[number]
		level = append(level[:0], targets[:len(setting.next)]...)
		targets = targets[len(setting.next):]
		for i, source := range slices.Backward(c.sources) {
			width := len(source.chances[setting.states[i]])
			for k := range len(level) / width {
				value := level[k*width]
				for term := 1; term < width; term++ {
					s := sum{value, level[k*width+term], first[i][setting.states[i]] + int32(term-1)}
					value = known[s]
					if value == 0 {
						value = states + int32(len(b.sums))
						b.sums = append(b.sums, s)
						known[s] = value
					}
				}
				level[k] = value
			}
			level = level[:len(level)/width]
		}
		b.results = append(b.results, level[0])
	}
	return b
}

func (b *circuit) step(values, room []float64) {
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

// series returns the probability of one outcome at samples 0 to n. It works
// backward: ahead holds, for each state, the chance of the outcome so many steps
// on. Counters forget, so that soon depends on the setting alone, to rounding; and
// from then on only the far smaller chain of the settings is followed.
func (c *sampled) series(ctx context.Context, b *circuit, wanted outcome, n int) ([]float64, error) {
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
		if sample%8 != 0 {
			continue
		}
		progress.Report(ctx, float64(sample)/float64(n))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if len(b.results) < len(c.outcomes) {
			continue
		}
		if bySetting := c.bySetting(ahead); bySetting != nil {
			var settingOf, targets []int32
			for i, s := range c.settings {
				settingOf = append(settingOf, int32(i))
				targets = append(targets, s.next...)
			}
			b = c.circuit(settingOf, targets)
			ahead = append(bySetting, make([]float64, len(b.sums))...)
		}
	}
	return series, nil
}

// bySetting returns the value that all states of each setting share, or nil if they do not.
func (c *sampled) bySetting(values []float64) []float64 {
	shared := slices.Repeat([]float64{-1}, len(c.settings))
	for state, setting := range c.settingOf {
		if shared[setting] < 0 {
			shared[setting] = values[state]
		} else if math.Abs(values[state]-shared[setting]) > 4e-15*shared[setting]+1e-300 {
			return nil
		}
	}
	return shared
}
