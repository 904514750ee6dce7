package editor

import (
	"slices"

	"ramify/editor/diagram"
	"ramify/projects"
)

// Do makes an edit that a gesture or a menu asks for, and says why if it fails.
func (c *Canvas) Do(name string, edit func(*projects.Project) error) bool {
	if c.rules == nil {
		return false
	}
	err := c.Host.Edit(Step{Name: name}, edit)
	c.Host.Complain(err)
	return err == nil
}

// Freeze writes where every symbol stands into a project that is being edited,
// so that the edit moves none of them.
func (c *Canvas) Freeze(p *projects.Project) { p.SetLayout(c.model, c.scene.Freeze(p.Layout[c.model])) }

// steady freezes the diagram if the user has placed any of it. One that is
// laid out automatically stays so.
func (c *Canvas) steady(p *projects.Project) {
	if slices.ContainsFunc(c.scene.Nodes, func(n *diagram.Node) bool { return n.Placed }) {
		c.Freeze(p)
	}
}

func (c *Canvas) keepPositions(step Step) {
	c.Host.Complain(c.Host.Edit(step, func(p *projects.Project) error {
		c.Freeze(p)
		return nil
	}))
}

// Arrange lays the model out automatically.
func (c *Canvas) Arrange() {
	c.Do("arrange", func(p *projects.Project) error {
		for i, at := range p.Layout[c.model] {
			p.Layout[c.model][i] = projects.Placement{ID: at.ID, Collapsed: at.Collapsed}
		}
		p.PruneLayout(c.model)
		return nil
	})
	c.Fit()
}

// Option is one answer to a question, with what it does.
type Option struct {
	Text string
	Act  func()
}

// Choose asks the user a question that may be cancelled. The last option is the one advised,
// and is taken if there is nobody to ask.
func (c *Canvas) Choose(title, question string, options ...Option) {
	if c.OnQuestion == nil {
		options[len(options)-1].Act()
		return
	}
	c.OnQuestion(title, question, options)
}

// Export returns the whole diagram, for print, as "png", "svg" or "pdf". Values
// that are out of date are left out.
func (c *Canvas) Export(format string) ([]byte, error) {
	values, caption := c.overlay.Values, c.caption.remark
	if c.overlay.Stale {
		values = nil
		caption = ""
	}
	isCollapsed := func(at projects.Placement) bool { return at.Collapsed }
	hides := slices.ContainsFunc(c.Host.Project().Layout[c.model], isCollapsed)
	if format == "pdf" && (c.Model().Large() || hides) {
		return diagram.Book(c.Model(), values, caption)
	}
	return c.scene.Export(format, values, caption, false)
}
