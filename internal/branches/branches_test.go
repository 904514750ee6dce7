package branches

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ramify/projects"
)

func withTop() (*projects.Project, *Tree) {
	p := projects.New()
	p.Parameters = []projects.Parameter{{Name: "lambda", Value: "1e-5"}}
	p.Models = []projects.Model{{ID: "m", Kind: projects.FaultTree, Gates: []projects.Gate{{ID: "T", Type: "or"}}}}
	return p, Of(p, "m")
}

// spelled writes a branch as its descriptions, types and laws.
func spelled(m *projects.Model, id string) string {
	g := m.Gate(id)
	if g == nil {
		return m.Event(id).Label + "=" + string(m.Event(id).Law)
	}
	var inputs []string
	for _, input := range g.Inputs {
		inputs = append(inputs, spelled(m, input))
	}
	return fmt.Sprintf("%s:%s%s[%s]", g.Label, g.Type, g.K, strings.Join(inputs, "|"))
}

func TestWhatIsTypedForANode(t *testing.T) {
	for text, want := range map[string]string{
		"10 FIT; 8 h":         "=repairable(10 FIT, 1 / 8 h)",
		"lambda; 90 min":      "=repairable(lambda, 1 / 90 min)",
		"p = 1e-3":            "=probability(1e-3)",
		"1e-6; test = 1 yr":   "=tested(1e-6, 1 yr)",
		"MTBF 5 yr; MTTR 2 h": "=repairable(1 / 5 yr, 1 / 2 h)",
		"weibull(1000, 2)":    "=weibull(1000, 2)",
		"and":                 ":and[]",
		"2 failed":            ":atleast2[]",
	} {
		p, tree := withTop()
		id := tree.AddInput("T", "")
		err := tree.Specify(id, text)
		if got := spelled(p.Model("m"), id); got != want || err != nil {
			t.Errorf("%q gives %s, %v; want %s", text, got, err, want)
		}
		// What the field then shows means the same.
		again := tree.AddInput("T", "")
		err = tree.Specify(again, Data(p.Model("m"), id))
		if got := spelled(p.Model("m"), again); got != want || err != nil {
			t.Errorf("%q, shown and typed again, gives %s, %v", text, got, err)
		}
	}
}

func TestWhatIsRefusedForANode(t *testing.T) {
	for text, want := range map[string]string{
		"8 h":         "is a time",
		"1e-6; 5 FIT": "is a rate",
		"1; 2; 3":     "more figures",
		"annd":        `"annd"`,
		"1e-":         "",
	} {
		_, tree := withTop()
		if err := tree.Specify(tree.AddInput("T", ""), text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func TestOutlinesAsPeopleWriteThem(t *testing.T) {
	const want = ":or[Both pumps:and[Pump A=probability(0.1)|3.3 V supply (main)=probability(0.2)]|" +
		"Valve=probability(0.3)]"
	for _, text := range []string{
		"Both pumps [AND]\n\tPump A [p=0.1]\n\t3.3 V supply (main) [p=0.2]\nValve [p=0.3]",
		"\ufeff  - Both pumps (AND)\r\n\r\n    * Pump A\tp=0.1\r\n    * 3.3 V supply (main)\tp=0.2\r\n" +
			"  - Valve\tp=0.3\r\n",
		"1. Both pumps [and]\n1.1. Pump A [p=0.1]\n1.2. 3.3 V supply (main) [p=0.2]\n2. Valve [p=0.3]",
	} {
		p, tree := withTop()
		tops, err := tree.AddOutline("T", text)
		if got := spelled(p.Model("m"), "T"); got != want || err != nil || !slices.Equal(tops, []string{"T_1", "T_2"}) {
			t.Errorf("%q gives %s, %v, %v", text, got, tops, err)
		}
	}
}

func TestAnOutlinePastALimitIsRefused(t *testing.T) {
	var deep strings.Builder
	for level := range maxOutlineDepth + 1 {
		fmt.Fprintln(&deep, strings.Repeat(" ", level), "x")
	}
	for want, text := range map[string]string{
		"levels": deep.String(),
		"lines":  strings.Repeat("x\n", maxOutlineLines+1),
		"line 2": "x\ny [8 h]",
	} {
		_, tree := withTop()
		if _, err := tree.AddOutline("T", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzOutline(f *testing.F) {
	f.Add("Both [AND]\n\tA\t10 FIT\t8 h\n\t1.2. B (2 failed)\n- C [tri(1, 2, 3)]")
	f.Fuzz(func(t *testing.T, text string) {
		p, tree := withTop()
		if _, err := tree.AddOutline("T", text); err != nil {
			return
		}
		data, err := p.Encode()
		if err == nil {
			_, err = projects.Decode("again", data)
		}
		if m := p.Model("m"); err != nil || len(Below(m, "T")) != len(m.NodeIDs()) {
			t.Fatalf("%v in %s", err, data)
		}
	})
}

const randomEvents = 7

// randomTree has repeated events and gates. Each event's description is its number.
func randomTree(random *rand.Rand) *projects.Project {
	p, _ := withTop()
	m := p.Model("m")
	m.Gates = nil
	for i := range randomEvents {
		number := projects.Remarks{Label: fmt.Sprint(i)}
		m.Events = append(m.Events, projects.Event{ID: fmt.Sprint("E", i), Law: "probability(0.1)", Remarks: number})
	}
	for _, id := range []string{"G1", "G2", "G3", "G4", "G5", "T"} {
		below := m.NodeIDs()
		g := projects.Gate{ID: id, Type: []string{"and", "or"}[random.IntN(2)]}
		for _, i := range random.Perm(len(below))[:2+random.IntN(2)] {
			g.Inputs = append(g.Inputs, below[i])
		}
		m.Gates = append(m.Gates, g)
	}
	return p
}

// occurs evaluates a node when the events whose numbers are the bits of failed have occurred.
func occurs(p *projects.Project, model, id string, failed int) bool {
	m := p.Model(model)
	if e := m.Event(id); e != nil {
		if other, node := e.Linked(); other != "" {
			return occurs(p, other, node, failed)
		}
		return failed>>(e.Label[0]-'0')&1 == 1
	}
	g := m.Gate(id)
	decides := g.Type == "or"
	for _, input := range g.Inputs {
		if occurs(p, model, input, failed) == decides {
			return decides
		}
	}
	return !decides
}

func truthTable(p *projects.Project) (table [1 << randomEvents]bool) {
	for failed := range table {
		table[failed] = occurs(p, "m", "T", failed)
	}
	return table
}

func TestRestructuringKeepsTheLogic(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := randomTree(random)
		want := truthTable(p)
		for range 6 {
			m := p.Model("m")
			tree := Of(p, "m")
			ids := Below(m, "T")
			if len(ids) == 1 {
				break
			}
			id := ids[1+random.IntN(len(ids)-1)]
			var err error
			switch choice := random.IntN(3); {
			case choice == 0:
				parent := slices.IndexFunc(m.Gates, func(g projects.Gate) bool { return slices.Contains(g.Inputs, id) })
				tree.InsertAbove(id, m.Gates[parent].ID)
			case m.Gate(id) == nil:
				_, err = tree.Develop(id)
			case choice == 1 && ChangedByDissolving(m, id) == nil:
				err = tree.Dissolve(id)
			default:
				_, err = tree.MoveToOwnTree(id)
			}
			errs := slices.DeleteFunc(p.Check(p.Scope()), func(p projects.Problem) bool { return p.Warning })
			if err != nil || len(errs) > 0 || truthTable(p) != want {
				data, _ := p.Encode()
				t.Fatalf("seed %d at %s: %v, %v in\n%s", seed, id, err, errs, data)
			}
		}
	}
}

func TestABranchIsNotCutFromItsCommonCause(t *testing.T) {
	p, tree := withTop()
	if _, err := tree.AddOutline("T", "Left\n A\nB"); err != nil {
		t.Fatal(err)
	}
	p.Models[0].CommonCauses = []projects.CommonCause{{ID: "CC", Members: []string{"T_1_1", "T_2"}}}
	if _, err := tree.MoveToOwnTree("T_1"); err == nil || !strings.Contains(err.Error(), "CC") {
		t.Error(err)
	}
}

func TestReplacingFollowsReferencesAndWords(t *testing.T) {
	p, _ := withTop()
	m := p.Model("m")
	m.Gates[0].Inputs = []string{"PumpA", "ALARM"}
	m.Events = []projects.Event{{ID: "PumpA", Remarks: projects.Remarks{Label: "A pump in channel A"}}, {ID: "ALARM"}}
	r := Replacement{Old: "A", New: "B", InIDs: true, InDescriptions: true, MatchCase: true, WholeWords: true}
	err := r.Apply(p, "m")
	got := fmt.Sprint(m.Gates[0].Inputs, m.Events[0].Label)
	if got != "[PumpB ALARM]B pump in channel B" || err != nil {
		t.Error(got, err)
	}
	r = Replacement{Old: "PumpB", New: "ALARM", InIDs: true}
	if err := r.Apply(p, "m"); err == nil {
		t.Error("two events have one id")
	}
}
