package app

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ramify/app/analysis"
	"ramify/app/internal/document"
	"ramify/app/internal/study"
	"ramify/app/internal/workspace"
	"ramify/app/report"
	"ramify/editor/diagram"
	"ramify/editor/faulttree"
	"ramify/internal/element"
	"ramify/projects"
	"ramify/projects/examples"
	"ramify/projects/sources"
	"ramify/solvers/dynamic"
)

// TestEveryKind takes the kinds from their definitions, so a new one is tried with no line here,
// and a place that has forgotten it fails.
func TestEveryKind(t *testing.T) {
	for _, kind := range modelKindsOfTheFile(t) {
		t.Run("model "+kind, func(t *testing.T) { walk(t, startedWith(kind)) })
	}
	for _, gate := range element.GateKinds {
		t.Run("gate "+gate.Name, func(t *testing.T) { walk(t, treeWithGate(t, gate)) })
	}
	for _, law := range element.LawKinds {
		t.Run("law "+law.Name, func(t *testing.T) { walk(t, treeWithLaw(t, law)) })
	}
	for _, link := range element.Links {
		t.Run("link "+link.Name, func(t *testing.T) { walk(t, treeWithLink(link)) })
	}
	for _, kind := range study.Built() {
		t.Run("analysis "+kind.Name, func(t *testing.T) { walk(t, projectWithAnalysis(kind)) })
	}
	for _, format := range sources.Formats() {
		t.Run("format "+format.Ending, func(t *testing.T) { walk(t, writtenAndRead(t, format)) })
	}
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func modelKindsOfTheFile(t *testing.T) []string {
	var schema struct {
		Types map[string]struct {
			Properties map[string]struct{ Enum []string }
		} `json:"$defs"`
	}
	if err := json.Unmarshal(must(projects.JSONSchema())(t), &schema); err != nil {
		t.Fatal(err)
	}
	return schema.Types["Model"].Properties["kind"].Enum
}

func startedWith(modelKind string) *projects.Project {
	p := projects.New()
	workspace.AddModel(p, modelKind)
	return p
}

// missionTree has the events A and B under an OR gate, and a mission.
func missionTree() (*projects.Project, *projects.Model) {
	p := projects.New()
	p.Parameters = []projects.Parameter{{Name: "rate", Value: "0.01"}}
	p.Models = []projects.Model{{
		ID:     "subject",
		Kind:   projects.FaultTree,
		Events: []projects.Event{{ID: "A", Law: "exponential(rate)"}, {ID: "B", Law: "exponential(0.02)"}},
		Gates:  []projects.Gate{{ID: "Top", Type: "or", Inputs: []string{"A", "B"}}},
	}}
	p.Analyses = []projects.Analysis{{ID: "mission", Kind: "mission", Model: "subject", Time: "50"}}
	return p, &p.Models[0]
}

func treeWithGate(t *testing.T, kind element.GateKind) *projects.Project {
	p, m := missionTree()
	if kind.Tool.Title == "" {
		t.Error("the palette has no title for it")
	}
	g := m.Gate(faulttree.Rules{}.Add(m, kind.Name))
	g.Inputs = []string{"A", "B"}
	if kind.CheckInputs != nil && kind.CheckInputs(kind.Name, 2) != nil {
		g.Inputs = g.Inputs[:1]
	}
	if kind.Number == "count" {
		m.Step = "1"
	}
	if !g.Constrains() {
		m.Gates[0].Inputs = slices.Concat([]string{g.ID}, []string{"A", "B"}[len(g.Inputs):])
	}
	if kind.Memory != dynamic.Static && kind.Timing == nil {
		t.Error("it remembers, and has no timing diagram")
	}
	return p
}

func treeWithLaw(t *testing.T, law element.LawKind) *projects.Project {
	p, m := missionTree()
	var args []string
	for _, name := range law.Form().Arguments {
		quantity, known := element.Quantities[name]
		if !known {
			t.Fatalf("its argument %q is not among the quantities", name)
		}
		args = append(args, string(quantity.Start))
	}
	m.Event("B").Law = projects.Call(law.Name, args...)
	return p
}

func treeWithLink(link element.Link) *projects.Project {
	p, _ := missionTree()
	other := p.Model(workspace.AddModel(p, link.Reads))
	p.Models[0].Event("B").Law = projects.Call(link.Name, append([]string{other.ID}, projects.UsualLink(other)...)...)
	return p
}

// projectWithAnalysis adds the analysis as the window does, and gives it what has no default.
func projectWithAnalysis(kind *study.Kind) *projects.Project {
	if !kind.NeedsSettings {
		p := startedWith(kind.Subject)
		if kind.DrawsDistributions {
			p, _, _ = examples.Open("example:pumps")
		}
		p.Analyses = nil
		kind.Add(p, p.Models[0].ID)
		return p
	}
	modelKind := kind.Subject
	if kind.Wraps() {
		modelKind = projects.Markov
	}
	p := startedWith(modelKind)
	m := &p.Models[0]
	p.Scenarios = []projects.Scenario{{ID: "usual"}}
	a := p.Analysis(kind.Add(p, m.ID))
	if kind.Takes("unknown") {
		a.Unknown = m.Events[0].ID
	}
	if kind.Takes("period") {
		a.Stop = projects.Value(projects.UsualLink(m)[0])
		a.Period = "1"
	}

	return p
}

func writtenAndRead(t *testing.T, format sources.Format) *projects.Project {
	p := startedWith(format.Kind)
	data, _, err := format.Write(p, &p.Models[0], diagram.Placements)
	path := filepath.Join(t.TempDir(), "model"+format.Ending)
	if err != nil || os.WriteFile(path, data, 0o600) != nil {
		t.Fatal(err)
	}
	read := must(sources.Open(path))(t).Project
	if got, want := len(read.Models[0].NodeIDs()), len(p.Models[0].NodeIDs()); got != want {
		t.Errorf("%d nodes came back, of %d", got, want)
	}
	return read
}

// walk takes a project through all that can be done with one.
func walk(t *testing.T, p *projects.Project) {
	if err := analysis.Check(p).Err(); err != nil {
		t.Fatal(err)
	}
	loaded := must(projects.Decode("saved", must(p.Encode())(t)))(t)
	if changes := projects.Diff(p, loaded); changes != nil {
		t.Errorf("saving and loading changed %v", changes)
	}
	values := valuesOf(t, loaded)
	if again := valuesOf(t, renamed(t, p)); !slices.EqualFunc(values, again, nearlyEqual) {
		t.Errorf("renaming everything changed the values from %v to %v", values, again)
	}
	written, _, err := report.Write(t.Context(), p, report.Origin{Files: []report.File{{Name: "saved"}}})
	page := must(must(written, err)(t).Export("html"))(t)
	for i := range p.Models {
		m := &p.Models[i]
		checkCopy(t, p, m)
		picture := must(must(diagram.Build(p, m, false))(t).Export("svg", nil, "", false))(t)
		for _, id := range m.NodeIDs() {
			if !bytes.Contains(picture, []byte(id)) || !bytes.Contains(page, []byte(id)) {
				t.Errorf("the diagram or the report lacks %s", id)
			}
			if !slices.Contains(m.Search(id), id) {
				t.Errorf("a search does not find %s", id)
			}
		}
	}
	checkInspector(t, p)
}

func nearlyEqual(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-9*math.Abs(a) }

func valuesOf(t *testing.T, p *projects.Project) (numbers []float64) {
	for _, outcome := range must(analysis.RunAll(t.Context(), p))(t) {
		for _, r := range must(outcome.Results, outcome.Err)(t) {
			if r.Summary == "" || r.Method == "" {
				t.Errorf("%s has no summary or no method", r.Analysis)
			}
			checkHeadings(t, r)
			for _, value := range r.Values {
				numbers = append(numbers, value.Number)
			}
		}
	}
	return numbers
}

// checkHeadings fails for a table that a person would see under its keys.
func checkHeadings(t *testing.T, r *analysis.Result) {
	for _, shown := range study.Show(r) {
		isUnfinished := func(heading string) bool { return heading == "" || strings.Contains(heading, study.TimeUnit) }
		if shown.Title == shown.Name || slices.ContainsFunc(shown.Columns, isUnfinished) {
			t.Errorf("%s shows the table %q with the headings %q", r.Analysis, shown.Title, shown.Columns)
		}
	}
}

// renamed gives every parameter, model, node and analysis another name.
func renamed(t *testing.T, p *projects.Project) *projects.Project {
	return must(p.Revise(func(next *projects.Project) error {
		var errs []error
		for _, m := range p.Models {
			for _, id := range m.NodeIDs() {
				errs = append(errs, next.RenameNode(m.ID, id, id+"_x"))
			}
			errs = append(errs, next.RenameModel(m.ID, m.ID+"_x"))
		}
		for _, name := range p.ParameterNames() {
			errs = append(errs, next.RenameParameter(name, name+"_x"))
		}
		for _, id := range p.AnalysisIDs() {
			errs = append(errs, next.RenameAnalysis(id, id+"_x"))
		}
		return errors.Join(errs...)
	}))(t)
}

// checkCopy pastes a model into itself, which must add each element once, and then deletes what was pasted.
func checkCopy(t *testing.T, p *projects.Project, m *projects.Model) {
	doubled := p.Clone()
	var drawn []string
	for _, n := range must(diagram.Build(p, m, false))(t).Nodes {
		drawn = append(drawn, n.ID)
	}
	pasted, _, err := doubled.Paste(m.ID, p.Fragment(m.ID, append(drawn, m.NodeIDs()...)))
	if err != nil {
		t.Fatal(err)
	}
	elements := slices.DeleteFunc(p.Elements(), func(e projects.Element) bool {
		return e.Model != m.ID || e.Kind == "model"
	})
	changes := projects.Diff(p, doubled)
	isOther := func(c projects.Change) bool { return c.What != projects.Added }
	if len(changes) != len(elements) || slices.ContainsFunc(changes, isOther) {
		t.Errorf("pasting %d elements made the changes %v", len(elements), changes)
	}
	doubled.DeleteNodes(m.ID, pasted)
	if left := projects.Diff(p, doubled); left != nil {
		t.Errorf("deleting what was pasted left %v", left)
	}
}

// checkInspector opens the project in the window, and looks for the rows of each node and each setting.
func checkInspector(t *testing.T, p *projects.Project) {
	u := newUser(t, "")
	u.adopt(document.New(p, "", nil))
	u.wait()
	for _, a := range p.Analyses {
		u.GoTo(func(at *document.Place) { at.ToAnalysis(p, a.ID) })
		u.wait()
		kind := study.KindNamed(a.Kind)
		u.sees(kind.Title)
		for _, setting := range kind.Settings {
			// The heading of a list is in the singular, over each of its entries.
			if form := setting.Form(); form.Only == "" || form.IsFor(p.Model(a.Model).Kind) {
				u.sees(strings.TrimSuffix(form.Label, "s")[1:])
			}
		}
	}
	u.Visit(p.Models[0].ID, "")
	for _, id := range p.Models[0].NodeIDs() {
		u.Canvas.GoTo(id)
		u.wait()
		u.sees("ID")
	}
}
