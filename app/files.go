package app

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"ramify/internal/atomicfile"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/widgets"
)

const (
	ending     = ".ramify"
	recentKept = 8
)

func (w *window) recent() []string { return w.app.Preferences().StringList("recent") }

// remember puts a file at the head of the recent ones.
func (w *window) remember(path string) {
	if path != "" {
		paths := append([]string{path},
			slices.DeleteFunc(slices.Clone(w.recent()), func(old string) bool { return old == path })...)
		w.app.Preferences().SetStringList("recent", paths[:min(len(paths), recentKept)])
		w.app.Preferences().SetString("folder", filepath.Dir(path))
	}
}

// leave goes on to something that drops the document, once no work can be lost.
func (w *window) leave(proceed func()) {
	w.flush()
	if w.doc == nil || !w.doc.unsaved() {
		proceed()
		return
	}
	w.ask("Save your changes?", w.name()+" has changes that are not saved.",
		choice{"Discard", proceed}, choice{text: "Cancel"}, choice{"Save", func() { w.saveThen(proceed) }})
}

// create starts a project with one model of the given kind.
func (w *window) create(kind string) {
	w.leave(func() {
		p := projects.New()
		addModel(p, kind)
		w.adopt(newDocument(p, "", nil))
	})
}

func (w *window) open(source string) error { return w.openAll(source) }

// openAll reads the files first, so that a bad one costs nothing.
func (w *window) openAll(source string, more ...string) error {
	d, err := readDocument(source, more...)
	if err == nil {
		w.leave(func() {
			// Leaving may have saved into this very file.
			if again, err := readDocument(source); d.path != "" && err == nil {
				d = again
			}
			w.adopt(d)
		})
	}
	return err
}

func (w *window) openAnother(source string) { w.report("The project cannot be opened", w.open(source)) }

func (w *window) pick(title, name string, endings []string, chosen func(path string) error) {
	picker := &widgets.Picker{
		Title:    title,
		Folder:   w.app.Preferences().String("folder"),
		Name:     name,
		Endings:  endings,
		OnChosen: chosen,
	}
	picker.Show(w.frame)
}

func (w *window) chooseAndOpen() { w.pick("Open a project", "", []string{ending}, w.open) }

func (w *window) saveTo(path string) error {
	err := w.doc.save(path)
	if err == nil {
		w.remember(path)
		w.refresh()
	}
	return err
}

func (w *window) saveThen(proceed func()) {
	if w.doc.path == "" {
		w.saveAsThen(proceed)
	} else if w.doc.overtaken() {
		w.ask("The file has changed", w.name()+" was changed by someone else since it was opened. "+
			"Saving would replace their work; yours is safe in this window.",
			choice{"Replace theirs", func() { w.saveOver(proceed) }}, choice{text: "Cancel"},
			choice{"Save as…", func() { w.saveAsThen(proceed) }})
	} else {
		w.saveOver(proceed)
	}
}

func (w *window) saveOver(proceed func()) {
	if err := w.saveTo(w.doc.path); err != nil {
		w.ask("The project is not saved", err.Error()+". Your work is still in this window.", choice{text: "Cancel"},
			choice{"Save as…", func() { w.saveAsThen(proceed) }})
	} else {
		proceed()
	}
}

func (w *window) saveAsThen(proceed func()) {
	w.pick("Save the project", fileName(strings.TrimSuffix(w.name(), ending))+ending, []string{ending},
		func(path string) error {
			err := w.saveTo(path)
			if err == nil {
				proceed()
			}
			return err
		})
}

// fileName makes a title fit to name a file on any system.
func fileName(title string) string {
	words := strings.FieldsFunc(title, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' && r != '.'
	})
	return cmp.Or(strings.Join(words, "-"), "untitled")
}

// export asks where to write a picture or a table.
func (w *window) export(what, name string, endings []string, render func(format string) ([]byte, error)) {
	w.pick("Export the "+what, fileName(name)+endings[0], endings, func(path string) error {
		data, err := render(surface.Extension(path))
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		w.app.Preferences().SetString("folder", filepath.Dir(path))
		return atomicfile.Write(path, data)
	})
}

// exportSlowly is for what must be solved first.
func (w *window) exportSlowly(
	what, name string, endings []string, render func(ctx context.Context, format string) ([]byte, error),
) {
	w.pick("Write the "+what, fileName(name)+endings[0], endings, func(path string) error {
		w.background("Writing the "+what, func(ctx context.Context) (func(), error) {
			data, err := render(ctx, surface.Extension(path))
			if err == nil {
				err = atomicfile.Write(path, data)
			}
			return func() { w.banner.say("The "+what+" is in "+path+".", false) }, err
		})
		return nil
	})
}

func (w *window) exportDiagram() {
	if w.rules() != nil {
		w.export("diagram", w.place.model, []string{".png", ".svg", ".pdf"}, w.canvas.Export)
	}
}
