package results

import (
	"fmt"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/workspace"
	"ramify/widgets"
)

// StatusBar says how the result was obtained, or how far the next one is.
type StatusBar struct {
	w    *workspace.Workspace
	Box  fyne.CanvasObject
	text *widget.Label
	bar  *widget.ProgressBar
	busy *fyne.Container
}

func NewStatusBar(w *workspace.Workspace) *StatusBar {
	s := &StatusBar{w: w, text: &widget.Label{Truncation: fyne.TextTruncateEllipsis}, bar: widget.NewProgressBar()}
	s.busy = container.NewHBox(container.NewGridWrap(fyne.NewSize(200, s.text.MinSize().Height), s.bar),
		widgets.FlatButton("Cancel", theme.CancelIcon(), w.CancelAnalysis))
	s.Box = container.NewBorder(widget.NewSeparator(), nil, nil, s.busy, s.text)
	return s
}

// Update tells of what the panel shows.
func (s *StatusBar) Update(panel *Panel) {
	w := s.w
	o := w.Live.Outcome(w.Place.Analysis)
	solving := w.Live.SolveRunner.Busy() && w.Live.Late
	widgets.SetVisible(s.busy, solving)
	if solving {
		s.bar.SetValue(w.Live.Done)
	}
	text, importance := "", widget.MediumImportance
	switch r := panel.Result; {
	case w.Complaint.Text != "":
		text = w.Complaint.Text
		importance = widget.DangerImportance
	case solving:
		text = "Solving…"
	case o.Err != nil:
		text = "Not solved"
	case panel.waiting:
		text = "Out of date. This analysis takes a while, so it waits for Run."
	case r != nil:
		text = r.Provenance() + " · " + duration(o.Took)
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
