package app

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// This file holds what outlasts the window: its size and panels, and the work that a crash would lose.

// rememberedSize returns that of the window whose preferences begin with a prefix.
func (w *window) rememberedSize(prefix string, usual fyne.Size) fyne.Size {
	const largest = 8000
	side := func(name string, usual float32) float32 {
		kept := float32(w.App.Preferences().FloatWithFallback(prefix+name, float64(usual)))
		return min(max(kept, usual*smallestShare), largest)
	}
	return fyne.NewSize(side("width", usual.Width), side("height", usual.Height))
}

// A window opens with at least this share of its usual width and height.
const smallestShare = 0.625

var usualSize = fyne.NewSize(1280, 720)

func (w *window) rememberSize(prefix string, frame fyne.Window) {
	if frame != nil && !frame.FullScreen() {
		w.App.Preferences().SetFloat(prefix+"width", float64(frame.Canvas().Size().Width))
		w.App.Preferences().SetFloat(prefix+"height", float64(frame.Canvas().Size().Height))
	}
}

func (w *window) split(name string, usual float64, s *container.Split) *container.Split {
	if w.splits == nil {
		w.splits = map[string]*container.Split{}
	}
	s.Offset = min(max(w.App.Preferences().FloatWithFallback("split "+name, usual), 0), 1)
	w.splits[name] = s
	return s
}

func (w *window) rememberPanels() {
	for name, s := range w.splits {
		w.App.Preferences().SetFloat("split "+name, s.Offset)
	}
	w.rememberSize("", w.Frame)
	w.rememberSize("results ", w.second)
}

func (w *window) quit() {
	w.files.Leave(func() {
		w.rememberPanels()
		w.files.Drafts.Keep(nil, "")
		// Fyne puts off a burst of preferences for 100 ms, and may drop them if it stops before that.
		w.closeSecond()
		w.Frame.Hide()
		time.AfterFunc(300*time.Millisecond, func() { w.Post(w.Frame.Close) })
	})
}
