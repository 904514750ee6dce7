package blockdiagram

import (
	"fmt"
	"slices"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/editor/faulttree"
	"ramify/internal/blocks"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets"
)

// InspectModel implements editor.Rules.
func (Rules) InspectModel(*editor.Canvas) []widgets.Row {
	return []widgets.Row{widgets.Explain("The system works while a way of working blocks leads from in to out.")}
}

// Inspect implements editor.Rules.
func (Rules) Inspect(c *editor.Canvas, key diagram.Key) []widgets.Row {
	d := blocks.Of(c.Host.Project(), c.Model().ID)
	switch {
	case key.Edge:
		return inspectLink(c, key.Arrow())
	case d.Event(key.ID) != nil:
		return inspectBlock(c, key)
	case d.Node(key.ID) != nil:
		return inspectNode(c, d, key.ID)
	case key.ID == element.In:
		return []widgets.Row{widgets.Title("Input"), widgets.Explain("Every way begins here.")}
	case key.ID == element.Out:
		return []widgets.Row{
			c.Sheet("node", key.ID).Heading("Output"),
			widgets.Explain("The system works while this is reached. Its value is the probability that it is not."),
		}
	}
	return []widgets.Row{
		widgets.Title("Not defined"),
		widgets.Explain(fmt.Sprintf("A link names %q, and there is no such block or node. Delete it.", key.ID)),
	}
}

// inspectBlock returns the rows of a tree's event, and one that makes the block a repeat of another.
func inspectBlock(c *editor.Canvas, key diagram.Key) []widgets.Row {
	m := c.Model()
	s := c.Sheet("block", key.ID)
	own := m.Event(key.ID)
	var firsts []string
	for _, other := range m.Blocks {
		if other.Same == "" && other.ID != key.ID {
			firsts = append(firsts, other.ID)
		}
	}
	same := s.Row("Same as", "same", widgets.Input{
		Kind: widgets.Choice, Value: own.Same, Hint: "a block of its own", Options: firsts,
		Finish: func(first string) error {
			return s.Change("same", func(p *projects.Project) error { return blocks.Of(p, m.ID).Repeat(key.ID, first) })
		},
	})
	if own.Same == "" {
		rows := faulttree.Rules{}.Inspect(c, key)
		const heading = 3 // The title, the name and the label come first.
		return slices.Insert(rows, heading, same)
	}
	remarks := func(p *projects.Project) *projects.Remarks { return &p.Model(m.ID).Event(key.ID).Remarks }
	return append([]widgets.Row{
		s.Heading("Repeated block"),
		s.Name(func(name string) error { return c.Rename(key.ID, name) }),
		s.Label(remarks),
		same,
		widgets.Explain("It is " + own.Same + " drawn again, and fails with that."),
	}, s.Notes(remarks)...)
}

func inspectNode(c *editor.Canvas, d blocks.Diagram, id string) []widgets.Row {
	s := c.Sheet("node", id)
	node := func(p *projects.Project) *element.Junction { return blocks.Of(p, d.ID).Node(id) }
	remarks := func(p *projects.Project) *projects.Remarks { return &node(p).Remarks }
	inputs := lists.Filter(d.Links, func(l element.Connection) bool { return l.To == id || l.Both && l.From == id })
	k := editor.Text(s, "k", "1", func(p *projects.Project) *projects.Value { return &node(p).K })
	return append([]widgets.Row{
		s.Heading("Node"),
		s.Name(func(name string) error { return c.Rename(id, name) }),
		s.Label(remarks),
		s.Row("Needs", "k", k),
		widgets.Explain(fmt.Sprintf("It is reached while so many of its %d inputs work. "+
			"A fault tree's voting gate counts failed inputs instead.", len(inputs))),
	}, s.Notes(remarks)...)
}

func inspectLink(c *editor.Canvas, arrow projects.Arrow) []widgets.Row {
	model := c.Model().ID
	s := c.Sheet("link", arrow.String())
	link := func(p *projects.Project) *element.Connection { return blocks.Of(p, model).Connection(arrow) }
	remarks := func(p *projects.Project) *projects.Remarks { return &link(p).Remarks }
	both := widgets.Tick("either way", link(c.Host.Project()).Both, func(on bool) error {
		return s.Change("both", func(p *projects.Project) error {
			link(p).Both = on
			return nil
		})
	})
	return append([]widgets.Row{s.Heading("Link " + arrow.String()), widgets.Line("Leads", both), s.Label(remarks)},
		s.Notes(remarks)...)
}
