package analysis

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/faulttree"
)

// gridOf has blocks with two-way links. In leads to the first column, and the last leads to out.
func gridOf(size int, law projects.Value) *projects.Project {
	m := projects.Model{ID: "grid", Kind: projects.BlockDiagram}
	name := func(row, column int) string { return fmt.Sprintf("B%d_%d", row, column) }
	for row := range size {
		m.Links = append(m.Links, element.Connection{From: element.In, To: name(row, 0)},
			element.Connection{From: name(row, size-1), To: element.Out})
		for column := range size {
			own := name(row, column)
			m.Blocks = append(m.Blocks, projects.Event{ID: own, Law: law})
			if row > 0 {
				m.Links = append(m.Links, element.Connection{From: name(row-1, column), To: own, Both: true})
			}
			if column > 0 {
				m.Links = append(m.Links, element.Connection{From: name(row, column-1), To: own, Both: true})
			}
		}
	}
	p := projects.New()
	p.Models = []projects.Model{m}
	return p
}

// diagramOf reads blocks as treeOf does events, "B = A" for a repeat, "N = 2" for a node, and then links such
// as "in>A>N" and "A<>B".
func diagramOf(links string, nodes ...string) projects.Model {
	m := projects.Model{ID: "m", Kind: projects.BlockDiagram}
	for _, text := range nodes {
		switch id, rest, _ := strings.Cut(text, " = "); {
		case strings.Contains(rest, "(") || rest == "unknown":
			m.Blocks = append(m.Blocks, projects.Event{ID: id, Law: projects.Value(rest)})
		case rest[0] <= '9':
			m.Nodes = append(m.Nodes, element.Junction{ID: id, K: projects.Value(rest)})
		default:
			m.Blocks = append(m.Blocks, projects.Event{ID: id, Same: rest})
		}
	}
	for way := range strings.FieldsSeq(links) {
		ids := strings.Split(way, ">")
		for i := 1; i < len(ids); i++ {
			from, both := strings.CutSuffix(ids[i-1], "<")
			m.Links = append(m.Links, element.Connection{From: from, To: strings.TrimSuffix(ids[i], "<"), Both: both})
		}
	}
	return m
}

const bridgeLinks = "in>A>L>C>out in>B>R>D>out L<>E<>R"

func bridgeOf(laws ...string) projects.Model {
	nodes := []string{"L = 1", "R = 1"}
	for i, id := range strings.Fields("A B C D E") {
		nodes = append(nodes, id+" = "+laws[i%len(laws)])
	}
	return diagramOf(bridgeLinks, nodes...)
}

// bridgeFails is the probability that one of equal blocks does.
func bridgeFails(q float64) float64 { return q * q * (2 + q*(2+q*(-5+2*q))) }

// isReached follows the definition, given which blocks have failed.
func isReached(m *projects.Model, failed map[string]bool) bool {
	reached := map[string]bool{element.In: true}
	for range len(m.Blocks) + len(m.Nodes) + 1 {
		votes := map[string]int{}
		for _, link := range m.Links {
			if reached[link.From] {
				votes[link.To]++
			}
			if link.Both && reached[link.To] {
				votes[link.From]++
			}
		}
		for _, block := range m.Blocks {
			reached[block.ID] = votes[block.ID] > 0 && !failed[cmp.Or(block.Same, block.ID)]
		}
		for _, node := range m.Nodes {
			reached[node.ID] = votes[node.ID] >= int(node.K[0]-'0')
		}
		reached[element.Out] = votes[element.Out] > 0
	}
	return reached[element.Out]
}

// randomMesh is a grid with some links one-way or missing, a repeated block, and a vote at its end.
func randomMesh(random *rand.Rand, size int) *projects.Project {
	p := gridOf(size, "")
	m := &p.Models[0]
	m.ID = "m"
	for i := range m.Blocks {
		m.Blocks[i].Law = projects.Call("probability", fmt.Sprint(0.05*float64(1+i)))
		if i >= 10 || i == len(m.Blocks)-2 {
			m.Blocks[i] = projects.Event{ID: m.Blocks[i].ID, Same: m.Blocks[random.IntN(2)].ID}
		}
	}
	m.Nodes = []element.Junction{{ID: "Vote", K: projects.Number(float64(1 + random.IntN(2)))}}
	m.Links = slices.DeleteFunc(m.Links, func(link element.Connection) bool {
		return link.From[1] != link.To[1] && link.Both && random.IntN(8) == 0
	})
	for i, link := range m.Links {
		m.Links[i].Both = link.Both && random.IntN(8) > 0
		if link.To == element.Out {
			m.Links[i].To = "Vote"
		}
	}
	m.Links = append(m.Links, element.Connection{From: "Vote", To: element.Out})
	return p
}

func TestRandomDiagramsAgreeWithBruteForce(t *testing.T) {
	meshes := 0
	for seed := range uint64(16) {
		p := randomMesh(rand.New(rand.NewPCG(seed, 1)), 2+int(seed%4))
		m := &p.Models[0]
		own := lists.Filter(m.Blocks, func(block projects.Event) bool { return block.Same == "" })
		works := make([]bool, 1<<len(own))
		want := 0.0
		for state := range works {
			chance, failed := 1.0, map[string]bool{}
			for i, block := range own {
				q, _ := projects.Value(element.FiguresOf(block.Law)["probability"]).Literal()
				failed[block.ID] = state>>i&1 == 1
				chance *= []float64{1 - q[0], q[0]}[state>>i&1]
			}
			works[state] = isReached(m, failed)
			if !works[state] {
				want += chance
			}
		}
		// A cut set is least if any one repair mends it, and a path set if any one failure breaks it.
		var counts [2]float64
		for state, up := range works {
			isLeast := true
			for i := range own {
				isLeast = isLeast && ((state>>i&1 == 1) == up || works[state^1<<i] != up)
			}
			if isLeast && up {
				counts[1]++
			} else if isLeast {
				counts[0]++
			}
		}
		r := ask(t, p, "cut-sets", "")
		near(t, fmt.Sprint("seed ", seed), value(r, "probability"), want, 1e-12)
		if got := [2]float64{value(r, "count"), value(r, "pathSetCount")}; got != counts {
			t.Errorf("seed %d: there are %v cut and path sets, want %v", seed, got, counts)
		}
		tree, _ := p.Tree(m, p.Scope(), m.Tops())
		if slices.ContainsFunc(tree.Gates, func(g faulttree.Gate) bool { return g.Logic == faulttree.Mesh }) {
			meshes++
			continue
		}
		for _, convert := range []string{projects.BlockDiagram, projects.FaultTree} {
			kind := study.ModelNamed(convert)
			add := kind.AddTree
			if add == nil {
				add = kind.AddDiagram
			}
			id, err := add(p, &p.Models[len(p.Models)-1])
			if err != nil {
				t.Fatal(seed, err)
			}
			converted := solve(t, p, &projects.Analysis{Kind: "probability", Model: id})
			near(t, fmt.Sprint("seed ", seed, " as ", id), value(converted, "probability"), want, 1e-12)
		}
	}
	if meshes < 4 || meshes > 12 {
		t.Errorf("%d of 16 were swept", meshes)
	}
}

func TestEveryAnalysisOfATreeGivesTheSameOnItsDiagram(t *testing.T) {
	for _, c := range []struct {
		laws  []string
		cause bool
	}{
		{laws: []string{"repairable(rate, 0.1)", "exponential(0.002)"}},
		{laws: []string{"tested(rate, 100)"}, cause: true},
		{laws: []string{"weibull(2, 1 / rate)", "house(0)", "probability(0.1)"}},
		{laws: []string{"state(crew, One, None)", "state(crew, None)", "exponential(rate)"}},
	} {
		p := crewed(bridgeOf(c.laws...))
		p.Parameters = []projects.Parameter{{Name: "rate", Value: "tri(0.001, 0.002, 0.004)"}}
		if c.cause {
			group := projects.CommonCause{ID: "CC", Type: projects.BetaFactor, Members: []string{"A", "D"}}
			group.Factors = []projects.Value{"0.1"}
			p.Models[0].CommonCauses = []projects.CommonCause{group}
		}
		tree, err := study.ModelNamed(projects.BlockDiagram).AddTree(p, &p.Models[0])
		if err != nil {
			t.Fatal(err)
		}
		isForTrees := func(k *study.Kind) bool { return k.IsMadeFor(projects.FaultTree) }
		for _, kind := range lists.Filter(study.Built(), isForTrees) {
			run := func(model string) ([]*Result, error) {
				a := &projects.Analysis{Kind: kind.Name, Model: model, Levels: "2"}
				if kind.Takes("time") {
					a.Time = "150"
				}
				if kind.Takes("unknown") {
					a.Unknown = "C"
					a.Requirements = []projects.Requirement{{ID: "R", Limit: "0.2"}}
				}
				return Run(t.Context(), p, a)
			}
			want, refused := run(tree)
			got, err := run("m")
			what := fmt.Sprint(kind.Name, " with ", c.laws)
			if (err == nil) != (refused == nil) {
				t.Errorf("%s: the diagram gives %v, and the tree %v", what, err, refused)
			}
			if err != nil || refused != nil {
				continue
			}
			for _, v := range want[0].Values {
				near(t, what+": "+v.Name, value(got[0], v.Name), v.Number, 1e-7)
			}
			if text, _ := json.Marshal(got); strings.Contains(string(text), "(part ") {
				t.Errorf("%s shows a node that is not drawn: %s", what, text)
			}
		}
	}
}

func TestABlockMayBeAChainANetATreeOrADiagram(t *testing.T) {
	inner, tree := bridgeOf("probability(0.1)"), treeOf("T = and X Y", "X = probability(0.5)", "Y = probability(0.4)")
	inner.ID, tree.ID = "inner", "tree"
	p := crewed(diagramOf("in>A>B>out in>C>D>out in>E>out", "A = state(crew, None)", "B = gate(inner, out)",
		"C = gate(tree, T)", "D = marking(stop, Down > 0)", "E = gate(tree, X)"))
	net := netOf("Up=1 Down", "fail: Up > Down | exponential(1)", "mend: Down > Up | exponential(3)")
	net.ID = "stop"
	p.Models = append(p.Models, inner, tree, net)
	// Given that X has failed, the second way works with 0.6 × 0.75.
	want := (1 - 6.0/7*(1-bridgeFails(0.1))) * 0.5 * (1 - 0.6*0.75)
	near(t, "the probability", value(ask(t, p, "probability", ""), "probability"), want, 1e-12)
	p.Model("inner").Blocks[0].Law = "gate(m, out)"
	refusal(t, p, &projects.Analysis{Kind: "probability", Model: "m"}, "the link is circular")
}

func TestASweptMeshHasAMeanTimeAndAHazardRate(t *testing.T) {
	// All but eight of its blocks are sound, so its chain is small and its gates could be written out.
	p := gridOf(5, "house(0)")
	m := &p.Models[0]
	m.ID = "m"
	for _, i := range []int{2, 7, 12, 17, 22, 6, 18, 13} {
		m.Blocks[i].Law = "repairable(1, 2)"
	}
	// A cut passes one block of each row, and steps at most one column from row to row.
	nodes := []string{"T = and A b c d E joined", "b = or B F", "c = or C G", "d = or D H", "joined = or B C"}
	for _, id := range "ABCDEFGH" {
		nodes = append(nodes, string(id)+" = repairable(1, 2)")
	}
	same := treeOf(nodes...)
	for kind, name := range map[string]string{"mttf": "mttf", "hazard-rate": "frequency"} {
		near(t, kind, value(ask(t, p, kind, ""), name), value(ask(t, projectOf(same), kind, ""), name), 1e-9)
	}
	refusal(t, p, &projects.Analysis{Kind: "mttf", Model: "m", Method: "simulation"}, "too many loops")
}

func TestWhatIsWrongWithADiagramIsNamed(t *testing.T) {
	const a = "A = probability(0.1)"
	for want, m := range map[string]projects.Model{
		`node "out": no way leads to it`:          diagramOf("in>A", a),
		`link "A → Z": there is no block or node`: diagramOf("in>A>out A>Z", a),
		"nothing leads into in":                   diagramOf("in>A>out A>in", a),
		"it needs 2 working inputs and has 1":     diagramOf("in>A>N>out", a, "N = 2"),
		"would vote twice":                        diagramOf("in>A>N>out A>N", a, "N = 2"),
		`block "B", same: there is no block "Z"`:  diagramOf("in>A>B>out", a, "B = Z"),
		"B is itself a repeat":                    diagramOf("in>A>B>C>out", a, "B = A", "C = B"),
		"name of an end":                          diagramOf("in>A>out", a, "out = 1"),
		"two blocks or nodes have this id":        diagramOf("in>A>out", a, "A = 1"),
	} {
		refusal(t, projectOf(m), &projects.Analysis{Kind: "probability", Model: "m"}, want)
	}
	for want, m := range map[string]projects.Model{
		"B: on no way from in to out": diagramOf("in>A>out A>B", a, "B = probability(0.2)"),
		"the system never fails":      diagramOf("in>A>out in>out", a),
	} {
		if r := ask(t, projectOf(m), "probability", ""); !warns(r, want) {
			t.Errorf("got %v, want %s", r.Warnings, want)
		}
	}
	refusal(t, gridOf(40, "probability(0.1)"), &projects.Analysis{Kind: "probability", Model: "grid"}, "too wide")
	p := projectOf(treeOf("T = pand A B", a, "B = exponential(1)"))
	if _, err := study.ModelNamed(projects.FaultTree).AddDiagram(p, &p.Models[0]); err == nil {
		t.Error("a dynamic tree became a block diagram")
	}
}

func BenchmarkGridOfTwoWayLinks(b *testing.B) {
	p := gridOf(10, "exponential(1e-4)")
	for b.Loop() {
		_, err := Run(b.Context(), p, &projects.Analysis{ID: "p", Kind: "probability", Model: "grid", Time: "1000"})
		if err != nil {
			b.Fatal(err)
		}
	}
}
