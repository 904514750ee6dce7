package files

import (
	"context"
	"errors"
	"strings"

	"slices"

	"ramify/app/analysis"
	"ramify/app/cli"
	"ramify/app/internal/dialogs"
	"ramify/app/internal/document"
	"ramify/app/report"
	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/atomicfile"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/projects/sheet"
	"ramify/projects/sources"
	"ramify/widgets"
)

func (f *Files) ChooseAndImport() {
	picker := &widgets.Picker{
		Title:    "Import a model",
		Folder:   f.App.Preferences().String("folder"),
		Endings:  sources.Endings(),
		OnChosen: f.Open,
	}
	picker.OnSeveral = func(paths []string) error { return f.OpenAll(paths[0], paths[1:]...) }
	picker.Show(f.Frame)
}

func (f *Files) ExportModel() {
	m := f.Canvas.Model()
	var endings []string
	for _, format := range sources.Formats() {
		if format.Holds(f.View().Kind) {
			endings = append(endings, format.Ending)
		}
	}
	if endings == nil {
		f.Complain(errors.New("only fault trees, event trees and Petri nets have a format for other tools; " +
			"choose one on the left, or open this as one"))
		return
	}
	f.Dialogs.Pick("Export the model", dialogs.FileName(m.ID)+endings[0], endings, func(path string) error {
		format, _ := sources.FormatOf("." + surface.Extension(path))
		data, notes, err := format.Write(f.Project(), m, diagram.Placements)
		if err == nil {
			err = atomicfile.Write(path, data)
		}
		if err == nil {
			f.Dialogs.Tell("The model is exported", notes)
		}
		return err
	})
}

func (f *Files) EstimateChain() {
	f.Dialogs.Pick("Estimate a chain from a log of states", "", []string{".csv", ".tsv", ".txt"},
		func(path string) error {
			data, err := projects.ReadFile(path)
			var notes []string
			if err == nil {
				err = f.EditAndGo(editor.Step{Name: "estimate chain"},
					func(p *projects.Project, at *document.Place) (err error) {
						var id string
						id, notes, err = sheet.EstimateChain(p, path, data, 0)
						if err == nil {
							natural, _ := analysis.Natural(projects.Markov)
							natural.Add(p, id)
							at.ToModel(p, id)
						}
						return err
					})
			}
			f.Dialogs.Tell("The chain is estimated", notes)
			return err
		})
}

// WriteReport is of the document, never of trial values.
func (f *Files) WriteReport() {
	p := f.Doc.Project
	f.writeUp("report", "", func(ctx context.Context, origin report.Origin) (*report.Document, error) {
		written, _, err := report.Write(ctx, p, origin)
		return written, err
	})
}

// WriteChanges writes the change record from an earlier version, which was read from some files, to the document.
func (f *Files) WriteChanges(old *projects.Project, files []report.File) {
	p := f.Doc.Project
	before := report.Origin{Version: cli.Version, Files: files}
	f.writeUp("change record", "-changes", func(ctx context.Context, after report.Origin) (*report.Document, error) {
		return report.WriteChanges(ctx, old, p, before, after)
	})
}

// writeUp asks for a file, named after the document with a suffix, and composes its content in the background.
func (f *Files) writeUp(what, suffix string, compose func(context.Context, report.Origin) (*report.Document, error)) {
	d := *f.Doc
	name := strings.TrimSuffix(f.Name(), document.Ending) + suffix
	f.ExportSlowly(what, name, []string{".pdf", ".docx", ".html"},
		func(ctx context.Context, format string) ([]byte, error) {
			origin, err := originOf(&d)
			if err != nil {
				return nil, err
			}
			written, err := compose(ctx, origin)
			if err != nil {
				return nil, err
			}
			return written.Export(format)
		})
}

func originOf(d *document.Document) (report.Origin, error) {
	origin := report.Origin{Version: cli.Version, Files: d.SavedFiles(), Notes: slices.Clone(d.Notes)}
	if !d.Unsaved() && origin.Files != nil {
		return origin, nil
	}
	data, err := d.Project.Encode()
	origin.Files = []report.File{{Name: "an unsaved project", Data: data}}
	origin.Notes = append(origin.Notes, "the project has changes that are not saved; "+
		"the hash is of the file that saving it would write")
	return origin, err
}
