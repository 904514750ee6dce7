package results

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/workspace"
	"ramify/widgets"
	"ramify/widgets/chart"
)

// A tab shows this many plots side by side, and scrolls for more.
const plotsAbreast = 2

// plotPane shows the plots of one tab.
type plotPane struct {
	w          *workspace.Workspace
	panel      *Panel
	Box        *container.Scroll
	row, tools *fyne.Container
	logX, logY *widget.Button
	Charts     []*chart.Chart
	// axes holds the user's choices of logarithmic axes.
	axes map[axisOf]bool
	// pins holds earlier curves, for every plot of the same thing in any analysis.
	pins       map[[3]string][]chart.Series
	pinCount   int
	pin, unpin *widget.Button
}

func subjectOf(c *chart.Chart) [3]string { return [3]string{c.Name, c.X.Label, c.Y.Label} }

// pinCurves keeps the curves of every plot of the result.
func (p *plotPane) pinCurves() {
	if !p.panel.current() || p.panel.Result == nil {
		return
	}
	p.pinCount++
	for _, c := range p.panel.Result.Charts {
		for _, s := range c.Series {
			if s.Style != chart.Area {
				s.Name = fmt.Sprintf("pin %d: %s", p.pinCount, s.Name)
				s.Style = chart.Pinned
				p.pins[subjectOf(c)] = append(p.pins[subjectOf(c)], s)
			}
		}
	}
	p.redraw()
}

type axisOf struct {
	analysis, chart string
	upright         bool
}

func newPlotPane(w *workspace.Workspace, panel *Panel) *plotPane {
	p := &plotPane{w: w, panel: panel, row: container.New(layout.NewGridLayoutWithRows(1)), axes: map[axisOf]bool{}}
	p.Box = container.NewHScroll(p.row)
	p.logX = widgets.FlatButton("log x", nil, func() { p.flip(false) })
	p.logY = widgets.FlatButton("log y", nil, func() { p.flip(true) })
	p.pins = map[[3]string][]chart.Series{}
	p.pin = widgets.FlatButton("Pin", nil, p.pinCurves)
	p.unpin = widgets.FlatButton("Unpin", nil, func() {
		clear(p.pins)
		p.pinCount = 0
		p.redraw()
	})
	p.tools = container.NewHBox(p.pin, p.unpin, p.logX, p.logY)
	return p
}

// shown returns a chart as the user has adjusted it.
func (p *plotPane) shown(original *chart.Chart) *chart.Chart {
	c := *original
	c.Series = slices.Concat(c.Series, p.pins[subjectOf(original)])
	for i, axis := range []*chart.Axis{&c.X, &c.Y} {
		if log, chosen := p.axes[axisOf{p.w.Place.Analysis, c.Name, i == 1}]; chosen {
			axis.Log = log
		}
	}
	return &c
}

func (p *plotPane) flip(upright bool) {
	first := p.shown(p.Charts[0])
	for _, c := range p.Charts {
		p.axes[axisOf{p.w.Place.Analysis, c.Name, upright}] = upright && !first.Y.Log || !upright && !first.X.Log
	}
	p.redraw()
}

func (p *plotPane) show(charts []*chart.Chart) {
	widgets.SetVisible(p.Box, len(charts) > 0)
	widgets.SetVisible(p.tools, len(charts) > 0)
	if !slices.Equal(charts, p.Charts) {
		p.Charts = charts
		p.redraw()
	}
}

func (p *plotPane) redraw() {
	p.row.Objects = p.row.Objects[:min(len(p.row.Objects), len(p.Charts))]
	for i, original := range p.Charts {
		if i == len(p.row.Objects) {
			p.row.Objects = append(p.row.Objects, widgets.NewPlot())
		}
		plot := p.row.Objects[i].(*widgets.Plot)
		c := p.shown(original)
		plot.Chart = c
		plot.Least.Width = 150
		if len(p.Charts) > plotsAbreast {
			plot.Least.Width = 270
		}
		plot.OnPicked = p.panel.point
		plot.Menu = []*fyne.MenuItem{
			fyne.NewMenuItem("Export…", func() { p.export(c) }),
			fyne.NewMenuItem("Copy the data", func() { p.panel.copyText(c.Table().Delimited('\t')) }),
		}
		plot.Menu = append(plot.Menu, p.panel.allocationMenu()...)
		if i == 0 {
			widgets.Latch(p.logX, c.X.Log)
			widgets.Latch(p.logY, c.Y.Log)
		}
	}
	curves := slices.ContainsFunc(p.Charts, func(c *chart.Chart) bool { return len(c.Series) > 0 })
	widgets.SetVisible(p.logY, curves)
	widgets.SetVisible(p.pin, curves)
	widgets.SetVisible(p.unpin, curves && p.pinCount > 0)
	p.Box.Refresh()
}

func (p *plotPane) export(c *chart.Chart) {
	if p.panel.current() {
		p.w.Dialogs.Export("plot", c.Name, []string{".png", ".svg", ".pdf", ".csv", ".xlsx"},
			func(format string) ([]byte, error) { return c.Export(format, false) })
	}
}

// exportAny exports the plot, or asks under a button which of several.
func (p *plotPane) exportAny(button fyne.CanvasObject) {
	var items []*fyne.MenuItem
	for _, c := range p.Charts {
		items = append(items, fyne.NewMenuItem(c.Title, func() { p.export(p.shown(c)) }))
	}
	if len(items) == 1 {
		items[0].Action()
		return
	}
	widgets.ShowMenu(button, p.w.App.Driver().AbsolutePositionForObject(button).AddXY(0, button.Size().Height), items)
}
