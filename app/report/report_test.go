package report

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"ramify/internal/element"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/projects/examples"
)

// twoEvents has a top of probability 0.1 × q, and a requirement on it.
func twoEvents(q, limit projects.Value) *projects.Project {
	p := projects.New()
	p.Parameters = []projects.Parameter{{Name: "q", Value: q}}
	p.Models = []projects.Model{{
		ID: "m", Kind: projects.FaultTree,
		Events: []projects.Event{{ID: "A", Law: "probability(q)"}, {ID: "B", Law: "probability(0.1)"}},
		Gates:  []projects.Gate{{ID: "T", Type: "and", Inputs: []string{"A", "B"}}},
	}}
	p.Analyses = []projects.Analysis{{
		ID: "target", Kind: "apportion", Model: "m", Unknown: "B",
		Requirements: []projects.Requirement{{ID: "R", Top: "T", Limit: limit}},
	}}
	return p
}

var someFile = Origin{Files: []File{{Name: "p.ramify"}}}

func written(t *testing.T, p *projects.Project) *Document {
	t.Helper()
	d, _, err := Write(t.Context(), p, someFile)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// row returns the cells of the first row that begins with a text, by their headings.
func row(d *Document, first string) map[string]string {
	cells := map[string]string{}
	for _, b := range d.blocks {
		for i := 0; b.grid != nil && i < len(b.grid.rows); i++ {
			if b.grid.rows[i][0] != first {
				continue
			}
			for k, heading := range b.grid.headings {
				cells[heading] = b.grid.rows[i][k]
			}
			return cells
		}
	}
	return cells
}

func TestARequirementIsMetOnlyIfAllOfItsRangeKeepsTheLimit(t *testing.T) {
	for _, c := range []struct {
		q, limit, lawOfB projects.Value
		margin, outcome  string
	}{
		{"0.2", "0.05", "probability(0.1)", "2.5", "Met"},
		{"0.2", "0.01", "probability(0.1)", "0.5", "Not met"},
		{"tri(0.1, 0.2, 0.4)", "0.05", "probability(0.1)", "1.25", "Met"},
		{"tri(0.1, 0.2, 0.4)", "0.03", "probability(0.1)", "0.75", "Not shown: the limit lies within the range"},
		{"tri(0.1, 0.2, 0.4)", "0.005", "probability(0.1)", "0.125", "Not met"},
		{"0.2", "0.05", "unknown", "", "Open, until there is a value for B"},
	} {
		p := twoEvents(c.q, c.limit)
		p.Models[0].Events[1].Law = c.lawOfB
		got := row(written(t, p), "R of target")
		if got["Outcome"] != c.outcome || strings.TrimRight(got["Margin"], "0") != c.margin {
			t.Errorf("%+v: %v", c, got)
		}
	}
}

func TestALowerLimitIsKeptFromAbove(t *testing.T) {
	p := twoEvents("0.2", "")
	p.Analyses = []projects.Analysis{{ID: "top", Kind: "probability", Model: "m"}, {
		ID: "target", Kind: "allocate",
		Requirements: []projects.Requirement{{ID: "R", Of: "top", Value: "probability", Limit: "0.04", AtLeast: true}},
	}}
	got := row(written(t, p), "R of target")
	if got["Outcome"] != "Not met" || !strings.HasPrefix(got["Margin"], "0.5") {
		t.Error(got)
	}
}

func TestATreeWithNoAnalysisGetsItsCutSetsInputsAndAssumptions(t *testing.T) {
	p := twoEvents("0.2", "")
	p.Analyses = nil
	d := written(t, p)
	if got := row(d, "A, B"); got["Probability"] != "0.02" {
		t.Errorf("the cut set is %v", got)
	}
	if got := row(d, "q"); got["Used in"] != "A" || got["Source"] != "None given" {
		t.Errorf("the parameter is %v", got)
	}
	for _, want := range []string{"Fussell-Vesely", "Basic events are independent", "the same at all times"} {
		if !strings.Contains(d.text(), want) {
			t.Errorf("it does not say %q", want)
		}
	}
}

func TestEveryLawStatesItsAssumptionAndEveryGateItsMeaning(t *testing.T) {
	for _, law := range element.LawKinds {
		if law.Assumes == "" {
			t.Errorf("the law %s assumes nothing", law.Name)
		}
	}
	for _, gate := range element.GateKinds {
		if gate.Help == "" {
			t.Errorf("the gate %s has no definition", gate.Name)
		}
	}
}

func TestASectionThatIsLeftOutIsNamed(t *testing.T) {
	p := twoEvents("0.2", "0.05")
	p.Document = &element.DocumentControl{Number: "RAM-7", Omit: []string{"inputs"}}
	d := written(t, p)
	isNamed := strings.Contains(d.text(), "left out: Inputs.")
	if len(row(d, "q")) > 0 || !isNamed || row(d, "Number")["Entry"] != "RAM-7" {
		t.Error(d.text())
	}
	if got := row(d, "A"); got["Law"] != "probability(q)" {
		t.Errorf("without the inputs, the model's own list must have the laws: %v", got)
	}
	p.Document.Omit = []string{"input"}
	if _, _, err := Write(t.Context(), p, someFile); err == nil {
		t.Error("a section that does not exist was accepted")
	}
}

func TestDOCXIsWellFormedAndTextStaysText(t *testing.T) {
	const odd = "</w:t>& \"λ\""
	p := twoEvents("0.2", "0.05")
	p.Title = odd
	p.Models[0].Gates[0].Label = odd + "\x01"
	data, err := written(t, p).Export("docx")
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	for _, part := range archive.File {
		if strings.HasSuffix(part.Name, ".png") {
			continue
		}
		content, _ := part.Open()
		for decoder := xml.NewDecoder(content); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			}
			if err != nil {
				t.Fatalf("%s: %v", part.Name, err)
			}
			if text, isText := token.(xml.CharData); isText {
				texts = append(texts, string(text))
			}
		}
	}
	if !slices.Contains(texts, odd) || !slices.Contains(texts, "1  Requirements") {
		t.Errorf("its text is %q", texts)
	}
}

func TestANumberIsNotBrokenBesideLongText(t *testing.T) {
	const number = "1.234567e-100"
	long := strings.Repeat("word ", 60)
	g := grid{
		headings: slices.Repeat([]string{"A heading of many words"}, 7),
		rows:     [][]string{{long, number, long, number, number, number, long}},
		numeric:  []bool{false, true, false, true, true, true, false},
	}
	total := 0.0
	for i, width := range g.widths() {
		total += width
		if g.numeric[i] && width-2*cellPad < surface.Width(number, cellSize, false) {
			t.Errorf("column %d is %g wide", i, width)
		}
	}
	if total > textWidth {
		t.Errorf("the table is %g wide", total)
	}
}

func TestAChangeRecordFollowsAResultThroughARename(t *testing.T) {
	old := twoEvents("0.2", "")
	old.Analyses = []projects.Analysis{{ID: "top", Kind: "probability", Model: "m"}}
	next := old.Clone()
	next.Parameters[0].Value = "0.4"
	if err := next.RenameNode("m", "T", "Hazard"); err != nil {
		t.Fatal(err)
	}
	d, err := WriteChanges(t.Context(), old, next, someFile, someFile)
	if err != nil {
		t.Fatal(err)
	}
	if got := row(d, "1"); got["Change"] != "Renamed gate Hazard of m" || got["Before"] != "T" {
		t.Error(got)
	}
	if got := row(d, "top, Hazard")["How it moved"]; !strings.Contains(got, "0.02 → 0.04") {
		t.Error(got)
	}
}

func TestAWarningOfAnAddedAnalysisWithholdsTheAllClear(t *testing.T) {
	p, _, _ := examples.Open("example:crossing")
	text := written(t, p).text()
	_, review, _ := strings.Cut(text, "Points for review")
	if strings.Contains(review, "No problem, warning") || !strings.Contains(review, `analysis "cut-sets"`) {
		t.Error(review)
	}
}

func TestABareNumberGetsNoSourceFromAParameterNamedLikeItsQuantity(t *testing.T) {
	p := twoEvents("0.2", "0.05")
	p.Parameters = append(p.Parameters, projects.Parameter{Name: "rate", Value: "1"})
	p.Models[0].Events[1].Law = "repairable(1e-4, 0.1)"
	got := row(written(t, p), "B")
	if got["Source"] != "None given" || got["Value"] != "failure rate: 1e-4/h\nrepair rate: 0.1/h" {
		t.Error(got)
	}
}
