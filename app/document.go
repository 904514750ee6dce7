package app

import (
	"ramify/app/report"
	"ramify/editor"
	"ramify/internal/atomicfile"
	"ramify/projects"
)

const undoDepth = 500

// document is an open project with its history. Each state is a project that is
// never changed again, so a solver may read it while the user goes on editing.
type document struct {
	project *projects.Project
	// path is empty until the project has a file.
	path string
	// saved is the state that the file holds, and bytes is how it spells it.
	saved *projects.Project
	bytes []byte
	// notes say what its import could not carry over.
	notes []string
	// files are those that it was read from.
	files []report.File
	// trial is what is shown in review mode, and nil outside it.
	trial *projects.Project
	// recovered is set until work from before a crash has been saved.
	recovered bool

	past, future []revision
	merge        string
	// typing is set once something has been typed into a field.
	typing *checkpoint
}

// revision is the state on the far side of an undo or a redo.
type revision struct {
	project *projects.Project
	name    string
	// place is where the user was in that state.
	place place
}

func newDocument(p *projects.Project, path string, bytes []byte) *document {
	return &document{project: p, path: path, saved: p, bytes: bytes}
}

// edit applies a change, and reports whether there was one.
func (d *document) edit(step editor.Step, at place, edit func(*projects.Project) error) (changed bool, err error) {
	if d.trial != nil {
		changed, err = d.try(step, at, edit)
	} else {
		changed, err = d.keep(step, at, edit)
	}
	if changed {
		d.noteEdit(step.Merge)
	}
	return changed, err
}

func (d *document) keep(step editor.Step, at place, edit func(*projects.Project) error) (bool, error) {
	revised, err := d.project.Revise(func(p *projects.Project) error {
		if err := edit(p); err != nil {
			return err
		}
		p.FlagSources(d.project)
		return nil
	})
	if revised == d.project {
		return false, err
	}
	if step.Looking {
		if d.saved == d.project {
			d.saved = revised
		}
		d.project = revised
		return true, nil
	}
	if step.Merge == "" || step.Merge != d.merge {
		d.past = append(d.past[max(len(d.past)-undoDepth+1, 0):], revision{d.project, step.Name, at})
	}
	d.project = revised
	d.future = nil
	d.merge = step.Merge
	return true, nil
}

// settle ends the present undo step.
func (d *document) settle() { d.merge = "" }

// travel moves one revision from one end of the history to the other.
func (d *document) travel(from, to *[]revision, at place) place {
	if len(*from) == 0 || d.trial != nil {
		return at
	}
	last := (*from)[len(*from)-1]
	*from, *to = (*from)[:len(*from)-1], append(*to, revision{d.project, last.name, at})
	d.project = last.project
	d.merge = ""
	d.typing = nil
	return last.place
}

func (d *document) undo(at place) place { return d.travel(&d.past, &d.future, at) }
func (d *document) redo(at place) place { return d.travel(&d.future, &d.past, at) }

func (d *document) unsaved() bool { return d.project != d.saved || d.recovered }

// overtaken reports whether the file is no longer the one that was opened or saved.
func (d *document) overtaken() bool {
	now, err := projects.ReadFile(d.path)
	return err == nil && string(now) != string(d.bytes)
}

// save writes the project. One that is unchanged keeps its bytes.
func (d *document) save(path string) (err error) {
	bytes := d.bytes
	if d.unsaved() || bytes == nil {
		bytes, err = d.project.Encode()
		if err != nil {
			return err
		}
	}
	if err := atomicfile.Write(path, bytes); err != nil {
		return err
	}
	d.path = path
	d.saved = d.project
	d.bytes = bytes
	d.merge = ""
	d.recovered = false
	return nil
}
