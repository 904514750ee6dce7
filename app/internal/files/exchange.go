package files

import (
	"context"
	"errors"
	"path/filepath"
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
	d := *f.Doc
	origin := report.Origin{Version: cli.Version, Notes: slices.Clone(f.Doc.Notes)}
	f.ExportSlowly("report", strings.TrimSuffix(f.Name(), document.Ending), []string{".pdf", ".html"},
		func(ctx context.Context, format string) (data []byte, err error) {
			origin.Files = d.Files
			if d.Path != "" {
				origin.Files = []report.File{{Name: filepath.Base(d.Path), Data: d.Bytes}}
			}
			if d.Unsaved() || origin.Files == nil {
				data, err = d.Project.Encode()
				origin.Files = []report.File{{Name: "an unsaved project", Data: data}}
				origin.Notes = append(origin.Notes, "the project has changes that are not saved; "+
					"the hash is of the file that saving it would write")
			}
			written, _, failure := report.Write(ctx, d.Project, origin)
			err = errors.Join(err, failure)
			if err != nil {
				return nil, err
			}
			return written.Export(format)
		})
}
