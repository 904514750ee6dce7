package petri

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"ramify/solvers/delay"
	"ramify/solvers/expr"
)

// builder makes a net whose formulas name only its places.
type builder struct {
	Net
	scope *expr.Scope
}

// withPlaces names them P0, P1 and so on.
func withPlaces(tokens ...float64) *builder {
	b := &builder{}
	var names []string
	for i, count := range tokens {
		names = append(names, fmt.Sprint("P", i))
		b.Places = append(b.Places, Place{Name: names[i], Tokens: count})
	}
	b.scope = expr.NewScope(nil).With(names)
	return b
}

func (b *builder) number(text string) Number {
	f, err := b.scope.Formula(text)
	if err != nil {
		panic(err)
	}
	return Number{Formula: f, Reads: b.scope.Variables(f)}
}

// add makes a transition that is exponential at a rate, or immediate if that is empty.
func (b *builder) add(rate string, from, to []int) *Transition {
	t := Transition{Name: fmt.Sprint("t", len(b.Transitions)), Kind: delay.Immediate}
	if rate != "" {
		t.Kind = delay.Exponential
		t.Args = []Number{b.number(rate)}
	}
	for _, place := range from {
		t.Inputs = append(t.Inputs, Arc{Place: place})
	}
	for _, place := range to {
		t.Outputs = append(t.Outputs, Arc{Place: place})
	}
	b.Transitions = append(b.Transitions, t)
	return &b.Transitions[len(b.Transitions)-1]
}

func (b *builder) start() *State { return b.Start(b.scope.Slots()) }

func Example() {
	b := withPlaces(2, 0) // two machines that work, and those that wait for one parallel
	b.add("0.1 * P0", []int{0}, []int{1})
	b.add("1", []int{1}, []int{0})
	graph, _ := Generate(context.Background(), b.start(), 100)
	means, _, _, _ := graph.LongRun(context.Background(), []Measure{{Name: "down", Number: b.number("P0 == 0")}})
	fmt.Printf("%d markings, both down %.5f\n", graph.Markings, means.Measures[0])
	// Output: 3 markings, both down 0.01639
}

func TestLongRunsAgainstClosedForms(t *testing.T) {
	queue := withPlaces(0) // M/M/1/4 with a load of 1/2
	queue.Places[0].Capacity = 4
	queue.add("1", nil, []int{0})
	queue.add("2", []int{0}, nil)

	inhibited := withPlaces(0) // the same, by an inhibitor arc
	inhibited.add("1", nil, []int{0}).Inhibitors = []Arc{{Place: 0, Number: inhibited.number("4")}}
	inhibited.add("2", []int{0}, nil)

	choice := withPlaces(1, 0, 0) // a quarter of the cycles add a stay of 1/2 to one of 1
	choice.add("1", []int{0}, []int{1})
	choice.add("", []int{1}, []int{0}).Weight = choice.number("3")
	choice.add("", []int{1}, []int{2})
	choice.add("", []int{1}, nil).Priority = choice.number("-1")
	choice.add("2", []int{2}, []int{0})

	for name, c := range map[string]struct {
		net     *builder
		measure string
		want    float64
	}{
		"capacity":               {queue, "P0 == 4", 1.0 / 31},
		"inhibitor":              {inhibited, "P0", 26.0 / 31},
		"weights and priorities": {choice, "P2", 1.0 / 9},
	} {
		graph, err := Generate(t.Context(), c.net.start(), 100)
		if err != nil {
			t.Fatal(name, err)
		}
		means, _, _, err := graph.LongRun(t.Context(), []Measure{{Number: c.net.number(c.measure)}})
		if err != nil || !scalar.EqualWithinRel(means.Measures[0], c.want, 1e-13) {
			t.Errorf("%s gives %v, want %v; %v", name, means, c.want, err)
		}
	}
}

func TestTokensThatDecayAloneAreBinomial(t *testing.T) {
	b := withPlaces(5)
	b.add("P0", []int{0}, nil)
	graph, _ := Generate(t.Context(), b.start(), 100)
	means, _, err := graph.Transient(t.Context(), []Measure{
		{Number: b.number("P0 == 5")},
		{Number: b.number("P0")},
	}, []float64{0.3})
	if err != nil || math.Abs(means[0][0]-math.Exp(-1.5)) > 1e-13 || math.Abs(means[0][1]-5*math.Exp(-0.3)) > 1e-12 {
		t.Errorf("got %v, %v", means, err)
	}
}

func TestANetThatGrowsIsProvenUnbounded(t *testing.T) {
	b := withPlaces(1, 0, 0)
	b.add("1", []int{0}, []int{1})
	b.add("1", []int{1}, []int{0, 2})
	_, err := Explore(t.Context(), b.start(), 1000)
	if size, is := errors.AsType[*SizeError](err); !is || !slices.Equal(size.Growing, []int{2}) || len(size.Pump) != 2 {
		t.Errorf("got %v", err)
	}
}

const randomPlaces = 5

// randomNet keeps its number of tokens, and so is bounded.
func randomNet(random *rand.Rand) *builder {
	b := withPlaces(2, 1, 0, float64(random.IntN(3)), 0)
	for range 3 + random.IntN(4) {
		moved := 1 + random.IntN(2)
		b.add("1", random.Perm(randomPlaces)[:moved], random.Perm(randomPlaces)[:moved])
	}
	return b
}

// markingsOf finds them with none of the package's rules.
func markingsOf(net *Net) (markings map[[randomPlaces]float64]bool, dead int) {
	markings = map[[randomPlaces]float64]bool{}
	var visit func(m [randomPlaces]float64)
	visit = func(m [randomPlaces]float64) {
		if markings[m] {
			return
		}
		markings[m] = true
		enabled := 0
		for _, t := range net.Transitions {
			next := m
			for _, arc := range t.Inputs {
				next[arc.Place]--
			}
			if slices.Min(next[:]) < 0 {
				continue
			}
			for _, arc := range t.Outputs {
				next[arc.Place]++
			}
			enabled++
			visit(next)
		}
		if enabled == 0 {
			dead++
		}
	}
	var first [randomPlaces]float64
	for i, place := range net.Places {
		first[i] = place.Tokens
	}
	visit(first)
	return markings, dead
}

func TestMarkingsAndInvariantsAgainstAPlainSearch(t *testing.T) {
	for seed := range uint64(100) {
		b := randomNet(rand.New(rand.NewPCG(seed, 5)))
		markings, dead := markingsOf(&b.Net)
		reach, err := Explore(t.Context(), b.start(), 10_000)
		if err != nil || reach.Markings != len(markings) || reach.Dead != dead {
			t.Fatalf("seed %d: got %+v, want %d markings of which %d are dead; %v", seed, reach, len(markings), dead,
				err)
		}
		found, _ := FindInvariants(t.Context(), b.start())
		if !found.Complete || len(found.Places) == 0 {
			t.Errorf("seed %d: no invariant is found, though the tokens are kept", seed)
		}
		for _, invariant := range found.Places {
			sums := map[float64]bool{}
			for m := range markings {
				sum := 0.0
				for place, weight := range invariant {
					sum += float64(weight) * m[place]
				}
				sums[sum] = true
			}
			if len(sums) != 1 {
				t.Errorf("seed %d: the invariant %v takes the values %v", seed, invariant, sums)
			}
		}
	}
}
