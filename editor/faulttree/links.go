package faulttree

import (
	"errors"
	"slices"
	"strings"

	"ramify/editor"
	"ramify/internal/element"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

// linkable lists the models that an event of m may read.
func linkable(p *projects.Project, m *projects.Model) []string {
	return slices.DeleteFunc(p.ModelIDs(), func(id string) bool {
		return id == m.ID || projects.LinkLaw(p.Model(id).Kind) == ""
	})
}

// linkTo proposes a law that reads a model: its down states, its first place or its top.
func linkTo(m *projects.Model) (projects.Value, error) {
	args := projects.UsualLink(m)
	if !expr.IsName(m.ID) || args == nil {
		return "", errors.New("a model can be linked once it has a node, and a name of letters, digits and _; " +
			"see to that first")
	}
	return projects.Call(projects.LinkLaw(m.Kind), append([]string{m.ID}, args...)...), nil
}

// inspectLink returns the rows that choose the model which an event reads, and what it reads there.
func inspectLink(c *editor.Canvas, s editor.Sheet, e *projects.Event) (rows []widgets.Row) {
	p := c.Host.Project()
	m := c.Model()
	set := func(law projects.Value, err error) error {
		return s.Change("law", func(p *projects.Project) error { p.Model(m.ID).Event(e.ID).Law = law; return err })
	}
	id, first := e.Linked()
	if options := linkable(p, m); len(options) > 0 || id != "" {
		rows = append(rows, widgets.Line("Linked to", widgets.Input{
			Kind:    widgets.Choice,
			Value:   id,
			Hint:    "nothing",
			Options: options,
			Finish: func(other string) error {
				if other == id {
					return nil
				}
				if p.Model(other) == nil {
					return set(element.LawNamed("repairable").Start, nil)
				}
				return set(linkTo(p.Model(other)))
			},
		}))
	}
	other := p.Model(id)
	law, args := e.Law.Call()
	switch {
	case id == "":
		return rows
	case other != nil && law == "state" && len(other.States) <= inputsListed:
		for i, state := range other.States {
			label := ""
			if i == 0 {
				label = "In state"
			}
			rows = append(rows, widgets.Row{
				Key:   state.ID,
				Label: label,
				Inputs: []widgets.Input{
					widgets.Tick(state.ID, slices.Contains(args[1:], state.ID), func(on bool) error {
						states := slices.DeleteFunc(slices.Clone(args[1:]), func(other string) bool {
							return other == state.ID
						})
						if on {
							states = append(states, state.ID)
						}
						return set(projects.Call(law, append([]string{id}, states...)...), nil)
					}),
				},
			})
		}
	case other != nil && law == "gate":
		rows = append(rows, widgets.Line("Its node", widgets.Input{
			Kind:    widgets.Choice,
			Value:   first,
			Options: readableNodes(other),
			Finish:  func(node string) error { return set(projects.Call(law, id, node), nil) },
		}))
	default:
		write := func(text string) error {
			written := projects.Call(law, id, text)
			_, err := expr.Parse(string(written))
			return set(written, err)
		}
		rows = append(rows, widgets.Line("True while", widgets.Input{
			Value:  strings.Join(args[1:], ", "),
			Type:   write,
			Finish: write,
		}))
	}
	return append(rows, s.Row("", "law", widgets.Action("Open "+id, nil, func() error {
		c.Host.Visit(id, first)
		return nil
	})))
}

// readableNodes lists those of a tree, or those of a block diagram after its end out.
func readableNodes(m *projects.Model) []string {
	if m.Kind == projects.BlockDiagram {
		return append(m.Tops(), m.NodeIDs()...)
	}
	return m.NodeIDs()
}
