package document

import (
	"slices"

	"ramify/projects"
)

// checkpoint is the document as it was before the typing in a field began.
type checkpoint struct {
	project, trial *projects.Project
	past, future   []Revision
	// merge is that of the edits which the typing has made.
	merge string
}

// Mark sets a checkpoint. It holds for as long as every edit since is part of one step.
func (d *Document) Mark() {
	d.typing = &checkpoint{project: d.Project, trial: d.Trial, past: slices.Clone(d.Past), future: d.Future}
}

// noteEdit drops the checkpoint if an edit is not the typing's own.
func (d *Document) noteEdit(merge string) {
	switch {
	case d.typing == nil:
	case merge != "" && (d.typing.merge == "" || d.typing.merge == merge):
		d.typing.merge = merge
	default:
		d.typing = nil
	}
}

// Revert takes back all that has been typed since the checkpoint, and leaves no step to undo.
func (d *Document) Revert() (changed bool) {
	c := d.typing
	if c == nil || c.project == d.Project && c.trial == d.Trial {
		return false
	}
	d.Project = c.project
	d.Trial = c.trial
	d.Past = slices.Clone(c.past)
	d.Future = c.future
	d.Merge = ""
	return true
}
