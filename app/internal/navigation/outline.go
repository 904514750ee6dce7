package navigation

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/dialogs"
	"ramify/app/internal/workspace"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets"
)

// Outline finds the way about a large tree. It lists the gates above the selection, its siblings and its
// inputs, so it is never more than two levels deep and its names stay in view.
type Outline struct {
	w        *workspace.Workspace
	Box, Bar *fyne.Container
	list     *widget.List
	crumbs   *fyne.Container

	gates  []projects.Gate
	roots  []string
	inputs map[string][]string
	events []projects.Event
	// Trail leads from the top event to the selection.
	Trail        []string
	entries      []entry
	descriptions map[string]string
	// following is set while the list is made to follow the canvas.
	following bool
}

// entry is one line of the list.
type entry struct {
	id     string
	indent int
	isOpen bool
}

const crumbsShown = 9

func NewOutline(w *workspace.Workspace) *Outline {
	o := &Outline{w: w, crumbs: container.NewHBox()}
	o.list = widget.NewList(
		func() int { return len(o.entries) },
		func() fyne.CanvasObject {
			return &widget.Label{SizeName: theme.SizeNameCaptionText, Truncation: fyne.TextTruncateEllipsis}
		},
		func(i int, label fyne.CanvasObject) { label.(*widget.Label).SetText(o.title(o.entries[i])) })
	o.list.HideSeparators = true
	o.list.OnSelected = func(i int) {
		if !o.following {
			w.Canvas.GoTo(o.entries[i].id)
		}
	}
	o.Box = container.NewBorder(dialogs.Heading("Outline"), nil, nil, nil, o.list)
	o.Bar = container.NewStack(container.NewHScroll(o.crumbs))
	return o
}

func (o *Outline) title(e entry) string {
	mark := "· "
	if e.isOpen {
		mark = "▾ "
	} else if len(o.inputs[e.id]) > 0 {
		mark = "▸ "
	}
	return strings.Repeat("   ", e.indent) + mark + cmp.Or(o.descriptions[e.id], e.id)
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
	edited := !isSameList(m.Gates, o.gates) || !isSameList(m.Events, o.events)
	if edited {
		o.gates = m.Gates
		o.events = m.Events
		o.roots = m.Roots()
		o.inputs = m.Inputs()
		o.describe(m)
	}
	trail := o.roots[:min(len(o.roots), 1)]
	if keys := o.w.Canvas.Selection(); len(keys) == 1 && !keys[0].Edge {
		trail = o.w.Canvas.Scene().Trail(keys[0])
	}
	if len(trail) > 0 && (edited || !slices.Equal(trail, o.Trail)) {
		o.Trail = trail
		o.showCrumbs()
		o.showEntries()
	}
}

// isSameList relies on a revised project sharing each list that has not changed.
func isSameList[T projects.Gate | projects.Event](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}

func (o *Outline) describe(m *projects.Model) {
	o.descriptions = map[string]string{}
	for _, g := range m.Gates {
		o.descriptions[g.ID] = g.Label
	}
	for _, e := range m.Events {
		o.descriptions[e.ID] = e.Label
	}
}

func (o *Outline) showCrumbs() {
	o.crumbs.Objects = nil
	for i, id := range o.Trail {
		if i == 0 || i > len(o.Trail)-crumbsShown {
			o.crumbs.Objects = append(o.crumbs.Objects, widgets.FlatButton(id, nil, func() { o.w.Canvas.GoTo(id) }),
				widget.NewLabel("›"))
		} else if i == 1 {
			o.crumbs.Objects = append(o.crumbs.Objects, widget.NewLabel("… ›"))
		}
	}
	o.crumbs.Objects = o.crumbs.Objects[:len(o.crumbs.Objects)-1]
	o.crumbs.Refresh()
}

func (o *Outline) showEntries() {
	above := o.Trail[:len(o.Trail)-1]
	selected := o.Trail[len(above)]
	o.entries = lists.Map(above, func(id string) entry { return entry{id: id, isOpen: true} })
	siblings := o.roots
	indent := 0
	if len(above) > 0 {
		siblings = o.inputs[above[len(above)-1]]
		indent = 1
	}
	place := 0
	for _, id := range siblings {
		o.entries = append(o.entries, entry{id, indent, id == selected && len(o.inputs[id]) > 0})
		if id != selected {
			continue
		}
		place = len(o.entries) - 1
		for _, input := range o.inputs[id] {
			o.entries = append(o.entries, entry{id: input, indent: indent + 1})
		}
	}
	o.following = true
	o.list.Refresh()
	o.list.Select(place)
	o.following = false
}
