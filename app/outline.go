package app

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/projects"
	"ramify/widgets"
)

// outline finds the way about a large tree: a list of its branches, and the trail from the top to the selection.
type outline struct {
	w        *window
	box, bar *fyne.Container
	tree     *widget.Tree
	crumbs   *fyne.Container

	gates  []projects.Gate
	roots  []string
	inputs map[string][]string
	trail  []string
	// following is set while the list is made to follow the canvas.
	following bool
}

// An entry of the list is named by its whole trail, as a node may have many.
const trailJoint = "\n"

const crumbsShown = 9

func lastOf(trail string) string { return trail[strings.LastIndex(trail, trailJoint)+1:] }

func newOutline(w *window) *outline {
	o := &outline{w: w, crumbs: container.NewHBox()}
	o.tree = widget.NewTree(o.children, func(trail string) bool {
		return trail == "" || len(o.inputs[lastOf(trail)]) > 0
	},
		func(bool) fyne.CanvasObject { return &widget.Label{SizeName: theme.SizeNameCaptionText} },
		func(trail string, _ bool, label fyne.CanvasObject) { label.(*widget.Label).SetText(lastOf(trail)) })
	o.tree.HideSeparators = true
	o.tree.OnSelected = func(trail string) {
		if !o.following {
			w.canvas.GoTo(lastOf(trail))
		}
	}
	o.box = container.NewBorder(heading("Outline"), nil, nil, nil, o.tree)
	o.bar = container.NewStack(container.NewHScroll(o.crumbs))
	return o
}

func (o *outline) children(trail string) (trails []string) {
	if trail == "" {
		return o.roots
	}
	for _, input := range o.inputs[lastOf(trail)] {
		if !slices.Contains(trails, trail+trailJoint+input) {
			trails = append(trails, trail+trailJoint+input)
		}
	}
	return trails
}

func (o *outline) update() {
	m := o.w.canvas.Model()
	large := m != nil && m.Large()
	if large != o.box.Visible() {
		widgets.SetVisible(o.box, large)
		widgets.SetVisible(o.bar, large)
		o.w.frame.Content().Refresh()
	}
	if !large {
		return
	}
	if len(m.Gates) != len(o.gates) || len(m.Gates) > 0 && &m.Gates[0] != &o.gates[0] {
		o.gates = m.Gates
		o.roots = m.Roots()
		o.inputs = m.Inputs()
		o.tree.Refresh()
	}
	trail := o.roots[:min(len(o.roots), 1)]
	if keys := o.w.canvas.Selection(); len(keys) == 1 && !keys[0].Edge {
		trail = o.w.canvas.Scene().Trail(keys[0])
	}
	if !slices.Equal(trail, o.trail) {
		o.trail = trail
		o.follow()
	}
}

func (o *outline) follow() {
	o.following = true
	o.crumbs.Objects = nil
	defer func() { o.following = false }()
	for i, id := range o.trail {
		if i == 0 || i > len(o.trail)-crumbsShown {
			o.crumbs.Objects = append(o.crumbs.Objects, widgets.FlatButton(id, nil, func() { o.w.canvas.GoTo(id) }),
				widget.NewLabel("›"))
		} else if i == 1 {
			o.crumbs.Objects = append(o.crumbs.Objects, widget.NewLabel("… ›"))
		}
	}
	o.crumbs.Objects = o.crumbs.Objects[:max(len(o.crumbs.Objects)-1, 0)]
	o.crumbs.Refresh()
	// The list is as wide as it is deep, so it follows only so far.
	for i := range o.trail[:min(len(o.trail), 12)] {
		if trail := strings.Join(o.trail[:i+1], trailJoint); i == 0 || i < len(o.trail)-1 {
			o.tree.OpenBranch(trail)
		} else {
			o.tree.Select(trail)
		}
	}
}
