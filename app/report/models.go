package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/editor/diagram"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
)

func (w *writer) models(ctx context.Context) {
	for i := range w.project.Models {
		w.model(ctx, &w.project.Models[i])
	}
}

func (w *writer) model(ctx context.Context, m *projects.Model) {
	outcomes := w.outcomes
	w.heading(Section, titled(m.Label, m.ID))
	w.remarks(m.Remarks)
	var first *projects.Analysis
	i := slices.IndexFunc(outcomes, func(o analysis.Outcome) bool {
		return slices.Contains(study.ModelsOf(w.project, o.Analysis), m.ID)
	})
	if i >= 0 {
		first = outcomes[i].Analysis
	}
	survey, _ := analysis.Survey(ctx, w.project, m.ID, first, "") // Without values the diagram is still drawn.
	survey = study.ForPrint(survey)
	overview := &survey
	for _, o := range outcomes {
		if len(o.Results) > 0 && o.Results[0].Model == m.ID && o.Results[0].Diagram != nil && overview.Values == nil {
			overview = o.Results[0].Diagram
		}
	}
	draw := func(s *diagram.Scene, title string) {
		size := s.Bounds().Grown(6).Size()
		caption := strings.TrimSuffix(title+". "+study.CaptionOfBoth(overview), ". ")
		w.figure(caption, Picture{Width: size.X, Height: size.Y, Title: title, Paint: func(c vg.CanvasSizer) {
			s.DrawFitted(c, diagram.Rect{Max: size}, colours,
				&diagram.Overlay{Values: overview.Values, Shares: overview.Shares, Frequencies: overview.Frequencies})
		}})
	}
	scene, err := diagram.Build(w.project, m, false)
	hides := slices.ContainsFunc(w.project.Layout[m.ID], func(at projects.Placement) bool { return at.Collapsed })
	if diagram.HasPages(m.Kind) && (hides || scene.Bounds().Size().X > 1000) {
		for i, page := range diagram.Pages(m, 8, 6, "part") {
			draw(page.Scene, fmt.Sprintf("Part %d: %s", i+1, page.Top))
		}
	} else if err == nil && scene.Bounds() != (diagram.Rect{}) {
		draw(scene, "The diagram of "+m.ID)
	}
	w.settings(projects.Element{Model: m.ID, Kind: "model", ID: m.ID})
	// The events, which hold the data, come before the gates.
	kinds := []string{"event"}
	for _, e := range w.elements {
		if e.Model == m.ID && e.Kind != "model" && e.Kind != "note" {
			kinds = lists.AppendNew(kinds, e.Kind)
		}
	}
	for _, kind := range kinds {
		w.list(m.ID, kind)
	}
}

// remarkFields hold the author's words about an element.
var remarkFields = []string{"label", "note", "source"}

// isListed reports whether a field belongs in the table of its kind, and not in that of the inputs or of the review.
func (w *writer) isListed(e projects.Element, field string) bool {
	_, isData := dataFields[field]
	isWords := slices.Contains(remarkFields, field)
	isAmongInputs := w.hasInputs && isInput(e) && (isData || isWords)
	return !isAmongInputs && field != "comment" && field != "sourceValue"
}

// list tabulates the elements of one kind, with every field that any has.
func (w *writer) list(model, kind string) {
	own := slices.DeleteFunc(slices.Clone(w.elements), func(e projects.Element) bool {
		return e.Model != model || e.Kind != kind || (kind == "arc" || kind == "link") && len(e.Fields) == 0
	})
	g := grid{headings: []string{kind}}
	for _, words := range []bool{false, true} {
		for _, e := range own {
			for _, f := range e.Fields {
				if !slices.Contains(g.headings[1:], f.Name) && w.isListed(e, f.Name) &&
					words == slices.Contains(remarkFields, f.Name) {
					g.headings = append(g.headings, f.Name)
				}
			}
		}
	}
	for _, e := range own {
		row := []string{e.ID}
		for _, name := range g.headings[1:] {
			text := e.Field(name).Text
			if name == "source" {
				text = cited(text, e.Field("sourceValue").Text)
			}
			if name == "type" && kind == "gate" {
				text = element.GateTitle(text)
			}
			row = append(row, text)
		}
		g.rows = append(g.rows, row)
	}
	if len(g.headings) == 1 && !slices.ContainsFunc(own, func(e projects.Element) bool { return !isInput(e) }) {
		return
	}
	g.headings = lists.Map(g.headings, element.Heading)
	w.captioned(strings.TrimSuffix(element.Heading(kind)+" list of "+model, " of "), g.folded())
}

// setting words a field as the window does.
func (w *writer) setting(e projects.Element, f projects.Field) string {
	if e.Kind != "analysis" && f.Name == "kind" {
		return "Kind: " + element.Heading(strings.ReplaceAll(f.Text, "-", " "))
	}
	if e.Kind != "analysis" {
		return element.Heading(f.Name) + ": " + f.Text
	}
	kind := study.KindNamed(e.Field("kind").Text)
	label, text := element.Heading(f.Name), f.Text
	for _, setting := range kind.Settings {
		if setting.Form().Field == f.Name {
			label = setting.Form().Label
		}
	}
	if f.Name == "kind" {
		text = cmp.Or(kind.Title, text)
	}
	return label + ": " + w.withUnit(text, study.TimePower(f.Name))
}

// settings says the fields of one element in a line.
func (w *writer) settings(of projects.Element) {
	var parts []string
	for _, e := range w.elements {
		for _, f := range e.Fields {
			if slices.Contains([]string{"label", "note", "source", "comment"}, f.Name) {
				continue
			}
			if e.Model == of.Model && e.Kind == of.Kind && e.ID == of.ID {
				parts = append(parts, w.setting(e, f))
			} else if e.Kind == "requirement" && of.Kind == "analysis" && strings.HasSuffix(e.ID, " of "+of.ID) {
				parts = append(parts, element.Heading(f.Name)+" ("+strings.TrimSuffix(e.ID, " of "+of.ID)+"): "+f.Text)
			}
		}
	}
	if len(parts) > 1 {
		w.Say(Small, strings.Join(parts, ". ")+".")
	}
}
