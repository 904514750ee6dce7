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

// timeline lies under the diagram. It chooses whether labels show expressions or
// values, and holds the time at which a chain is shaded, or a net's token game.
type timeline struct {
	w               *window
	box, clock      fyne.CanvasObject
	slider          *widgets.Slider
	reading         *widget.Label
	longRun, values *widget.Check
}

func newTimeline(w *window) *timeline {
	t := &timeline{
		w:       w,
		slider:  widgets.NewSlider(),
		reading: widget.NewLabel(""),
		longRun: widget.NewCheck("Long run", nil),
	}
	t.longRun.Checked, t.longRun.OnChanged = true, func(bool) { w.refresh() }
	t.values = widget.NewCheck("Show values", func(bool) { w.refresh() })
	t.slider.Range = widgets.Range{High: 100}
	t.slider.OnMoved = func(x float64) {
		t.slider.Number = fuzzy.Crisp(x)
		t.longRun.Checked = false
		t.longRun.Refresh()
		t.slider.Refresh()
		w.refresh()
	}
	reading := container.NewGridWrap(fyne.NewSize(96, t.reading.MinSize().Height), t.reading)
	t.clock = container.NewBorder(nil, nil, widget.NewLabel("Time"),
		container.NewHBox(container.NewCenter(reading), t.longRun), t.slider)
	t.box = container.NewBorder(nil, nil, nil, t.values, t.clock, w.game.box)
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
	kind := t.w.modelKind()
	widgets.SetVisible(t.box, kind == projects.Markov || kind == projects.PetriNet)
	widgets.SetVisible(t.clock, kind == projects.Markov)
	widgets.SetVisible(t.w.game.box, kind == projects.PetriNet)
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
