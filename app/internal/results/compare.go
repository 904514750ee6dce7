package results

import (
	"context"
	"image/color"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/analysis"
	"ramify/app/internal/dialogs"
	"ramify/app/internal/document"
	"ramify/app/internal/versions"
	"ramify/app/internal/workspace"
	"ramify/app/report"
	"ramify/projects"
	"ramify/projects/sources"
	"ramify/widgets"
)

// comparison sets the project beside another version of it, and follows each edit.
type comparison struct {
	w             *workspace.Workspace
	panel         *Panel
	box           fyne.CanvasObject
	left, right   *fyne.Container
	title, legend *widget.Label
	Solver        document.Runner

	record Recorder

	// old is nil while nothing is compared. Aligned is that under the present names, and outcomes are those of aligned.
	old, aligned *projects.Project
	files        []report.File
	outcomes     []analysis.Outcome
	asked        document.Question
	Changes      []projects.Change
	// tinted is the model whose diagram has the colours.
	tinted string
}

// Recorder writes the change record from an earlier version, which was read from some files.
type Recorder func(old *projects.Project, files []report.File)

func newComparison(w *workspace.Workspace, panel *Panel, record Recorder) *comparison {
	c := &comparison{
		record: record,
		panel:  panel,
		w:      w,
		left:   container.NewVBox(),
		right:  container.NewVBox(),
		title:  dialogs.Heading(""),
		Solver: document.NewRunner(w.Context, w.Post, nil),
	}
	c.title.Truncation = fyne.TextTruncateEllipsis
	c.legend = widgets.Note("Green is added, orange changed, and pink moved by a parameter.")
	c.box = container.NewGridWithColumns(2,
		container.NewBorder(c.title, c.legend, nil, nil, container.NewVScroll(c.left)),
		container.NewBorder(container.NewBorder(nil, nil, dialogs.Heading("How the results moved"),
			container.NewHBox(
				widgets.FlatButton("Record…", theme.DocumentSaveIcon(), func() { c.record(c.old, c.files) }),
				widgets.FlatButton("Stop comparing", theme.CancelIcon(), func() { c.begin(nil, "") }))),
			nil, nil, nil,
			container.NewVScroll(c.right)))
	return c
}

// Choose asks what the project is to be compared with.
func (c *comparison) Choose() {
	w := c.w
	w.Dialogs.Ask("Compare", "Which earlier version is this project to be compared with?",
		dialogs.Choice{Text: "Cancel"},
		dialogs.Choice{Text: "Another file…", Act: func() {
			w.Dialogs.Pick("Compare with", "", append([]string{document.Ending}, sources.Endings()...),
				func(path string) error {
					s, err := sources.Open(path)
					if err == nil {
						c.files = document.FilesOf(s)
						c.begin(s.Project, filepath.Base(path))
					}
					return err
				})
		}},
		dialogs.Choice{Text: "As last opened or saved", Act: func() {
			c.files = w.Doc.SavedFiles()
			c.begin(w.Doc.Saved, "it was opened or saved")
		}})
}

func (c *comparison) begin(old *projects.Project, name string) {
	c.Solver.Stop()
	c.old = old
	c.outcomes = nil
	c.asked = document.Question{}
	c.Changes = nil
	c.title.SetText("Changes since " + name)
	c.panel.turnTo(changesTab)
	c.w.Canvas.Tint(nil)
	c.w.Refresh()
}

func (c *comparison) Follow() {
	p := c.w.Project()
	if c.old == nil {
		return
	}
	if c.asked.Ask(document.Question{Project: p}) {
		aligned, changes := versions.Compare(c.old, p)
		if c.aligned == nil || !aligned.SameMeaning(c.aligned) {
			c.outcomes = nil
		}
		c.aligned = aligned
		c.Changes = changes
		c.tinted = ""
		c.list()
		c.solve(p)
	}
	if c.tinted != c.w.Place.Model {
		c.tinted = c.w.Place.Model
		c.w.Canvas.Tint(c.Tints())
	}
}

func (c *comparison) list() {
	icons := map[string]fyne.Resource{
		projects.Added:    theme.ContentAddIcon(),
		projects.Removed:  theme.ContentRemoveIcon(),
		projects.Changed:  theme.DocumentCreateIcon(),
		projects.Reworded: theme.InfoIcon(),
	}
	var items []*widgets.Item
	for _, change := range c.Changes[:min(len(c.Changes), problemsListed)] {
		items = append(items,
			widgets.NewItem(icons[change.What], change.Title(), strings.Join(versions.Details(change), "; "), func() {
				if change.What != projects.Removed {
					c.w.ShowProblem(projects.Problem{Model: change.Model, Kind: change.Kind, ID: change.ID})
				}
			}))
	}
	if len(items) == 0 {
		items = append(items, widgets.NewItem(theme.ConfirmIcon(), "Nothing changed in meaning", "", func() {}))
	} else if len(c.Changes) > len(items) {
		items = append(items, widgets.NewItem(nil, `There are more; "ramify diff" lists them all`, "", func() {}))
	}
	widgets.ShowItems(c.left, items)
}

func (c *comparison) solve(p *projects.Project) {
	old, known := c.aligned, c.outcomes
	widgets.ShowItems(c.right, []*widgets.Item{widgets.NewItem(nil, "Solving…", "", func() {})})
	c.Solver.Start(func(ctx context.Context) func() {
		// These fail only when they are cancelled, and are then not delivered.
		if known == nil {
			known, _ = analysis.RunAll(ctx, old)
		}
		now, _ := analysis.RunAll(ctx, p)
		return func() {
			if old.SameMeaning(c.aligned) {
				c.outcomes = known
			}
			if c.Solver.Busy() {
				return
			}
			var items []*widgets.Item
			for _, m := range analysis.Movements(known, now) {
				items = append(items,
					widgets.NewItem(workspace.AnalysisIcon, m.Title(), strings.Join(m.Details(), "\n"), func() {}))
			}
			widgets.ShowItems(c.right, items)
		}
	})
}

// Tints colours what changed in the model shown, and each collapsed gate that hides some of it.
func (c *comparison) Tints() map[string]color.NRGBA {
	p := c.w.Project()
	m := c.w.Canvas.Model()
	series := widgets.Colours().Series
	tints := map[string]color.NRGBA{}
	moved := []string(nil)
	for _, change := range c.Changes {
		if change.Kind == "parameter" && change.What != projects.Reworded {
			moved = append(moved, change.ID)
		}
	}
	if m == nil {
		return nil
	}
	for _, id := range p.Users(m.ID, moved) {
		tints[id] = series[3]
	}
	for _, change := range c.Changes {
		tint, shown := map[string]color.NRGBA{projects.Added: series[2], projects.Changed: series[1]}[change.What]
		if shown && change.Model == m.ID && change.Kind != "model" {
			tints[change.ID] = tint
		}
	}
	byStrength := []color.NRGBA{series[3], series[2], series[1]}
	inputs := m.Inputs()
	within := map[string]color.NRGBA{}
	var strongest func(id string) color.NRGBA
	strongest = func(id string) color.NRGBA {
		if _, seen := within[id]; !seen {
			within[id] = tints[id]
			for _, input := range inputs[id] {
				below := strongest(input)
				if slices.Index(byStrength, below) > slices.Index(byStrength, within[id]) {
					within[id] = below
				}
			}
		}
		return within[id]
	}
	for _, at := range p.Layout[m.ID] {
		if at.Collapsed {
			tints[at.ID] = strongest(at.ID)
		}
	}
	return tints
}
