package app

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
	"ramify/projects"
	"ramify/projects/sources"
	"ramify/widgets"
)

// comparison sets the project beside another version of it, and follows each edit.
type comparison struct {
	w             *window
	box           fyne.CanvasObject
	left, right   *fyne.Container
	title, legend *widget.Label
	solver        runner

	// old is nil while nothing is compared. Its outcomes are found once.
	old      *projects.Project
	outcomes []analysis.Outcome
	asked    question
	changes  []projects.Change
	// tinted is the model whose diagram has the colours.
	tinted string
}

func newComparison(w *window) *comparison {
	c := &comparison{
		w:      w,
		left:   container.NewVBox(),
		right:  container.NewVBox(),
		title:  heading(""),
		solver: runner{post: w.post, late: func() {}},
	}
	c.title.Truncation = fyne.TextTruncateEllipsis
	c.legend = widgets.Note("Green is added, orange changed, and pink moved by a parameter.")
	c.box = container.NewGridWithColumns(2,
		container.NewBorder(c.title, c.legend, nil, nil, container.NewVScroll(c.left)),
		container.NewBorder(container.NewBorder(nil, nil, heading("How the results moved"),
			widgets.FlatButton("Stop comparing", theme.CancelIcon(), func() { c.begin(nil, "") })), nil, nil, nil,
			container.NewVScroll(c.right)))
	return c
}

func (w *window) chooseAndCompare() {
	w.ask("Compare", "Which earlier version is this project to be compared with?", choice{text: "Cancel"},
		choice{"Another file…", func() {
			w.pick("Compare with", "", append([]string{ending}, importEndings...), func(path string) error {
				s, err := sources.Open(path)
				if err == nil {
					w.comparison.begin(s.Project, filepath.Base(path))
				}
				return err
			})
		}},
		choice{"As last opened or saved", func() { w.comparison.begin(w.doc.saved, "it was opened or saved") }})
}

func (c *comparison) begin(old *projects.Project, name string) {
	c.solver.stop()
	c.old = old
	c.outcomes = nil
	c.asked = question{}
	c.changes = nil
	c.title.SetText("Changes since " + name)
	c.w.results.wanted[c.w.place.analysis] = changesTab
	c.w.canvas.Tint(nil)
	c.w.refresh()
}

func (c *comparison) follow() {
	p := c.w.Project()
	if c.old == nil {
		return
	}
	if c.asked.ask(question{project: p}) {
		c.changes = projects.Diff(c.old, p)
		c.tinted = ""
		c.list()
		c.solve(p)
	}
	if c.tinted != c.w.place.model {
		c.tinted = c.w.place.model
		c.w.canvas.Tint(c.tints())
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
	for _, change := range c.changes[:min(len(c.changes), problemsListed)] {
		items = append(items,
			widgets.NewItem(icons[change.What], change.Title(), strings.Join(change.Details(), "; "), func() {
				if change.What != projects.Removed {
					c.w.showProblem(projects.Problem{Model: change.Model, Kind: change.Kind, ID: change.ID})
				}
			}))
	}
	if len(items) == 0 {
		items = append(items, widgets.NewItem(theme.ConfirmIcon(), "Nothing changed in meaning", "", func() {}))
	} else if len(c.changes) > len(items) {
		items = append(items, widgets.NewItem(nil, `There are more; "ramify diff" lists them all`, "", func() {}))
	}
	widgets.ShowItems(c.left, items)
}

func (c *comparison) solve(p *projects.Project) {
	old, known := c.old, c.outcomes
	widgets.ShowItems(c.right, []*widgets.Item{widgets.NewItem(nil, "Solving…", "", func() {})})
	c.solver.start(func(ctx context.Context) func() {
		// These fail only when they are cancelled, and are then not delivered.
		if known == nil {
			known, _ = analysis.RunAll(ctx, old)
		}
		now, _ := analysis.RunAll(ctx, p)
		return func() {
			c.outcomes = known
			if c.solver.busy() {
				return
			}
			var items []*widgets.Item
			for _, m := range analysis.Movements(known, now) {
				items = append(items,
					widgets.NewItem(analysisIcon, m.Title(), strings.Join(m.Details(), "\n"), func() {}))
			}
			widgets.ShowItems(c.right, items)
		}
	})
}

// tints colours what changed in the model shown, and each collapsed gate that hides some of it.
func (c *comparison) tints() map[string]color.NRGBA {
	p := c.w.Project()
	m := c.w.canvas.Model()
	series := widgets.Colours().Series
	tints := map[string]color.NRGBA{}
	moved := []string(nil)
	for _, change := range c.changes {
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
	for _, change := range c.changes {
		tint, shown := map[string]color.NRGBA{projects.Added: series[2], projects.Changed: series[1]}[change.What]
		if shown && change.Model == m.ID && change.Kind != "model" {
			tints[change.ID] = tint
		}
	}
	inputs := m.Inputs()
	within := map[string]color.NRGBA{}
	var strongest func(id string) color.NRGBA
	strongest = func(id string) color.NRGBA {
		if _, seen := within[id]; !seen {
			within[id] = tints[id]
			for _, input := range inputs[id] {
				below := strongest(input)
				if slices.Index([]color.NRGBA{series[3], series[2], series[1]},
					below) > slices.Index([]color.NRGBA{series[3], series[2], series[1]}, within[id]) {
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
