package editor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"ramify/editor/diagram"
	"ramify/internal/branches"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/widgets"
)

// This file holds what is pasted under a gate.

// isOutline tells words from a copied part of a model, which is JSON.
func isOutline(text string) bool { return !strings.HasPrefix(strings.TrimSpace(text), "{") }

// pasteUnder pastes under a gate, or beside a node that is an event or is itself what was copied.
// It reports whether there is such a gate.
func (b *clipboard) pasteUnder(n *diagram.Node) bool {
	c := b.canvas
	text := fyne.CurrentApp().Clipboard().Content()
	fragment, err := projects.Decode("clipboard", []byte(text))
	isPart := !isOutline(text) && err == nil && len(fragment.Models) == 1
	isOwn := isPart && text == b.lastCopy && b.from == c.model
	gate := n.ID
	if !isGate(c.Model(), gate) || isOwn && isNode(&fragment.Models[0], gate) {
		gate = c.parentOf(n)
	}
	switch move := b.pendingMove(text); {
	case gate == "" || !isPart && !isOutline(text):
		return false
	case !isPart:
		b.pasteOutline(gate, text)
	case move != nil && move.model == c.model:
		b.putBackUnder(gate, fragment, move)
	case move == nil && isOwn:
		b.askHow(gate, fragment)
	default:
		b.copyUnder(gate, fragment, branches.Replacement{})
		b.warnOfCopies(move)
	}
	return true
}

// hang makes one step of adding some nodes, if need be, and of making them inputs of a gate.
func (b *clipboard) hang(gate string, add func(*projects.Project) (tops []string, err error)) {
	c := b.canvas
	c.restructure("paste", func(p *projects.Project, t *branches.Tree) (string, error) {
		tops, err := add(p)
		for i := 0; i < len(tops) && err == nil; i++ {
			err = t.Link(tops[i], gate)
		}
		return cmp.Or(append(tops, gate)...), err
	})
}

func (b *clipboard) pasteOutline(gate, text string) {
	b.canvas.restructure("paste", func(_ *projects.Project, t *branches.Tree) (string, error) {
		tops, err := t.AddOutline(gate, text)
		return cmp.Or(tops...), err
	})
}

// putBackUnder ends a move: the nodes that were cut return as themselves.
func (b *clipboard) putBackUnder(gate string, fragment *projects.Project, move *cutting) {
	b.hang(gate, func(p *projects.Project) ([]string, error) {
		return branches.Tops(&fragment.Models[0]), p.PutBack(b.canvas.model, move.before, move.gone)
	})
}

func (b *clipboard) copyUnder(gate string, fragment *projects.Project, r branches.Replacement) {
	model := b.canvas.model
	b.hang(gate, func(p *projects.Project) (tops []string, err error) {
		part := fragment.Clone()
		if err := r.Apply(part, part.Models[0].ID); err != nil {
			return nil, err
		}
		p.Reserving(model, func() { _, _, err = p.Paste(model, part) })
		return branches.Tops(&part.Models[0]), err
	})
}

// askHow offers the two things that a branch of this very tree can be pasted as.
func (b *clipboard) askHow(gate string, fragment *projects.Project) {
	c := b.canvas
	part := &fragment.Models[0]
	r := &branches.Replacement{InIDs: true, InDescriptions: true, MatchCase: true, WholeWords: true}
	options := []Option{
		{"The same events", func() {
			b.hang(gate, func(*projects.Project) ([]string, error) { return branches.Tops(part), nil })
		}},
		{"An independent copy", func() { b.copyUnder(gate, fragment, asPrefix(*r, fragment)) }},
	}
	rows := func() []widgets.Row {
		return slices.Concat([]widgets.Row{
			{Inputs: []widgets.Input{{Kind: widgets.Statement, Value: "The same events fail together with those " +
				"that were copied. A copy has events of its own, which share only their parameters."}}},
			widgets.Line("Replace", wordsInput(&r.Old, "in the copy's ids and descriptions, as in A")),
			widgets.Line("With", wordsInput(&r.New, "as in B")),
			previewRow(asPrefix(*r, fragment).Preview(fragment, part.ID)),
		}, dependenceRows(c.Model(), part))
	}
	c.ask("Paste under "+gate, rows, options)
}

// asPrefix lets a replacement that finds no whole word find parts of words, as CHA in CHACPU.
func asPrefix(r branches.Replacement, fragment *projects.Project) branches.Replacement {
	r.WholeWords = len(r.Preview(fragment, fragment.Models[0].ID)) > 0
	return r
}

// dependenceRows says where a copy is more or less independent than its original.
func dependenceRows(m, part *projects.Model) (rows []widgets.Row) {
	var linked, grouped []string
	for _, e := range part.Events {
		if model, _ := e.Linked(); model != "" {
			linked = append(linked, e.ID)
		}
		if m.CommonCause(e.ID) != nil {
			grouped = append(grouped, e.ID)
		}
	}
	warn := func(ids []string, text string) {
		if ids != nil {
			row := widgets.Explain(fmt.Sprintf(text, suggest.List(ids)))
			row.Inputs[0].Importance = widget.WarningImportance
			rows = append(rows, row)
		}
	}
	warn(linked, "A copy of %s reads the same linked model, and so is not independent.")
	warn(grouped, "A copy of %s does not join the common-cause group of the original.")
	return rows
}
