package editor

import (
	"cmp"
	"errors"
	"fmt"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/internal/branches"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
)

// Command is something that the menus offer for the one selected node of a tree.
type Command struct {
	Label string
	// Key, with Control and perhaps Shift, is its shortcut.
	Key     fyne.KeyName
	Shifted bool

	suits func(m *projects.Model, id string) bool
	act   func(*Canvas, *diagram.Node)
}

func isGate(m *projects.Model, id string) bool  { return m.Gate(id) != nil }
func isEvent(m *projects.Model, id string) bool { return m.Event(id) != nil }
func isNode(m *projects.Model, id string) bool  { return isGate(m, id) || isEvent(m, id) }

// Commands lists those that restructure a tree.
func Commands() []Command {
	return []Command{
		{Label: "Develop into a gate", Key: fyne.KeyD, Shifted: true, suits: isEvent, act: (*Canvas).develop},
		{Label: "Insert a gate above", Key: fyne.KeyG, suits: isNode, act: (*Canvas).insertAbove},
		{Label: "Dissolve the gate", Key: fyne.KeyG, Shifted: true, suits: isGate, act: (*Canvas).dissolve},
		{Label: "Move to a tree of its own", suits: isGate, act: (*Canvas).moveToOwnTree},
	}
}

// Run carries a command out, or says what must be selected for it.
func (c *Canvas) Run(command Command) {
	n := c.selectedNode()
	if n == nil || !c.hasBranches() || !command.suits(c.Model(), n.ID) {
		c.Host.Complain(errors.New("this does not suit what is selected; select one gate or event of a fault tree " +
			"that it applies to"))
		return
	}
	command.act(c, n)
}

// hasBranches reports whether the model shown is made of gates and events.
func (c *Canvas) hasBranches() bool {
	m := c.Model()
	return m != nil && c.rules != nil && len(m.Gates)+len(m.Events) > 0
}

// parentOf returns the id of the gate that a node is drawn under, or "".
func (c *Canvas) parentOf(n *diagram.Node) string {
	if parent := c.scene.Parent(n); parent != nil {
		return parent.ID
	}
	return ""
}

// drawnBelow lists the elements that are drawn in full in a node's branch, itself included.
func (c *Canvas) drawnBelow(n *diagram.Node) []string {
	inFull := lists.Filter(c.scene.Below([]diagram.Key{n.Key}), func(key diagram.Key) bool { return key.To == "" })
	return lists.Map(inFull, func(key diagram.Key) string { return key.ID })
}

// restructure makes one step of a change to the tree, and goes to the node that it returns.
func (c *Canvas) restructure(step string, change func(*projects.Project, *branches.Tree) (string, error)) bool {
	var id string
	done := c.Do(step, func(p *projects.Project) (err error) {
		c.steady(p)
		id, err = change(p, branches.Of(p, c.model))
		return err
	})
	if done {
		c.GoTo(id)
	}
	return done
}

// addSibling adds an event after the selected node, or under it if it is a top.
func (c *Canvas) addSibling() {
	n := c.selectedNode()
	parent := c.parentOf(n)
	if parent == "" {
		c.addInput()
		return
	}
	c.describer.add(func(t *branches.Tree) (string, error) { return t.AddInput(parent, n.ID), nil })
}

// addInput adds an event under the selected node, which is first developed if it is an event.
func (c *Canvas) addInput() {
	n := c.selectedNode()
	if n == nil {
		return
	}
	develops := !isGate(c.Model(), n.ID)
	c.describer.add(func(t *branches.Tree) (string, error) {
		if develops {
			if _, err := t.Develop(n.ID); err != nil {
				return "", err
			}
		}
		return t.AddInput(n.ID, ""), nil
	})
}

func (c *Canvas) develop(n *diagram.Node) {
	c.restructure("develop", func(_ *projects.Project, t *branches.Tree) (string, error) {
		_, err := t.Develop(n.ID)
		return n.ID, err
	})
}

func (c *Canvas) insertAbove(n *diagram.Node) {
	c.restructure("insert gate", func(p *projects.Project, t *branches.Tree) (string, error) {
		id := t.InsertAbove(n.ID, c.parentOf(n))
		t.Unplace(c.drawnBelow(n))
		if n.Placed {
			p.Placement(c.model, projects.Placement{ID: id}).At = []float64{n.At.X, n.At.Y}
		}
		return id, nil
	})
}

// dissolve asks first if that changes the logic.
func (c *Canvas) dissolve(n *diagram.Node) {
	m := c.Model()
	next := cmp.Or(c.parentOf(n), cmp.Or(m.Gate(n.ID).Inputs...))
	act := func() {
		c.restructure("dissolve", func(_ *projects.Project, t *branches.Tree) (string, error) {
			t.Unplace(c.drawnBelow(n))
			return next, t.Dissolve(n.ID)
		})
	}
	changed := branches.ChangedByDissolving(m, n.ID)
	if changed == nil {
		act()
		return
	}
	question := fmt.Sprintf("The inputs of %s would go straight into %s, which combines them in another way. "+
		"The results will change.", n.ID, suggest.List(changed))
	c.Choose("Change the logic?", question, Option{"Dissolve it", act})
}

func (c *Canvas) moveToOwnTree(n *diagram.Node) {
	c.restructure("move to own tree", func(_ *projects.Project, t *branches.Tree) (string, error) {
		_, err := t.MoveToOwnTree(n.ID)
		return n.ID, err
	})
}

// reparent takes a node from the gate that it is drawn under, and gives it to another.
func (c *Canvas) reparent(n *diagram.Node, gate string) bool {
	return c.restructure("move branch", func(p *projects.Project, t *branches.Tree) (string, error) {
		t.Unplace(c.drawnBelow(n))
		err := t.Reparent(n.ID, c.parentOf(n), gate)
		p.Placement(c.model, projects.Placement{ID: gate}).Collapsed = false
		p.PruneLayout(c.model)
		return n.ID, err
	})
}
