package files

import (
	"cmp"
	"fmt"
	"time"

	"ramify/app/internal/dialogs"
	"ramify/app/internal/document"
	"ramify/projects"
)

func (f *Files) KeepDraft() {
	if f.Doc.Unsaved() {
		f.Drafts.Keep(f.Doc.Project, f.Doc.Path)
	} else {
		f.Drafts.Keep(nil, "")
	}
}

func (f *Files) warnOfDrafts(err error) {
	if f.Doc != nil {
		f.Announce("Autosave is not working, so save often: "+err.Error(), true)
	}
}

// OfferRecovery asks about the latest work that a crash left behind.
func (f *Files) OfferRecovery() {
	draft := f.Drafts.Orphan()
	if draft == nil {
		return
	}
	name := cmp.Or(draft.Path, draft.Project.Title, "an untitled project")
	f.Dialogs.Ask("Recover your work?", fmt.Sprintf("Ramify ended while %s had changes that were not saved. "+
		"They were kept at %s.", name, draft.Kept.Format(time.DateTime)),
		dialogs.Choice{
			Text: "Discard them",
			Act:  func() { draft.Discard(); f.OfferRecovery() },
		}, dialogs.Choice{Text: "Later"}, dialogs.Choice{Text: "Recover", Act: func() {
			d := document.New(draft.Project, draft.Path, nil)
			// The file counts as the one that was opened unless it is newer than the draft.
			if data, err := projects.ReadFile(draft.Path); err == nil && !draft.Overtaken() {
				d.Bytes = data
				if saved, err := projects.Decode(draft.Path, data); err == nil {
					d.Saved = saved
				}
			}
			d.Recovered = true
			f.adopt(d)
			if f.Drafts.Flush() == nil {
				draft.Discard()
			}
		}})
}
