package app

import (
	"fmt"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/projects"
	"ramify/widgets"
)

// statusBar says how the result was obtained, or how far the next one is.
type statusBar struct {
	box  fyne.CanvasObject
	text *widget.Label
	bar  *widget.ProgressBar
	busy *fyne.Container
	// complaint is why the last gesture did nothing.
	complaint string
	// about is the state of the project that it is about.
	about *projects.Project
	// lingering keeps a complaint through the very click that caused it.
	lingering bool
}

// moveOn forgets the complaint, as the user turns to something else.
func (s *statusBar) moveOn() {
	if !s.lingering {
		s.complaint = ""
	}
	s.lingering = false
}

func newStatusBar(w *window) *statusBar {
	s := &statusBar{text: &widget.Label{Truncation: fyne.TextTruncateEllipsis}, bar: widget.NewProgressBar()}
	s.busy = container.NewHBox(container.NewGridWrap(fyne.NewSize(200, s.text.MinSize().Height), s.bar),
		widgets.FlatButton("Cancel", theme.CancelIcon(), w.cancel))
	s.box = container.NewBorder(widget.NewSeparator(), nil, nil, s.busy, s.text)
	return s
}

func (w *window) showStatus() {
	s := w.status
	o := w.live.outcome(w.place.analysis)
	solving := w.live.solver.busy() && w.live.late
	widgets.SetVisible(s.busy, solving)
	if solving {
		s.bar.SetValue(w.live.done)
	}
	text, importance := "", widget.MediumImportance
	switch r := w.results.result; {
	case s.complaint != "":
		text, importance = s.complaint, widget.DangerImportance
	case solving:
		text = "Solving…"
	case o.err != nil:
		text = "Not solved"
	case w.results.waiting:
		text = "Out of date. This analysis takes a while, so it waits for Run."
	case r != nil:
		text = r.Provenance() + " · " + duration(o.took)
		if !r.Exact {
			importance = widget.WarningImportance
		}
	}
	widgets.SetText(s.text, text, importance)
}

func duration(d time.Duration) string {
	switch {
	case d < time.Millisecond:
		return "under 1 ms"
	case d < time.Second:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}
