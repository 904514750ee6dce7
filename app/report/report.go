package report

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/plot/vg"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/editor/diagram"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// Origin says what a report is of.
type Origin struct {
	Version string
	// Files holds the name and the bytes of each that was read.
	Files []File
	// Notes say how the project differs from them, and what an import left out.
	Notes []string
}

// File is one that a report vouches for.
type File struct {
	Name string
	Data []byte
}

type writer struct {
	*Document
	project  *projects.Project
	elements []projects.Element
	notes    []string
}

// Write solves a project and writes it up. An analysis that cannot be done is reported as such, and counted in failed.
func Write(ctx context.Context, p *projects.Project, origin Origin) (d *Document, failed int, err error) {
	if len(origin.Files) == 0 {
		return nil, 0, errors.New("a report names the file that it is about; give the origin one")
	}
	outcomes, err := analysis.RunAll(ctx, p)
	if err != nil {
		return nil, 0, err
	}
	w := writer{
		Document: &Document{Title: cmp.Or(p.Title, origin.Files[0].Name)},
		project:  p,
		elements: p.Elements(),
		notes:    origin.Notes,
	}
	w.Footer = fmt.Sprintf("%s · SHA-256 %.6x… · Ramify %s", origin.Files[0].Name, sha256.Sum256(origin.Files[0].Data),
		origin.Version)
	w.Say(Title, w.Title)
	w.remarks(p.Remarks)
	for _, note := range origin.Notes {
		w.Say(Warning, sentence(note))
	}
	w.Say(Chapter, "Answers")
	for _, o := range outcomes {
		w.answer(o)
		if o.Err != nil {
			failed++
		}
	}
	w.Say(Chapter, "Models")
	for i := range p.Models {
		w.model(ctx, &p.Models[i], outcomes)
	}
	w.parameters()
	w.Say(Chapter, "Analyses")
	for _, o := range outcomes {
		w.analysis(o)
	}
	w.review(outcomes)
	w.Say(Chapter, "This report")
	facts := [][]string{{"Written by", "Ramify " + origin.Version}, {"Written on", time.Now().Format(time.DateOnly)}}
	for _, file := range origin.Files {
		facts = append(facts, []string{"File", file.Name}, []string{
			"Its SHA-256",
			fmt.Sprintf("%x", sha256.Sum256(file.Data)),
		})
	}
	w.tabulate(grid{headings: []string{"fact", "value"}, rows: facts})
	for _, role := range []string{"Prepared", "Checked"} {
		w.Say(Caption, role+" by")
		w.Say(Small, "Name ______________________________     Date ________________     Signature "+
			"______________________________")
	}
	return w.Document, failed, ctx.Err()
}

// sentence ends a message, and leaves its first word alone, as that may be a name.
func sentence(text string) string { return "Note: " + strings.TrimRight(text, ".") + "." }

func titled(label, id string) string {
	if label == "" {
		return id
	}
	return label + " (" + id + ")"
}

func (w writer) remarks(r projects.Remarks) {
	w.Say(Body, r.Note)
	if r.Source != "" {
		w.Say(Small, "Source: "+r.Source)
	}
}

func (w writer) answer(o analysis.Outcome) {
	w.Say(Caption, titled(o.Analysis.Label, o.Analysis.ID))
	if o.Err != nil {
		w.Say(Warning, "Not solved: "+o.Err.Error())
	}
	for _, r := range o.Results {
		text := r.Summary
		if !r.Exact {
			text += " Not exact: its error is stated with the analysis."
		}
		if len(r.Warnings) > 0 {
			text += " See its warnings."
		}
		w.Say(Body, text)
	}
}

func (w writer) model(ctx context.Context, m *projects.Model, outcomes []analysis.Outcome) {
	w.Say(Section, titled(m.Label, m.ID))
	w.remarks(m.Remarks)
	var first *projects.Analysis
	i := slices.IndexFunc(outcomes, func(o analysis.Outcome) bool {
		return slices.Contains(study.ModelsOf(w.project, o.Analysis), m.ID)
	})
	if i >= 0 {
		first = outcomes[i].Analysis
	}
	survey, _ := analysis.Survey(ctx, w.project, m.ID, first, "") // Without values the diagram is still drawn.
	overview := &survey
	for _, o := range outcomes {
		if len(o.Results) > 0 && o.Results[0].Model == m.ID && o.Results[0].Diagram != nil && overview.Values == nil {
			overview = o.Results[0].Diagram
		}
	}
	draw := func(s *diagram.Scene, title string) {
		size := s.Bounds().Grown(6).Size()
		w.Say(Caption, strings.TrimSuffix(title+". "+study.CaptionOfBoth(overview), ". "))
		w.Show(Picture{Width: size.X, Height: size.Y, Title: title, Paint: func(c vg.CanvasSizer) {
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

// list tabulates the elements of one kind, with every field that any has.
func (w writer) list(model, kind string) {
	own := slices.DeleteFunc(slices.Clone(w.elements), func(e projects.Element) bool {
		return e.Model != model || e.Kind != kind || (kind == "arc" || kind == "link") && len(e.Fields) == 0
	})
	g := grid{headings: []string{kind}}
	for _, words := range []bool{false, true} {
		for _, e := range own {
			for _, f := range e.Fields {
				if !slices.Contains(g.headings[1:], f.Name) && f.Name != "comment" && f.Name != "sourceValue" &&
					words == slices.Contains([]string{"label", "note", "source"}, f.Name) {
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
	w.tabulate(g.folded())
}

// settings says the fields of one element in a line.
func (w writer) settings(of projects.Element) {
	var parts []string
	for _, e := range w.elements {
		for _, f := range e.Fields {
			if slices.Contains([]string{"label", "note", "source", "comment"}, f.Name) {
				continue
			}
			if e.Model == of.Model && e.Kind == of.Kind && e.ID == of.ID {
				parts = append(parts, f.Name+" = "+f.Text)
			} else if e.Kind == "requirement" && of.Kind == "analysis" && strings.HasSuffix(e.ID, " of "+of.ID) {
				parts = append(parts, strings.TrimSuffix(e.ID, " of "+of.ID)+" "+f.Name+" = "+f.Text)
			}
		}
	}
	if len(parts) > 1 {
		w.Say(Small, "Settings: "+strings.Join(parts, "; ")+".")
	}
}

// cited words a source, and says so if it was given for another value.
func cited(source, givenFor string) string {
	if source == "" || givenFor == "" {
		return source
	}
	return fmt.Sprintf("Not confirmed: given for %s, before the value was changed. %s", givenFor, source)
}

func (w writer) parameters() {
	w.Say(Chapter, "Parameters")
	w.Say(Small, fmt.Sprintf("The unit of time is %s. A value is in its own unit; "+
		"tri(low, mode, high) is a triangular fuzzy number, whose crisp value is its mode.", w.project.Unit()))
	g := grid{headings: []string{"name", "value", "unit", "distribution", "meaning", "source"}}
	for _, x := range w.project.Parameters {
		source := x.Source
		if !w.project.IsLiteral(x.Value) {
			source = cmp.Or(source, "derived")
		}
		source = cmp.Or(source, "none given")
		source = cited(source, x.SourceValue)
		g.rows = append(g.rows, []string{
			x.Name, string(x.Value), x.Unit, string(x.Distribution), strings.Trim(x.Label+". "+x.Note, ". "), source,
		})
	}
	w.tabulate(g)
	if g.rows == nil {
		w.Say(Body, "The project has none; its numbers stand in its models.")
	}
	w.list("", "scenario")
}

func (w writer) analysis(o analysis.Outcome) {
	w.Say(Section, titled(o.Analysis.Label, o.Analysis.ID))
	w.remarks(o.Analysis.Remarks)
	w.settings(projects.Element{Kind: "analysis", ID: o.Analysis.ID})
	if o.Err != nil {
		w.Say(Warning, "Not solved: "+o.Err.Error())
	}
	for _, r := range o.Results {
		w.Say(Body, r.Summary)
		w.Say(Small, strings.Join(append([]string{"Method: " + r.Provenance() + "."}, r.Accuracy...), " "))
		for _, warning := range r.Warnings {
			w.Say(Warning, sentence(warning))
		}
		values := grid{headings: []string{"quantity", "name", "value"}, numeric: []bool{false, false, true}}
		for _, v := range r.Values {
			values.rows = append(values.rows, []string{v.Label, v.Name, table.Number(v.Number).String()})
		}
		w.tabulate(values)
		w.plots(r.Charts)
		for _, t := range r.Tables {
			w.table(t)
		}
	}
}

// plots sets them two abreast, but for those that need the whole width.
func (w writer) plots(charts []*chart.Chart) {
	wide := func(c *chart.Chart) bool { return c.Grid != nil || len(c.Series) > 4 }
	for len(charts) > 0 {
		n, height := 2, 0.0
		if len(charts) == 1 || wide(charts[0]) || wide(charts[1]) {
			n = 1
		}
		for _, c := range charts[:n] {
			height = max(height, 90+13*float64(min(len(c.Bars), 25)), 290*float64(1-min(len(c.Bars), 1)))
			if c.Grid != nil {
				height = max(height, 110+22*float64(len(c.Grid.Rows)))
			}
		}
		var row []Picture
		for _, c := range charts[:n] {
			row = append(row, Picture{
				Width:  820 / float64(n),
				Height: height,
				Title:  c.Title,
				Paint:  func(canvas vg.CanvasSizer) { c.Draw(canvas, colours) },
			})
		}
		w.Show(row...)
		charts = charts[n:]
	}
}

func (w writer) table(t *table.Table) {
	rows := t.Excerpt(80)
	title := "Table " + t.Name
	if t.IsCurve() && len(t.Rows) > 25 {
		rows = t.Excerpt(11)
	}
	if t.Name == "membership" {
		rows = slices.DeleteFunc(slices.Clone(t.Rows), func(row []table.Cell) bool {
			return !slices.Contains([]float64{0, 0.5, 1}, row[1].Number)
		})
	}
	if len(rows) < len(t.Rows) {
		title += fmt.Sprintf(" (%d of its %s rows; ramify solve --table %s gives all)", len(rows),
			figure.Count(len(t.Rows)), t.Name)
	}
	g := grid{headings: t.Columns, numeric: make([]bool, len(t.Columns))}
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = cell.String()
			g.numeric[i] = g.numeric[i] || !cell.IsText
		}
		g.rows = append(g.rows, cells)
	}
	if len(rows) > 0 {
		w.Say(Caption, title)
		w.tabulate(g.folded())
	}
}

func (w writer) review(outcomes []analysis.Outcome) {
	w.Say(Chapter, "Points for review")
	misses := analysis.Misses(w.project.Recorded, outcomes)
	if len(w.project.Recorded) > 0 && misses == nil {
		w.Say(Body, "The results recorded in the file are reproduced.")
	}
	g := grid{headings: []string{"element", "point"}}
	for _, problem := range slices.Concat(misses, analysis.Check(w.project), w.project.Review()) {
		g.rows = append(g.rows, []string{
			strings.TrimSuffix(problem.Error(), ": "+problem.Cause.Error()),
			problem.Cause.Error(),
		})
	}
	listed := map[string]bool{}
	for _, row := range g.rows {
		listed[row[0]+": "+row[1]] = true
	}
	for _, o := range outcomes {
		for _, point := range doubts(o) {
			if !listed[point] {
				g.rows = append(g.rows, []string{fmt.Sprintf("analysis %q", o.Analysis.ID), point})
			}
		}
	}
	for _, note := range w.notes {
		g.rows = append(g.rows, []string{"the input", note})
	}
	w.tabulate(g)
	if g.rows == nil {
		w.Say(Body, "No problem, warning or comment was found. Every parameter is used, every number that is not "+
			"derived has a source "+
			"of its own or its model's, and no event is undeveloped.")
	}
}

// doubts lists why an analysis was not solved, or else its warnings.
func doubts(o analysis.Outcome) (points []string) {
	if o.Err != nil {
		return strings.Split(o.Err.Error(), "\n")
	}
	for _, r := range o.Results {
		for _, warning := range r.Warnings {
			if !slices.Contains(points, warning) {
				points = append(points, warning)
			}
		}
	}
	return points
}
