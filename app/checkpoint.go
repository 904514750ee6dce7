package app

import (
	"slices"

	"ramify/projects"
)

// checkpoint is the document as it was before the typing in a field began.
type checkpoint struct {
	project, trial *projects.Project
	past, future   []revision
	// merge is that of the edits which the typing has made.
	merge string
}

// mark sets a checkpoint. It holds for as long as every edit since is part of one step.
func (d *document) mark() {
	d.typing = &checkpoint{project: d.project, trial: d.trial, past: slices.Clone(d.past), future: d.future}
}

// noteEdit drops the checkpoint if an edit is not the typing's own.
func (d *document) noteEdit(merge string) {
	switch {
	case d.typing == nil:
	case merge != "" && (d.typing.merge == "" || d.typing.merge == merge):
		d.typing.merge = merge
	default:
		d.typing = nil
	}
}

// revert takes back all that has been typed since the checkpoint, and leaves no step to undo.
func (d *document) revert() (changed bool) {
	c := d.typing
	if c == nil || c.project == d.project && c.trial == d.trial {
		return false
	}
	d.project = c.project
	d.trial = c.trial
	d.past = slices.Clone(c.past)
	d.future = c.future
	d.merge = ""
	return true
}

// followTyping lets the inspector take back what a field has applied on the way to a text that it cannot apply.
func (w *window) followTyping() {
	w.inspector.OnTyping = w.doc.mark
	w.inspector.OnRevert = func() {
		if w.doc.revert() {
			w.refresh()
		}
	}
	w.inspector.OnDropped = func(err error) {
		w.Complain(err)
		w.status.lingering = true
	}
}
