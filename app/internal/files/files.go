// Package files takes the window's documents to and from the disk.
package files

import (
	"path/filepath"
	"slices"
	"strings"

	"ramify/app/internal/dialogs"
	"ramify/app/internal/document"
	"ramify/app/internal/recovery"
	"ramify/app/internal/workspace"
	"ramify/projects"
)

// The menu lists so many recent files.
const recentKept = 8

// Files opens and saves the window's documents, imports and exports, and keeps drafts of unsaved work.
type Files struct {
	*workspace.Workspace
	Drafts *recovery.Keeper
	// adopt shows a document, or the start screen if there is none.
	adopt func(*document.Document)
}

// New keeps its drafts in a folder.
func New(w *workspace.Workspace, folder string, adopt func(*document.Document)) *Files {
	f := &Files{Workspace: w, adopt: adopt}
	f.Drafts = recovery.NewKeeper(folder, func(err error) {
		w.Post(func() { f.warnOfDrafts(err) })
	})
	return f
}

func (f *Files) Recent() []string { return f.App.Preferences().StringList("recent") }

// Remember puts a file at the head of the recent ones.
func (f *Files) Remember(path string) {
	if path != "" {
		paths := append([]string{path},
			slices.DeleteFunc(slices.Clone(f.Recent()), func(old string) bool { return old == path })...)
		f.App.Preferences().SetStringList("recent", paths[:min(len(paths), recentKept)])
		f.App.Preferences().SetString("folder", filepath.Dir(path))
	}
}

// Leave goes on to something that drops the document, once no work can be lost.
func (f *Files) Leave(proceed func()) {
	f.Flush()
	if f.Doc == nil || !f.Doc.Unsaved() {
		proceed()
		return
	}
	f.Dialogs.Ask("Save your changes?", f.Name()+" has changes that are not saved.",
		dialogs.Choice{Text: "Discard", Act: proceed}, dialogs.Choice{Text: "Cancel"}, dialogs.Choice{
			Text: "Save",
			Act:  func() { f.SaveThen(proceed) },
		})
}

// Create starts a project with one model of the given kind.
func (f *Files) Create(kind string) {
	f.Leave(func() {
		p := projects.New()
		workspace.AddModel(p, kind)
		f.adopt(document.New(p, "", nil))
	})
}

func (f *Files) Open(source string) error { return f.OpenAll(source) }

// OpenAll reads the files first, so that a bad one costs nothing.
func (f *Files) OpenAll(source string, more ...string) error {
	d, err := document.Open(source, more...)
	if err == nil {
		f.Leave(func() {
			// Leaving may have saved into this very file.
			if again, err := document.Open(source); d.Path != "" && err == nil {
				d = again
			}
			f.adopt(d)
		})
	}
	return err
}

func (f *Files) OpenAnother(source string) {
	f.Dialogs.ShowError("The project cannot be opened", f.Open(source))
}

func (f *Files) ChooseAndOpen() {
	f.Dialogs.Pick("Open a project", "", []string{document.Ending}, f.Open)
}

func (f *Files) saveTo(path string) error {
	err := f.Doc.Save(path)
	if err == nil {
		f.Remember(path)
		f.Refresh()
	}
	return err
}

func (f *Files) SaveThen(proceed func()) {
	if f.Doc.Path == "" {
		f.SaveAsThen(proceed)
	} else if f.Doc.Overtaken() {
		f.Dialogs.Ask("The file has changed", f.Name()+" was changed by someone else since it was opened. "+
			"Saving would replace their work; yours is safe in this window.",
			dialogs.Choice{Text: "Replace theirs", Act: func() { f.saveOver(proceed) }}, dialogs.Choice{Text: "Cancel"},
			dialogs.Choice{Text: "Save as…", Act: func() { f.SaveAsThen(proceed) }})
	} else {
		f.saveOver(proceed)
	}
}

func (f *Files) saveOver(proceed func()) {
	if err := f.saveTo(f.Doc.Path); err != nil {
		f.Dialogs.Ask("The project is not saved", err.Error()+". Your work is still in this window.",
			dialogs.Choice{Text: "Cancel"},
			dialogs.Choice{Text: "Save as…", Act: func() { f.SaveAsThen(proceed) }})
	} else {
		proceed()
	}
}

func (f *Files) SaveAsThen(proceed func()) {
	f.Dialogs.Pick("Save the project", dialogs.FileName(strings.TrimSuffix(f.Name(), document.Ending))+document.Ending,
		[]string{document.Ending},
		func(path string) error {
			err := f.saveTo(path)
			if err == nil {
				proceed()
			}
			return err
		})
}

func (f *Files) ExportDiagram() {
	if f.View().Rules != nil {
		f.Dialogs.Export("diagram", f.Place.Model, []string{".png", ".svg", ".pdf"}, f.Canvas.Export)
	}
}
