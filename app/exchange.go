package app

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"ramify/app/analysis"
	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/atomicfile"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/projects/sheet"
	"ramify/projects/sources"
	"ramify/widgets"
)

var importEndings = []string{".pnml", ".xpn", ".dft", ".xml"}

func (w *window) chooseAndImport() {
	picker := &widgets.Picker{
		Title:    "Import a model",
		Folder:   w.app.Preferences().String("folder"),
		Endings:  importEndings,
		OnChosen: w.open,
	}
	picker.OnSeveral = func(paths []string) error { return w.openAll(paths[0], paths[1:]...) }
	picker.Show(w.frame)
}

// tell lists what an import or an export could not carry over.
func (w *window) tell(title string, notes []string) {
	const most = 12
	var lines []string
	for _, note := range notes[:min(len(notes), most)] {
		lines = append(lines, "• "+editor.Sentence(note))
	}
	if len(notes) > most {
		lines = append(lines, fmt.Sprintf("And %d more, which \"ramify check\" lists.", len(notes)-most))
	}
	if lines != nil {
		w.ask(title, strings.Join(lines, "\n"), choice{text: "OK"})
	}
}

var (
	errNoNet  = errors.New("this is for Petri nets; choose one on the left")
	errNoTree = errors.New("this is for fault trees; choose one on the left")
)

func (w *window) exportModel() {
	m := w.canvas.Model()
	var endings []string
	for _, format := range sources.Formats() {
		if format.Kind == w.modelKind() {
			endings = append(endings, format.Ending)
		}
	}
	if endings == nil {
		w.Complain(errors.New("only fault trees and Petri nets have a format for other tools; choose one on the left"))
		return
	}
	w.pick("Export the model", fileName(m.ID)+endings[0], endings, func(path string) error {
		format, _ := sources.FormatOf("." + surface.Extension(path))
		data, notes, err := format.Write(w.Project(), m, diagram.Placements)
		if err == nil {
			err = atomicfile.Write(path, data)
		}
		if err == nil {
			w.tell("The model is exported", notes)
		}
		return err
	})
}

func (w *window) estimateChain() {
	w.pick("Estimate a chain from a log of states", "", []string{".csv", ".tsv", ".txt"}, func(path string) error {
		data, err := projects.ReadFile(path)
		var notes []string
		if err == nil {
			err = w.editAndGo(editor.Step{Name: "estimate chain"}, func(p *projects.Project, at *place) (err error) {
				var id string
				id, notes, err = sheet.EstimateChain(p, path, data, 0)
				if err == nil {
					natural, _ := analysis.Natural(projects.Markov)
					natural.Add(p, id)
					at.toModel(p, id)
				}
				return err
			})
		}
		w.tell("The chain is estimated", notes)
		return err
	})
}

func (w *window) openAsChain() {
	if w.modelKind() != projects.PetriNet {
		w.Complain(errNoNet)
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	w.report("The net cannot be opened as a chain",
		w.editAndGo(editor.Step{Name: "open as chain"}, func(p *projects.Project, at *place) error {
			id, err := analysis.AddChain(ctx, p, at.model)
			at.toModel(p, id)
			return err
		}))
}

func (w *window) openAsNet() {
	w.report("It cannot be opened as a net",
		w.editAndGo(editor.Step{Name: "open as net"}, func(p *projects.Project, at *place) error {
			id, err := analysis.AddNet(p, at.model)
			at.toModel(p, id)
			return err
		}))
}

var sheetEndings = []string{".xlsx", ".csv", ".tsv", ".txt"}

func (w *window) exportParameters() {
	w.export("parameters", "parameters", sheetEndings[:2], analysis.ParameterTable(w.Project()).Export)
}

// importParameters shows what a table would change, and then asks.
func (w *window) importParameters() {
	w.pick("Import parameters", "", sheetEndings, func(path string) error {
		data, err := projects.ReadFile(path)
		p := w.Project().Clone()
		lines := []string(nil)
		if err == nil {
			lines, err = sheet.ImportParameters(p, filepath.Base(path), data)
		}
		if err != nil {
			return err
		}
		changes := projects.Diff(w.Project(), p)
		for _, change := range changes {
			lines = append(lines, change.Title()+"\n      "+strings.Join(change.Details(), "\n      "))
		}
		if changes == nil {
			w.ask("Nothing would change", strings.Join(append(lines, "The table agrees with the project."), "\n"),
				choice{text: "OK"})
			return nil
		}
		w.ask("This will change", strings.Join(lines, "\n"), choice{text: "Cancel"}, choice{"Apply", func() {
			w.do("import parameters", func(own *projects.Project, _ *place) { own.Parameters = p.Parameters })
		}})
		return nil
	})
}
