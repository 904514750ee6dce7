package app

import (
	"cmp"
	"fmt"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"ramify/projects"
)

// This file holds what outlasts the window: its size and panels, and the work that a crash would lose.

func (w *window) rememberedSize() fyne.Size {
	side := func(name string, usual, least float64) float32 {
		return float32(min(max(w.app.Preferences().FloatWithFallback(name, usual), least), 8000))
	}
	return fyne.NewSize(side("width", 1280, 800), side("height", 720, 500))
}

func (w *window) split(name string, usual float64, s *container.Split) *container.Split {
	if w.splits == nil {
		w.splits = map[string]*container.Split{}
	}
	s.Offset = min(max(w.app.Preferences().FloatWithFallback("split "+name, usual), 0), 1)
	w.splits[name] = s
	return s
}

func (w *window) rememberPanels() {
	for name, s := range w.splits {
		w.app.Preferences().SetFloat("split "+name, s.Offset)
	}
	if size := w.frame.Canvas().Size(); !w.frame.FullScreen() {
		w.app.Preferences().SetFloat("width", float64(size.Width))
		w.app.Preferences().SetFloat("height", float64(size.Height))
	}
}

func (w *window) quit() {
	w.leave(func() {
		w.rememberPanels()
		w.drafts.Keep(nil, "")
		// Fyne puts off a burst of preferences for 100 ms, and may drop them if it stops before that.
		w.frame.Hide()
		time.AfterFunc(300*time.Millisecond, func() { w.post(w.frame.Close) })
	})
}

func (w *window) keepDraft() {
	if w.doc.unsaved() {
		w.drafts.Keep(w.doc.project, w.doc.path)
	} else {
		w.drafts.Keep(nil, "")
	}
}

func (w *window) warnOfDrafts(err error) {
	if w.doc != nil {
		w.banner.say("Autosave is not working, so save often: "+err.Error(), true)
	}
}

// offerRecovery asks about the latest work that a crash left behind.
func (w *window) offerRecovery() {
	draft := w.drafts.Orphan()
	if draft == nil {
		return
	}
	name := cmp.Or(draft.Path, draft.Project.Title, "an untitled project")
	w.ask("Recover your work?", fmt.Sprintf("Ramify ended while %s had changes that were not saved. "+
		"They were kept at %s.", name, draft.Kept.Format(time.DateTime)),
		choice{
			"Discard them",
			func() { draft.Discard(); w.offerRecovery() },
		}, choice{text: "Later"}, choice{"Recover", func() {
			d := newDocument(draft.Project, draft.Path, nil)
			// The file counts as the one that was opened unless it is newer than the draft.
			if data, err := projects.ReadFile(draft.Path); err == nil && !draft.Overtaken() {
				d.bytes = data
				if saved, err := projects.Decode(draft.Path, data); err == nil {
					d.saved = saved
				}
			}
			d.recovered = true
			w.adopt(d)
			if w.drafts.Flush() == nil {
				draft.Discard()
			}
		}})
}
