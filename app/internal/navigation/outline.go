package navigation

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/dialogs"
	"ramify/app/internal/workspace"
	"ramify/projects"
	"ramify/widgets"
)

// Outline finds the way about a large tree: a list of its branches, and the trail from the top to the selection.
type Outline struct {
	w        *workspace.Workspace
	Box, Bar *fyne.Container
	tree     *widget.Tree
	crumbs   *fyne.Container

	gates  []projects.Gate
	roots  []string
	inputs map[string][]string
	Trail  []string
	// following is set while the list is made to follow the canvas.
	following bool
}

// An entry of the list is named by its whole trail, as a node may have many.
const trailJoint = "\n"

const crumbsShown = 9

func lastOf(trail string) string { return trail[strings.LastIndex(trail, trailJoint)+1:] }

func NewOutline(w *workspace.Workspace) *Outline {
	o := &Outline{w: w, crumbs: container.NewHBox()}
	o.tree = widget.NewTree(o.children, func(trail string) bool {
		return trail == "" || len(o.inputs[lastOf(trail)]) > 0
	},
		func(bool) fyne.CanvasObject { return &widget.Label{SizeName: theme.SizeNameCaptionText} },
		func(trail string, _ bool, label fyne.CanvasObject) { label.(*widget.Label).SetText(lastOf(trail)) })
	o.tree.HideSeparators = true
	o.tree.OnSelected = func(trail string) {
		if !o.following {
			w.Canvas.GoTo(lastOf(trail))
		}
	}
	o.Box = container.NewBorder(dialogs.Heading("Outline"), nil, nil, nil, o.tree)
	o.Bar = container.NewStack(container.NewHScroll(o.crumbs))
	return o
}

func (o *Outline) children(trail string) (trails []string) {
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

func (o *Outline) Update() {
	m := o.w.Canvas.Model()
	large := m != nil && m.Large()
	if large != o.Box.Visible() {
		widgets.SetVisible(o.Box, large)
		widgets.SetVisible(o.Bar, large)
		o.w.Frame.Content().Refresh()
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
	if keys := o.w.Canvas.Selection(); len(keys) == 1 && !keys[0].Edge {
		trail = o.w.Canvas.Scene().Trail(keys[0])
	}
	if !slices.Equal(trail, o.Trail) {
		o.Trail = trail
		o.follow()
	}
}

func (o *Outline) follow() {
	o.following = true
	o.crumbs.Objects = nil
	defer func() { o.following = false }()
	for i, id := range o.Trail {
		if i == 0 || i > len(o.Trail)-crumbsShown {
			o.crumbs.Objects = append(o.crumbs.Objects, widgets.FlatButton(id, nil, func() { o.w.Canvas.GoTo(id) }),
				widget.NewLabel("›"))
		} else if i == 1 {
			o.crumbs.Objects = append(o.crumbs.Objects, widget.NewLabel("… ›"))
		}
	}
	o.crumbs.Objects = o.crumbs.Objects[:max(len(o.crumbs.Objects)-1, 0)]
	o.crumbs.Refresh()
	// The list is as wide as it is deep, so it follows only so far.
	for i := range o.Trail[:min(len(o.Trail), 12)] {
		if trail := strings.Join(o.Trail[:i+1], trailJoint); i == 0 || i < len(o.Trail)-1 {
			o.tree.OpenBranch(trail)
		} else {
			o.tree.Select(trail)
		}
	}
}
