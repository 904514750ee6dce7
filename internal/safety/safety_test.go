package safety

import (
	"strings"
	"testing"

	"ramify/internal/figure"
	"ramify/projects"
)

func added(t Template) (*projects.Project, string, error) {
	p := projects.New()
	p.Models = []projects.Model{{ID: "m", Kind: projects.FaultTree}}
	gate, _, err := t.Add(p, "m", "")
	return p, gate, err
}

// The figures are the formulas worked to two digits, for λ_D = 5e-7 per hour, DC = 90%, β = 10% and one year.
func TestEachArchitectureIsBuiltAndKnownAgain(t *testing.T) {
	for architecture, want := range map[string][2]float64{
		"1oo1": {2.2e-4, 5.0e-8},
		"1oo2": {2.2e-5, 5.0e-9},
		"2oo2": {4.5e-4, 1.0e-7},
		"2oo3": {2.2e-5, 5.1e-9},
		"1oo3": {2.2e-5, 5.0e-9},
	} {
		template := Usual()
		template.Architecture = architecture
		p, gate, err := added(template)
		if err != nil {
			t.Fatal(err)
		}
		f, found := Recognise(p.Scope(), p.Model("m"), gate)
		got := [2]float64{figure.Round(f.PFD(), 2), figure.Round(f.PFH(), 2)}
		if !found || got != want || f.Architecture.Name != architecture {
			t.Errorf("%s gives %v, want %v", architecture, got, want)
		}
	}
}

func TestAnEditedBranchHasNoFormulas(t *testing.T) {
	for name, edit := range map[string]func(m *projects.Model){
		"no enabler":      func(m *projects.Model) { m.Events[1].Enabler = false },
		"unlike channels": func(m *projects.Model) { m.Events[0].Law = "tested(1e-6, 100)" },
		"a third input":   func(m *projects.Model) { m.Gates[0].Inputs = append(m.Gates[0].Inputs, m.Events[2].ID) },
		"another model":   func(m *projects.Model) { m.CommonCauses[0].Type = projects.AlphaFactor },
	} {
		p, gate, _ := added(Usual())
		edit(p.Model("m"))
		if _, found := Recognise(p.Scope(), p.Model("m"), gate); found {
			t.Errorf("it is recognised with %s", name)
		}
	}
}

func TestABadFigureIsNamed(t *testing.T) {
	for i, text := range []string{"8 h", "90", "-0.1", "1 +", "0", "5 FIT", "unheard"} {
		template := Usual()
		template.Values[i] = text
		if _, _, err := added(template); err == nil || !strings.Contains(err.Error(), "("+Inputs[i].Symbol+")") {
			t.Errorf("%s as %s gives %v", text, Inputs[i].Symbol, err)
		}
	}
}
