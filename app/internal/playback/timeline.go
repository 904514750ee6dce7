// Package playback is the bar under the diagram: the time at which a chain is shown, and a net's token game.
package playback

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/app/internal/workspace"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/fuzzy"
	"ramify/widgets"
)

// Timeline lies under the diagram. It chooses whether labels show expressions or
// values, and holds the time at which a chain is shaded, or a net's token game.
type Timeline struct {
	w               *workspace.Workspace
	Game            *game
	Box, clock      fyne.CanvasObject
	slider          *widgets.Slider
	reading         *widget.Label
	longRun, Values *widget.Check
}

func NewTimeline(w *workspace.Workspace) *Timeline {
	t := &Timeline{
		w:       w,
		slider:  widgets.NewSlider(),
		reading: widget.NewLabel(""),
		longRun: widget.NewCheck("Steady state", nil),
	}
	t.Game = newGame(w)
	t.longRun.Checked = true
	t.longRun.OnChanged = func(bool) { w.Refresh() }
	t.Values = widget.NewCheck("Show values", func(bool) { w.Refresh() })
	t.slider.Range = widgets.Range{High: 100}
	t.slider.OnMoved = func(x float64) {
		t.slider.Number = fuzzy.Crisp(x)
		t.longRun.Checked = false
		t.longRun.Refresh()
		t.slider.Refresh()
		w.Refresh()
	}
	reading := container.NewGridWrap(fyne.NewSize(96, t.reading.MinSize().Height), t.reading)
	t.clock = container.NewBorder(nil, nil, widget.NewLabel("Time"),
		container.NewHBox(container.NewCenter(reading), t.longRun), t.slider)
	t.Box = container.NewBorder(nil, nil, nil, t.Values, t.clock, t.Game.box)
	return t
}

// Follow tells the workspace what has been chosen, and ends a game whose net has changed.
func (t *Timeline) Follow() {
	t.w.ShowsValues = t.Values.Checked
	t.w.Moment = ""
	if !t.longRun.Checked && t.w.View().HasClock {
		t.w.Moment = projects.Number(t.slider.Number.Middle())
	}
	t.Game.follow()
}

// Update makes the slider span the curves that are shown.
func (t *Timeline) Update(r *analysis.Result) {
	view := t.w.View()
	widgets.SetVisible(t.Box, view.HasClock || view.HasGame)
	widgets.SetVisible(t.clock, view.HasClock)
	widgets.SetVisible(t.Game.box, view.HasGame)
	if r != nil && study.KindNamed(r.Kind).Diagram == study.OnTimeline && hasCurve(r) {
		times := r.Charts[0].Series[0].X
		span := widgets.Range{Low: slices.Min(times), High: slices.Max(times), Log: r.Charts[0].X.Log}
		if !span.Log {
			span.Low = 0
		}
		if span != t.slider.Range && span.High > span.Low {
			t.slider.Range = span
			t.slider.Refresh()
		}
	}
	text := "∞"
	if t.w.Moment != "" {
		text = figure.Short(t.slider.Number.Middle()) + " " + t.w.Project().Unit()
	}
	widgets.SetText(t.reading, text, widget.MediumImportance)
}

// hasCurve tells whether a result's first chart runs over time.
func hasCurve(r *analysis.Result) bool {
	return len(r.Charts) > 0 && len(r.Charts[0].Series) > 0 && strings.HasPrefix(r.Charts[0].X.Label, "Time (")
}
