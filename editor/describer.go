package editor

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"ramify/editor/diagram"
	"ramify/internal/branches"
	"ramify/projects"
	"ramify/widgets"
)

// The measures of the describer, on the screen.
const (
	describerWidth    = 270
	descriptionHeight = 62
	describerPadding  = 3
)

// describer is the pair of fields in which a tree's node is described where it stands: its description, and
// its data or type. While it has the keyboard no letter is a shortcut.
type describer struct {
	canvas            *Canvas
	box               *fyne.Container
	plate             *canvas.Rectangle
	description, data *widgets.Field

	node string
	// shown is what the data field began with.
	shown string
	// isNew is set if the node has only just been added, and goes again with Escape.
	isNew bool
	// step makes adding and describing a node one undo. Count tells one such step from the next.
	step  Step
	count int
	// switching is set while the keyboard goes from one field to the other.
	switching bool
}

// reverter is a host that can take back the edits since a mark, and leave no step to undo.
type reverter interface {
	MarkTyping()
	RevertTyping()
}

func newDescriber(c *Canvas) *describer {
	d := &describer{canvas: c, description: widgets.NewField("Description")}
	d.data = widgets.NewField(branches.DataHint)
	d.description.MultiLine = true
	d.description.Wrapping = fyne.TextWrapWord
	d.plate = canvas.NewRectangle(nil)
	d.plate.CornerRadius = 5
	d.box = container.NewWithoutLayout(d.plate, d.description, d.data)
	d.box.Hidden = true
	for _, field := range []*widgets.Field{d.description, d.data} {
		field.OnKey = func(e *fyne.KeyEvent) bool { return d.typedKey(field, e.Name) }
		field.OnLeft = func() {
			if !d.switching && !d.description.Pressed() && !d.data.Pressed() {
				d.finish(false)
			}
		}
	}
	return d
}

func (d *describer) isOpen() bool { return d.box.Visible() }

func (d *describer) advice() string {
	return "Tab goes on to the rate or the type of gate, and from there to a new input. Enter finishes, Esc cancels."
}

func (d *describer) nextStep(name string) {
	d.count++
	d.step = Step{Name: name, Merge: fmt.Sprint("describe ", d.count)}
}

// add makes a node, and goes on to describe it.
func (d *describer) add(create func(*branches.Tree) (id string, err error)) {
	c := d.canvas
	d.finish(true)
	d.nextStep("add")
	if host, reverts := c.Host.(reverter); reverts {
		host.MarkTyping()
	}
	before := c.selected
	c.viewport.whole = false
	err := c.Host.Edit(d.step, func(p *projects.Project) error {
		c.steady(p)
		id, err := create(branches.Of(p, c.model))
		p.Reveal(c.model, []string{id}, nil)
		// Selecting it after the edit would end the step.
		c.selected = []diagram.Key{{ID: id}}
		return err
	})
	if err != nil {
		c.selected = before
		c.Host.Complain(err)
		return
	}
	if d.open() {
		d.isNew = true
		d.description.Begin()
	}
}

// describe opens on the selected node. What has been typed, if anything, replaces its description.
func (d *describer) describe(typed string) {
	d.nextStep("describe")
	switch {
	case !d.open():
	case typed == "":
		d.description.Begin()
	default:
		d.description.BeginWith(typed)
	}
}

func (d *describer) open() bool {
	c := d.canvas
	n := c.selectedNode()
	if n == nil || remarksOf(c.Model(), n.ID) == nil {
		return false
	}
	if !c.viewport.sight().Holds(n.Bounds()) || c.viewport.view.Zoom < readableZoom {
		c.viewport.bringIntoSight(n.Bounds().Grown(2 * diagram.Grid))
	}
	d.node = n.ID
	d.isNew = false
	d.shown = branches.Data(c.Model(), n.ID)
	d.description.SetText(remarksOf(c.Model(), n.ID).Label)
	d.data.SetText(d.shown)
	d.box.Show()
	d.place()
	c.caption.update()
	return true
}

func remarksOf(m *projects.Model, id string) *projects.Remarks {
	if g := m.Gate(id); g != nil {
		return &g.Remarks
	}
	if e := m.Event(id); e != nil {
		return &e.Remarks
	}
	return nil
}

// place puts the fields over the selected node, within the canvas.
func (d *describer) place() {
	c := d.canvas
	n := c.selectedNode()
	if !d.isOpen() || n == nil {
		return
	}
	const inner = describerWidth - 2*describerPadding
	dataHeight := d.data.MinSize().Height
	height := descriptionHeight + dataHeight + 3*describerPadding
	top := c.viewport.view.ToCanvas(n.At)
	x := max(min(float32(top.X)-describerWidth/2, c.Size().Width-describerWidth), 0)
	y := max(min(float32(top.Y), c.Size().Height-captionHeight-height), 0)
	widgets.Place(d.box, x, y, describerWidth, height)
	widgets.Place(d.description, describerPadding, describerPadding, inner, descriptionHeight)
	widgets.Place(d.data, describerPadding, descriptionHeight+2*describerPadding, inner, dataHeight)
	d.plate.FillColor = widgets.Colours().Panel
	d.plate.StrokeColor = widgets.Colours().Accent
	d.plate.StrokeWidth = 1
	d.plate.Resize(d.box.Size())
	d.plate.Refresh()
}

func (d *describer) typedKey(field *widgets.Field, key fyne.KeyName) (used bool) {
	switch {
	case key == fyne.KeyEscape:
		d.cancel()
	case key == fyne.KeyTab && field == d.description:
		d.switchTo(d.data)
	case key == fyne.KeyUp && field == d.data:
		d.switchTo(d.description)
	case key == fyne.KeyTab:
		if d.submit() {
			d.canvas.addInput()
		}
	case key == fyne.KeyReturn || key == fyne.KeyEnter:
		d.submit()
	default:
		return false
	}
	return true
}

func (d *describer) switchTo(field *widgets.Field) {
	d.switching = true
	field.Begin()
	d.switching = false
}

func (d *describer) apply(withData bool) error {
	c := d.canvas
	return c.Host.Edit(d.step, func(p *projects.Project) error {
		remarks := remarksOf(p.Model(c.model), d.node)
		if remarks == nil {
			return nil // It has been undone meanwhile.
		}
		if d.description.Text != remarks.Label {
			remarks.Label = strings.Join(strings.Fields(d.description.Text), " ")
		}
		if !withData || d.data.Text == d.shown {
			return nil
		}
		return branches.Of(p, c.model).Specify(d.node, d.data.Text)
	})
}

// submit applies both fields and closes, or stays open on the data if they are refused.
func (d *describer) submit() bool {
	if err := d.apply(true); err != nil {
		d.canvas.Host.Complain(err)
		d.switchTo(d.data)
		return false
	}
	d.stop(true)
	return true
}

// finish closes as the user turns to something else. The description is kept even if the data are refused.
func (d *describer) finish(refocus bool) {
	if !d.isOpen() {
		return
	}
	d.stop(refocus)
	if err := d.apply(true); err != nil {
		_ = d.apply(false) // If that fails too, it is for the same reason.
		d.canvas.Host.Complain(fmt.Errorf("%q was not applied: %w", d.data.Text, err))
	}
}

func (d *describer) cancel() {
	c := d.canvas
	d.stop(true)
	host, reverts := c.Host.(reverter)
	if n := c.selectedNode(); d.isNew && reverts && n != nil {
		if parent := c.scene.Parent(n); parent != nil {
			c.selected = []diagram.Key{parent.Key}
		}
		host.RevertTyping()
	}
}

func (d *describer) stop(refocus bool) {
	if !d.isOpen() {
		return
	}
	d.box.Hide()
	d.canvas.caption.update()
	if refocus {
		widgets.Focus(d.canvas)
	}
}
