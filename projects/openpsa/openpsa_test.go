package openpsa

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"ramify/projects"
	"ramify/solvers/faulttree"
)

const plant = `<?xml version="1.0"?>
<opsa-mef name="plant"><define-fault-tree name="T">
<define-gate name="top"><label>No  flow &amp; no alarm</label><or>
  <and><gate name="c.g"/><not><basic-event name="c.x"/></not></and>
  <atleast min="2"><event name="A"/><event name="B"/><event name="w"/></atleast>
  <and><house-event name="off"/><event name="x"/></and>
</or></define-gate>
<define-component name="c" role="private">
  <define-gate name="g"><xor><event name="y"/><event name="z"/></xor></define-gate>
  <define-basic-event name="x"><parameter name="timed"/></define-basic-event>
</define-component></define-fault-tree>
<define-CCF-group name="G" model="MGL"><members><basic-event name="A"/><basic-event name="B"/></members>
  <distribution><float value="0.1"/></distribution><factor level="2"><float value="0.2"/></factor></define-CCF-group>
</opsa-mef>`

const data = `<opsa-mef><model-data><define-house-event name="off"/>
<define-parameter name="rate-1" unit="hours-1"><lognormal-deviate><float value="1e-5"/><int value="3"/><float value="0.95"/></lognormal-deviate></define-parameter>
<define-parameter name="timed"><exponential><mul><parameter name="rate-1"/><int value="2"/></mul><system-mission-time/></exponential></define-parameter>
<define-basic-event name="x"><beta-deviate><int value="1"/><int value="3"/></beta-deviate></define-basic-event>
<define-basic-event name="y"><GLM><float value="0.5"/><float value="1e-4"/><float value="1e-4"/><system-mission-time/></GLM></define-basic-event>
<define-basic-event name="z"><periodic-test><parameter name="rate-1"/><int value="730"/><int value="0"/><system-mission-time/></periodic-test></define-basic-event>
<define-basic-event name="w"><Weibull><float value="1e4"/><int value="2"/><int value="760"/><system-mission-time/></Weibull></define-basic-event>
</model-data></opsa-mef>`

func probability(t *testing.T, p *projects.Project) float64 {
	scope := p.Scope()
	m := &p.Models[0]
	tree, problems := p.Tree(m, scope, m.Tops())
	s, err := faulttree.NewSolver(t.Context(), &tree.Tree, scope)
	if err != nil || problems.Err() != nil {
		t.Fatal(err, problems)
	}
	x, err := s.Node(tree.Nodes()-1, p.Scale("yr")).Value(s.Crisp())
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// exported holds a tree's export to its probability, read back and, where it is installed, in SCRAM.
func exported(t *testing.T, p *projects.Project) {
	want := probability(t, p)
	text, _, err := Write(p, &p.Models[0])
	if err != nil {
		t.Fatal(err)
	}
	again, _, err := Read(File{"again.xml", text})
	if err != nil || math.Abs(probability(t, again)-want) > 1e-12*want {
		t.Fatalf("read back: %v\n%s", err, text)
	}
	path := filepath.Join(t.TempDir(), "out.xml")
	if _, missing := exec.LookPath("scram"); missing != nil || os.WriteFile(path, text, 0o600) != nil {
		return
	}
	report, err := exec.Command("scram", "--probability", "true", "--ccf", "true", path).CombinedOutput()
	if err != nil {
		t.Fatalf("%s\n%s", report, text)
	}
	got, _ := strconv.ParseFloat(
		regexp.MustCompile(`<sum-of-products[^>]* probability="([^"]+)`).FindStringSubmatch(string(report))[1], 64)
	if math.Abs(got-want) > 1e-5*want {
		t.Errorf("SCRAM gives %g, want %g", got, want)
	}
}

func TestTwoFilesMakeOneModelThereAndBack(t *testing.T) {
	p, _, err := Read(File{"plant.xml", []byte(plant)}, File{"data.xml", []byte(data)})
	if err != nil {
		t.Fatal(err)
	}
	y := 0.5
	z := -math.Expm1(-730e-5)
	w := -math.Expm1(-0.64)
	left := (y*(1-z) + z*(1-y)) * math.Exp(-2e-5*8760)
	right := 0.02 + 0.98*(0.08*0.08+2*0.08*0.92*w)
	got := probability(t, p)
	want := 1 - (1-left)*(1-right)
	if math.Abs(got-want) > 1e-14 || p.Models[0].Gates[0].Label != "No flow & no alarm" {
		t.Errorf("got %v, want %v", got, want)
	}
	exported(t, p)
}

func TestAProjectInOtherUnitsIsExported(t *testing.T) {
	p, err := projects.Decode("p", []byte(`{"format": "ramify", "version": 1, "timeUnit": "d",
"parameters": [{"name": "λ", "value": "tri(1e4, 2e4, 5e4)", "unit": "FIT"}, {"name": "μ", "value": "λ > 0 ? 2 * sqrt(λ) : 1"}],
"models": [{"id": "m 1", "kind": "fault-tree", "events": [{"id": "a b", "law": "repairable(λ, μ)"}, {"id": "a.b", "law": "tested(λ, 73)"}, {"id": "1", "law": "tested(λ, 100)", "label": "<&>"}, {"id": "w", "law": "weibull(2, 900)"}],
"gates": [{"id": "T", "type": "atleast", "k": 1, "inputs": ["a b", "a.b", "N", "K"]}, {"id": "N", "type": "and", "inputs": ["1", "1"]}, {"id": "K", "type": "atleast", "k": 2, "inputs": ["w", "a b"]}]}]}`))
	if err != nil {
		t.Fatal(err)
	}
	exported(t, p)
}

func TestAllMistakesAreReportedWithTheirLines(t *testing.T) {
	_, _, err := Read(File{"f.xml", []byte(`<opsa-mef>
<define-fault-tree name="T"><define-gate name="a"><or><gate name="b"/><event name="nobody"/></or></define-gate>
<define-gate name="b"><and><gate name="c"/><event name="e"/></and></define-gate><define-gate name="c"><gate name="b"/></define-gate>
<define-basic-event name="e"><float value="2"/></define-basic-event>
<define-basic-event name="a"/>
<define-basic-event name="f"><float value="0.1" unit="x"/></define-basic-event></define-fault-tree>
<define-substitution name="s"/></opsa-mef>`)})
	for _, want := range []string{
		`f.xml:2: gate "a": there is no event "nobody"`,
		`f.xml:3: gate "b": it is its own input`,
		`f.xml:4: basic event "e"`,
		`f.xml:5: basic event "a": the name is taken`,
		`f.xml:6:`,
		`f.xml:7: substitution "s"`,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q is not in %v", want, err)
		}
	}
}

func TestAnEntityIsNeverFetched(t *testing.T) {
	secret := filepath.Join(t.TempDir(), "label.txt")
	if err := os.WriteFile(secret, []byte("text"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, _, err := Read(File{
		"f.xml",
		[]byte(`<!DOCTYPE x [<!ENTITY e SYSTEM "file://` + secret + `">]><opsa-mef><label>&e;</label></opsa-mef>`),
	})
	if err == nil || !strings.Contains(err.Error(), "&e;") {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(plant, data)
	f.Add(leak, pumps)
	f.Fuzz(func(t *testing.T, a, b string) {
		p, _, err := Read(File{"a", []byte(a)}, File{"b", []byte(b)})
		for i := 0; err == nil && i < len(p.Models); i++ {
			if text, _, err := Write(p, &p.Models[i]); err == nil {
				_, _, err := Read(File{"again", text})
				if err != nil && !strings.Contains(err.Error(), "nested more") {
					t.Fatal(err)
				}
			}
		}
	})
}

func TestATestedEventIsZeroAtEveryTestAfterARoundTrip(t *testing.T) {
	p := projects.New()
	p.Parameters = []projects.Parameter{{Name: "tau", Value: "700"}}
	p.Models = []projects.Model{{ID: "m", Kind: projects.FaultTree,
		Events: []projects.Event{{ID: "A", Law: "tested(0.001, tau)"}, {ID: "B", Law: "tested(0.001, 30)"}},
		Gates:  []projects.Gate{{ID: "T", Type: "or", Inputs: []string{"A", "B"}}},
	}}
	data, _, err := Write(p, &p.Models[0])
	if err != nil || strings.Contains(string(data), "periodic-test") {
		t.Fatalf("%v in %s", err, data)
	}
	again, _, err := Read(File{"f.xml", data})
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range p.Models[0].Events {
		if law := again.Models[0].Event(e.ID).Law; law != e.Law {
			t.Errorf("%s comes back as %s", e.Law, law)
		}
	}
}

func TestADeviateInASharedLawIsOneVariableAndAHistogramIsExplained(t *testing.T) {
	p, notes, err := Read(File{"f.xml", []byte(`<open-psa><define-fault-tree name="T">
<define-gate name="G"><and><event name="A"/><event name="B"/><event name="C"/></and></define-gate>
<define-basic-event name="A"><parameter name="q"/></define-basic-event><define-basic-event name="B"><parameter name="q"/></define-basic-event>
<define-basic-event name="C"><histogram><float value="0"/><bin><float value="0.2"/><float value="1"/></bin></histogram></define-basic-event>
<define-parameter name="q"><exponential><uniform-deviate><float value="0"/><float value="1e-7"/></uniform-deviate><system-mission-time/></exponential></define-parameter>
</define-fault-tree></open-psa>`)})
	if err != nil {
		t.Fatal(err)
	}
	m := p.Models[0]
	if m.Event("A").Law != m.Event("B").Law || len(p.Parameters) != 2 ||
		!strings.Contains(strings.Join(notes, "\n"), "as SCRAM reads it") {
		t.Errorf("got %v, %v and %v", m.Events, p.Parameters, notes)
	}
}
