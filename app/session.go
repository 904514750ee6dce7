package app

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// This file holds what outlasts the window: its size and panels, and the work that a crash would lose.

func (w *window) rememberedSize() fyne.Size {
	side := func(name string, usual, least float64) float32 {
		return float32(min(max(w.App.Preferences().FloatWithFallback(name, usual), least), 8000))
	}
	return fyne.NewSize(side("width", 1280, 800), side("height", 720, 500))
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
	if size := w.Frame.Canvas().Size(); !w.Frame.FullScreen() {
		w.App.Preferences().SetFloat("width", float64(size.Width))
		w.App.Preferences().SetFloat("height", float64(size.Height))
	}
}

func (w *window) quit() {
	w.files.Leave(func() {
		w.rememberPanels()
		w.files.Drafts.Keep(nil, "")
		// Fyne puts off a burst of preferences for 100 ms, and may drop them if it stops before that.
		w.Frame.Hide()
		time.AfterFunc(300*time.Millisecond, func() { w.Post(w.Frame.Close) })
	})
}
