package editor

import (
	"cmp"
	"math"
	"slices"

	"ramify/editor/diagram"
	"ramify/internal/lists"
	"ramify/projects"
)

// panStep is how far an arrow pans, on the screen.
const panStep = 60

// nudge moves the selected nodes by one step of the grid, or with none selected, the view.
func (k *keyboard) nudge(direction diagram.Point) {
	c := k.canvas
	nodes := c.selectedNodes()
	if nodes == nil {
		c.viewport.pan(direction.Scale(-panStep))
		return
	}
	if own, arranges := c.rules.(arranger); arranges {
		own.Drop(c, nodes[0].Key, nodes[0].At.Add(direction.Scale(diagram.BarrierWidth)))
		return
	}
	for _, n := range nodes {
		n.At = n.At.Add(direction.Scale(diagram.Grid))
	}
	c.keepPositions(Step{Name: "move", Merge: "arrows"})
}

// walk selects the next node in a direction, or with none selected, the first.
func (k *keyboard) walk(direction diagram.Point) {
	c := k.canvas
	nodes := c.selectedNodes()
	var next *diagram.Node
	switch {
	case len(c.scene.Nodes) == 0:
	case nodes == nil:
		next = c.scene.Nodes[0]
	case c.hasBranches():
		next = k.alongTree(nodes[0], direction)
	default:
		next = nearest(nodes[0], c.scene.Nodes, direction)
	}
	if next != nil {
		c.Select(next.Key)
		c.viewport.bringIntoSight(next.Bounds().Grown(2 * diagram.Grid))
	}
}

// alongTree goes up to the gate, down to its first input, and sideways to a sibling or else along the row.
// Going down opens a collapsed gate, and follows a transfer symbol.
func (k *keyboard) alongTree(from *diagram.Node, direction diagram.Point) *diagram.Node {
	c := k.canvas
	parent := c.scene.Parent(from)
	if direction.Y < 0 {
		return parent
	}
	if direction.Y == 0 {
		isLevel := func(n *diagram.Node) bool { return math.Abs(n.At.Y-from.At.Y) < from.Body().Size().Y/2 }
		inRow := lists.Filter(c.scene.Nodes, isLevel)
		return cmp.Or(nearest(from, k.inputsOf(parent), direction), nearest(from, inRow, direction))
	}
	if from.To != "" {
		c.GoTo(from.ID)
		return nil
	}
	if g := c.Model().Gate(from.ID); g != nil && len(g.Inputs) > 0 && !takesInputs(from) {
		c.look(func(p *projects.Project) {
			p.Placement(c.model, from.Placement()).Collapsed = false
			p.PruneLayout(c.model)
		})
		from = c.scene.Node(from.Key)
	}
	if inputs := k.inputsOf(from); inputs != nil {
		return slices.MinFunc(inputs, func(a, b *diagram.Node) int { return cmp.Compare(a.At.X, b.At.X) })
	}
	return nil
}

func (k *keyboard) inputsOf(gate *diagram.Node) (inputs []*diagram.Node) {
	for _, e := range k.canvas.scene.Edges {
		if e.Into == gate {
			inputs = append(inputs, e.From)
		}
	}
	return inputs
}

// nearest returns the node that lies next in a direction. Distance across it counts twice.
func nearest(from *diagram.Node, among []*diagram.Node, direction diagram.Point) (best *diagram.Node) {
	least := math.Inf(1)
	for _, n := range among {
		way := n.At.Sub(from.At)
		along := way.X*direction.X + way.Y*direction.Y
		across := math.Abs(way.X*direction.Y - way.Y*direction.X)
		if cost := along + 2*across; along > 0 && cost < least {
			best = n
			least = cost
		}
	}
	return best
}
