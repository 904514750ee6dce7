package markov

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// sharedServer is two stiff queues that share a server. From so many waiting on, if that is positive, it is absorbed.
func sharedServer(random *rand.Rand, size, absorbedAt int) (*Chain, [][]float64) {
	c := &Chain{Initial: make([]float64, size*size)}
	c.Initial[0] = 1
	rewards := [][]float64{make([]float64, size*size), make([]float64, size*size)}
	arrival := 0.01 + 0.05*random.Float64()
	for state := range size * size {
		a, b := state/size, state%size
		rewards[0][state] = float64(a)
		if a+b >= 5 {
			rewards[1][state] = 1
		}
		for _, move := range []struct {
			isOpen bool
			to     int
			rate   float64
		}{
			{a+1 < size, state + size, arrival}, {b+1 < size, state + 1, 2 * arrival},
			{a > 0, state - size, 5}, {b > 0 && a == 0, state - 1, 1},
		} {
			if move.isOpen && (absorbedAt == 0 || a+b < absorbedAt) {
				c.Add(move.to, move.rate)
			}
		}
		c.EndState()
	}
	return c, rewards
}

func TestBoundedCurvesKeepTheirBoundOnValuesIntegralsAndStays(t *testing.T) {
	for seed := range uint64(9) {
		c, rewards := sharedServer(rand.New(rand.NewPCG(seed, 1)), 24, []int{0, 5, 2}[seed%3])
		q := Rewards{Of: rewards, Times: []float64{0, 3, 40, 900, 2500}, WithStays: true, Exactly: true}
		want, err := c.Earn(t.Context(), q)
		if err != nil {
			t.Fatal(err)
		}
		got, err := c.earnBounded(t.Context(), q, workLimit)
		if err != nil || !strings.Contains(got.Method, "quasi-steady") || got.Kept >= c.States() || got.Error > 2e-8 {
			t.Fatalf("seed %d: %v, %+v", seed, err, got)
		}
		hold := func(what string, got, want, share float64) {
			if !(math.Abs(got-want) <= share*want) {
				t.Errorf("seed %d: %s is %v, and exactly %v", seed, what, got, want)
			}
		}
		// The exact method has its rounding too.
		share := got.Error + 1e-11
		for i, sample := range got.Samples {
			for k := range rewards {
				hold("a value", sample.Value[k], want.Samples[i].Value[k], share)
				hold("an integral", sample.Integral[k], want.Samples[i].Integral[k], share)
			}
		}
		hold("the first stay", got.Stays[0], want.Stays[0], 2e-8)
		hold("the second stay", got.Stays[1], want.Stays[1], 2e-8)
	}
}

func TestARareRewardKeepsItsDigitsOverAHundredMillionSteps(t *testing.T) {
	c, rewards := sharedServer(rand.New(rand.NewPCG(1, 1)), 14, 13)
	for state := range rewards[1] {
		rewards[1][state] = 0
		if state/14+state%14 >= 13 {
			rewards[1][state] = 1
		}
	}
	q := Rewards{Of: rewards[1:], Times: []float64{2e7}, Exactly: true}
	want, _ := c.Earn(t.Context(), q)
	got, err := c.earnBounded(t.Context(), q, 1e8)
	if err != nil {
		t.Fatal(err)
	}
	if a, b := got.Samples[0].Value[0], want.Samples[0].Value[0]; !(math.Abs(a-b) <= got.Error*b) || got.Error > 1e-6 {
		t.Errorf("it is %v within %v, and by squaring %v", a, got.Error, b)
	}
}
