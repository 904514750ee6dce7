package app

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/fuzzy"
	"ramify/widgets"
)

// timeline lies under a chain. It chooses the time at which the states are
// shaded, and whether transitions show their expressions or their values.
type timeline struct {
	w               *window
	box             fyne.CanvasObject
	slider          *widgets.Slider
	reading         *widget.Label
	longRun, values *widget.Check
}

func newTimeline(w *window) *timeline {
	t := &timeline{w: w, slider: widgets.NewSlider(), reading: widget.NewLabel(""), longRun: widget.NewCheck("Long run", nil)}
	t.longRun.Checked, t.longRun.OnChanged = true, func(bool) { w.refresh() }
	t.values = widget.NewCheck("Show values", func(bool) { w.refresh() })
	t.slider.Range = widgets.Range{High: 100}
	t.slider.OnMoved = func(x float64) {
		t.slider.Number, t.longRun.Checked = fuzzy.Crisp(x), false
		t.longRun.Refresh()
		t.slider.Refresh()
		w.refresh()
	}
	reading := container.NewGridWrap(fyne.NewSize(96, t.reading.MinSize().Height), t.reading)
	t.box = container.NewBorder(nil, nil, widget.NewLabel("Time"), container.NewHBox(container.NewCenter(reading), t.longRun, t.values), t.slider)
	return t
}

// moment returns the time chosen, or nothing for the long run.
func (t *timeline) moment() projects.Value {
	if t.longRun.Checked || t.w.modelKind() != projects.Markov {
		return ""
	}
	return projects.Number(t.slider.Number.Middle())
}

// update makes the slider span the curves that are shown.
func (t *timeline) update() {
	widgets.SetVisible(t.box, t.w.modelKind() == projects.Markov)
	if r := t.w.results.result; r != nil && r.Kind == "availability" {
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
	if t.moment() != "" {
		text = figure.Short(t.slider.Number.Middle()) + " " + t.w.Project().Unit()
	}
	widgets.SetText(t.reading, text, widget.MediumImportance)
}
