package network

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// holds evaluates a term. A mesh is followed through its decisions.
func holds(t *testing.T, term *Term, failed func(int) bool, swept map[*Network][]Level) bool {
	if term.Input != NoInput {
		return failed(term.Input)
	}
	if term.Mesh == nil {
		count := 0
		for _, part := range term.Terms {
			if holds(t, part, failed, swept) {
				count++
			}
		}
		return count >= term.K
	}
	if swept[term.Mesh] == nil {
		levels, err := term.Mesh.Sweep(t.Context(), math.MaxInt)
		if err != nil {
			t.Fatal(err)
		}
		swept[term.Mesh] = levels
	}
	var at Outcome
	for _, level := range swept[term.Mesh] {
		decision := level.Decisions[at]
		at = decision[0]
		if level.Input != NoInput && failed(term.Terms[level.Input].Input) {
			at = decision[1]
		}
		if at < 0 {
			break
		}
	}
	return at == Fails
}

// byDefinition repeats the rule for a vertex until nothing changes.
func byDefinition(n *Network, failed func(int) bool) bool {
	reached := map[int]bool{Source: true}
	for range n.Vertices {
		for v, vertex := range n.Vertices {
			votes := 0
			for _, from := range vertex.From {
				if reached[from] {
					votes++
				}
			}
			reached[v] = reached[v] || votes >= vertex.K && (vertex.Input == NoInput || !failed(vertex.Input))
		}
	}
	return !reached[n.Target]
}

func randomNetwork(random *rand.Rand) (n *Network, inputs int) {
	size := 3 + random.IntN(9)
	n = &Network{Vertices: make([]Vertex, size), Target: 1 + random.IntN(size-1)}
	for v := range n.Vertices {
		n.Vertices[v] = Vertex{Input: NoInput, K: 1}
		if kind := random.IntN(6); v != Source && kind == 0 {
			n.Vertices[v].K = 2 + random.IntN(4)/3
		} else if v != Source && kind > 1 {
			n.Vertices[v].Input = inputs
			inputs++
		}
	}
	for range size + random.IntN(2*size) {
		from, to := random.IntN(size), random.IntN(size)
		if from == Source && to == n.Target {
			continue
		}
		n.Vertices[to].From = append(n.Vertices[to].From, from)
		if random.IntN(2) == 0 {
			n.Vertices[from].From = append(n.Vertices[from].From, to)
		}
	}
	return n, inputs
}

func TestFormulasAndSweepsAgreeWithTheDefinition(t *testing.T) {
	meshes := 0
	for seed := range uint64(4000) {
		n, inputs := randomNetwork(rand.New(rand.NewPCG(seed, 1)))
		unrolled, withMeshes := n.Formula(math.MaxInt), n.Formula(0)
		swept := map[*Network][]Level{}
		for failures := range 1 << inputs {
			failed := func(input int) bool { return failures>>input&1 == 1 }
			want := byDefinition(n, failed)
			got := [...]bool{n.Lost(failed), holds(t, unrolled, failed, swept), holds(t, withMeshes, failed, swept)}
			if got != [...]bool{want, want, want} {
				t.Fatalf("seed %d, failures %b: lost is %v, and should be %v in %v", seed, failures, got, want, n)
			}
		}
		meshes += len(swept)
	}
	if meshes < 500 {
		t.Errorf("only %d meshes were tried", meshes)
	}
}

// grid has blocks with two-way links. The source leads to the first column, and the last to the target.
func grid(size int) *Network {
	n := &Network{Vertices: make([]Vertex, size*size+2), Target: size*size + 1}
	link := func(from, to int) { n.Vertices[to].From = append(n.Vertices[to].From, from) }
	for v := range n.Vertices {
		n.Vertices[v] = Vertex{Input: v - 1, K: 1}
	}
	n.Vertices[n.Target].Input = NoInput
	for row := range size {
		link(Source, 1+row*size)
		link((row+1)*size, n.Target)
		for column := range size {
			v := 1 + row*size + column
			if column > 0 {
				link(v, v-1)
				link(v-1, v)
			}
			if row > 0 {
				link(v, v-size)
				link(v-size, v)
			}
		}
	}
	return n
}

// The numbers of sets of sites that cross a square lattice are those of Ziff (1992), and A069343 in the OEIS.
func TestCrossingsOfASquareLattice(t *testing.T) {
	for size, want := range map[int]float64{2: 7, 3: 197, 4: 22193, 5: 10056959} {
		levels, err := grid(size).inSweepOrder().Sweep(t.Context(), math.MaxInt)
		if err != nil {
			t.Fatal(err)
		}
		crossing := 0.0
		weights := map[Outcome]float64{0: math.Exp2(float64(size * size))}
		for _, level := range levels {
			next := map[Outcome]float64{}
			for at, decision := range level.Decisions {
				next[decision[0]] += weights[Outcome(at)] / 2
				next[decision[1]] += weights[Outcome(at)] / 2
			}
			crossing += next[Reaches]
			weights = next
		}
		if crossing != want {
			t.Errorf("%v sets cross a grid of %d, and %v should", crossing, size, want)
		}
	}
}

func TestASweepStopsAtItsLimitAndWhenCancelled(t *testing.T) {
	if _, err := grid(8).inSweepOrder().Sweep(t.Context(), 1000); !errors.Is(err, ErrTooWide) {
		t.Error(err)
	}
	if _, err := grid(40).inSweepOrder().Sweep(t.Context(), math.MaxInt); !errors.Is(err, ErrTooWide) {
		t.Error(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := grid(8).inSweepOrder().Sweep(ctx, math.MaxInt); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func BenchmarkSweepOfAGrid(b *testing.B) {
	for b.Loop() {
		levels, err := grid(10).Formula(2000).Mesh.Sweep(b.Context(), math.MaxInt)
		decisions := 0
		for _, level := range levels {
			decisions += len(level.Decisions)
		}
		b.ReportMetric(float64(decisions), "decisions")
		if err != nil {
			b.Fatal(err)
		}
	}
}

func ExampleNetwork_Formula() {
	// Blocks 0 and 1 are in parallel, and block 2 is in series with them.
	n := &Network{Target: 3, Vertices: []Vertex{
		{Input: NoInput, K: 1},
		{Input: 0, K: 1, From: []int{Source}},
		{Input: 1, K: 1, From: []int{Source}},
		{Input: 2, K: 1, From: []int{1, 2}},
	}}
	lost := n.Formula(0)
	fmt.Printf("%d of: %d of %d blocks, and block %d\n", lost.K, lost.Terms[0].K, len(lost.Terms[0].Terms),
		lost.Terms[1].Input)
	// Output: 1 of: 2 of 2 blocks, and block 2
}
