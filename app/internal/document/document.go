// Package document is an open project: its history, the user's place in it, and the solving that follows
// each edit. It does not use Fyne.
package document

import (
	"cmp"
	"errors"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"ramify/app/report"
	"ramify/internal/atomicfile"
	"ramify/projects"
	"ramify/projects/examples"
	"ramify/projects/sources"
)

const undoDepth = 500

// Document is an open project with its history. Each state is a project that is
// never changed again, so a solver may read it while the user goes on editing.
type Document struct {
	Project *projects.Project
	// Path is empty until the project has a file.
	Path string
	// Saved is the state that the file holds, and Bytes is how it spells it.
	Saved *projects.Project
	Bytes []byte
	// Notes say what its import could not carry over.
	Notes []string
	// Files are those that it was read from.
	Files []report.File
	// Trial is what is shown in review mode, and nil outside it.
	Trial *projects.Project
	// Recovered is set until work from before a crash has been saved.
	Recovered bool

	Past, Future []Revision
	Merge        string
	// typing is set once something has been typed into a field.
	typing *checkpoint
}

// Revision is the state on the far side of an undo or a redo.
type Revision struct {
	project *projects.Project
	Name    string
	// place is where the user was in that state.
	place Place
}

func New(p *projects.Project, path string, bytes []byte) *Document {
	return &Document{Project: p, Path: path, Saved: p, Bytes: bytes}
}

// Step names an edit for the history. Its fields are those of editor.Step.
type Step struct {
	Name    string
	Merge   string
	Looking bool
}

// Shown returns the project as the user sees it, which in review mode is the one on trial.
func (d *Document) Shown() *projects.Project { return cmp.Or(d.Trial, d.Project) }

// Edit applies a change, and reports whether there was one.
func (d *Document) Edit(step Step, at Place, edit func(*projects.Project) error) (changed bool, err error) {
	if d.Trial != nil {
		changed, err = d.try(step, at, edit)
	} else {
		changed, err = d.keep(step, at, edit)
	}
	if changed {
		d.noteEdit(step.Merge)
	}
	return changed, err
}

func (d *Document) keep(step Step, at Place, edit func(*projects.Project) error) (bool, error) {
	revised, err := d.Project.Revise(func(p *projects.Project) error {
		if err := edit(p); err != nil {
			return err
		}
		p.FlagSources(d.Project)
		return p.UnitsKept(d.Project)
	})
	if revised == d.Project {
		return false, err
	}
	if step.Looking {
		if d.Saved == d.Project {
			d.Saved = revised
		}
		d.Project = revised
		return true, nil
	}
	if step.Merge == "" || step.Merge != d.Merge {
		d.Past = append(d.Past[max(len(d.Past)-undoDepth+1, 0):], Revision{d.Project, step.Name, at})
	}
	d.Project = revised
	d.Future = nil
	d.Merge = step.Merge
	return true, nil
}

// Settle ends the present undo step.
func (d *Document) Settle() { d.Merge = "" }

// travel moves one revision from one end of the history to the other.
func (d *Document) travel(from, to *[]Revision, at Place) Place {
	if len(*from) == 0 || d.Trial != nil {
		return at
	}
	last := (*from)[len(*from)-1]
	*from = (*from)[:len(*from)-1]
	*to = append(*to, Revision{d.Project, last.Name, at})
	d.Project = last.project
	d.Merge = ""
	d.typing = nil
	return last.place
}

func (d *Document) Undo(at Place) Place { return d.travel(&d.Past, &d.Future, at) }
func (d *Document) Redo(at Place) Place { return d.travel(&d.Future, &d.Past, at) }

func (d *Document) Unsaved() bool { return d.Project != d.Saved || d.Recovered }

// Overtaken reports whether the file is no longer the one that was opened or saved.
func (d *Document) Overtaken() bool {
	now, err := projects.ReadFile(d.Path)
	return err == nil && string(now) != string(d.Bytes)
}

// Save writes the project. One that is unchanged keeps its bytes.
func (d *Document) Save(path string) (err error) {
	bytes := d.Bytes
	if d.Unsaved() || bytes == nil {
		bytes, err = d.Project.Encode()
		if err != nil {
			return err
		}
	}
	if err := atomicfile.Write(path, bytes); err != nil {
		return err
	}
	d.Path = path
	d.Saved = d.Project
	d.Bytes = bytes
	d.Merge = ""
	d.Recovered = false
	return nil
}

func Open(source string, more ...string) (*Document, error) {
	s, err := sources.Open(source, more...)
	d := New(s.Project, "", s.Bytes)
	d.Files = FilesOf(s)
	// An example or an import has no file of its own, so that saving never replaces the original.
	d.Notes = s.Notes
	if err == nil && s.Bytes != nil && !strings.HasPrefix(source, examples.Prefix) {
		d.Path, err = filepath.Abs(source)
	}
	return d, err
}

var ErrReviewing = errors.New("review mode leaves the models as they are; leave it, above, to edit")

// try makes an edit in review mode. A comment goes into the document; values, analyses
// and the layout change only the copy that is on trial; all else is refused.
func (d *Document) try(step Step, at Place, edit func(*projects.Project) error) (changed bool, err error) {
	revised, err := d.Trial.Revise(edit)
	switch {
	case revised == d.Trial:
		return false, err
	case step.Name == "change comment":
		if !slices.Equal(d.Trial.AnalysisIDs(), d.Project.AnalysisIDs()) ||
			!slices.Equal(d.Trial.ScenarioIDs(), d.Project.ScenarioIDs()) {
			return false, errors.New("a comment goes into the file, whose analyses or scenarios are other than those " +
				"on trial; reset the values first")
		}
		_, err = d.keep(step, at, edit)
	case !reflect.DeepEqual(revised.Models, d.Trial.Models) ||
		!slices.Equal(revised.ParameterNames(), d.Trial.ParameterNames()):
		return false, ErrReviewing
	}
	d.Trial = revised
	return true, err
}

// Ending is that of a project's file.
const Ending = ".ramify"

// FilesOf returns those that a source was read from, as a report names them.
func FilesOf(s sources.Source) (files []report.File) {
	for _, file := range s.Files {
		files = append(files, report.File{Name: filepath.Base(file.Name), Data: file.Data})
	}
	return files
}

// SavedFiles returns those that the project was last read from or saved to, or nil.
func (d *Document) SavedFiles() []report.File {
	if d.Path != "" {
		return []report.File{{Name: filepath.Base(d.Path), Data: d.Bytes}}
	}
	return d.Files
}
