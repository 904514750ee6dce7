package app

import (
	"context"
	"errors"
	"strings"
	"time"

	"ramify/app/analysis"
	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/atomicfile"
	"ramify/projects"
	"ramify/projects/pnml"
)

var importEndings = []string{".pnml", ".xpn", ".xml"}

func (w *window) chooseAndImport() { w.pick("Import a net", "", importEndings, w.open) }

// tell lists what an import or an export could not carry over.
func (w *window) tell(title string, notes []string) {
	const most = 12
	var lines []string
	for _, note := range notes[:min(len(notes), most)] {
		lines = append(lines, "• "+editor.Sentence(note))
	}
	if len(notes) > most {
		lines = append(lines, "The project's note has the rest.")
	}
	if lines != nil {
		w.ask(title, strings.Join(lines, "\n"), choice{text: "OK"})
	}
}

var errNoNet = errors.New("this is for Petri nets; choose one on the left")

func (w *window) exportNet() {
	m := w.canvas.Model()
	if w.modelKind() != projects.PetriNet {
		w.Complain(errNoNet)
		return
	}
	w.pick("Export the net", fileName(m.ID)+".pnml", []string{".pnml"}, func(path string) error {
		data, notes, err := pnml.Write(w.Project(), m, diagram.Placements(w.Project(), m))
		if err == nil {
			err = atomicfile.Write(path, data)
		}
		if err == nil {
			w.tell("The net is exported", notes)
		}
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
	w.report("The net cannot be opened as a chain", w.editAndGo(editor.Step{Name: "open as chain"}, func(p *projects.Project, at *place) error {
		id, err := analysis.AddChain(ctx, p, at.model)
		at.toModel(p, id)
		return err
	}))
}

func (w *window) openAsNet() {
	w.report("It cannot be opened as a net", w.editAndGo(editor.Step{Name: "open as net"}, func(p *projects.Project, at *place) error {
		id, err := analysis.AddNet(p, at.model)
		at.toModel(p, id)
		return err
	}))
}
