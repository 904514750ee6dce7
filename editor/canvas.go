package editor

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// Canvas shows one model of the host's project, and edits it by gesture.
type Canvas struct {
	widget.BaseWidget
	Host Host
	// OnSelected is called when the user has changed the selection.
	OnSelected func()
	// MoreMenu returns what the window adds to the context menu of a node.
	MoreMenu func(id string) []*fyne.MenuItem
	// OnQuestion shows a question with its options.
	OnQuestion func(title, question string, options []Option)

	// OnForm shows a form with its options. It asks for the rows again after each change in them.
	OnForm func(title string, rows func() []widgets.Row, options []Option)

	rules    Rules
	model    string
	project  *projects.Project // that the scene was built from
	values   bool
	scene    *diagram.Scene
	selected []diagram.Key
	overlay  diagram.Overlay
	// fire is set during a token game, and restore while something is pointed out.
	fire    func(id string)
	restore func()

	// Each of its parts has one job, and a file of its name.
	viewport  *viewport
	picture   *picture
	caption   *caption
	palette   *palette
	pointer   *pointer
	keyboard  *keyboard
	builder   *builder
	renamer   *renamer
	describer *describer
	minimap   *minimap
	clipboard *clipboard
}

// NewCanvas returns a canvas with no model.
func NewCanvas(host Host) *Canvas {
	c := &Canvas{Host: host, OnSelected: func() {}, scene: &diagram.Scene{}}
	c.viewport = &viewport{canvas: c, view: diagram.View{Zoom: 1}, saved: map[string]diagram.View{}}
	c.minimap = newMinimap(c)
	c.describer = newDescriber(c)
	c.picture = newPicture(c)
	c.caption = newCaption(c)
	c.palette = newPalette(c)
	c.pointer = &pointer{canvas: c}
	c.keyboard = &keyboard{canvas: c}
	c.builder = &builder{canvas: c}
	c.renamer = newRenamer(c)
	c.clipboard = &clipboard{canvas: c}
	c.ExtendBaseWidget(c)
	return c
}

// CreateRenderer implements fyne.Widget.
func (c *Canvas) CreateRenderer() fyne.WidgetRenderer {
	return &widgets.Renderer{
		Parts: []fyne.CanvasObject{
			c.picture.image, c.caption.strip, c.caption.text, c.minimap, c.renamer.field, c.describer.box,
		},
		Least: func() fyne.Size { return fyne.NewSize(200, 120) },
		Arrange: func(size fyne.Size) {
			if c.picture.image.Size() != size {
				c.picture.image.Resize(size)
				c.viewport.refit()
				c.picture.repaintAll()
				c.describer.place()
			}
			c.caption.update()
		},
		Update: func() {
			c.caption.update()
			c.minimap.image.Refresh()
			c.picture.repaintAll()
		},
	}
}

// Palette returns the tool bar that belongs above the canvas.
func (c *Canvas) Palette() fyne.CanvasObject { return c.palette.bar }

// Model returns the model shown, or nil.
func (c *Canvas) Model() *projects.Model { return c.Host.Project().Model(c.model) }

// Scene returns the model as it is laid out.
func (c *Canvas) Scene() *diagram.Scene { return c.scene }

// View returns the part of the diagram that is in sight.
func (c *Canvas) View() diagram.View { return c.viewport.view }

// Sheet returns the sheet for an element of the model shown.
func (c *Canvas) Sheet(kind, id string) Sheet {
	return Sheet{Host: c.Host, Model: c.model, Kind: kind, ID: id}
}

// ShowModel brings the canvas up to date with a model of the host's project.
// Without rules the model cannot be edited. With values set, labels show those
// in place of expressions.
func (c *Canvas) ShowModel(model string, rules Rules, values bool) {
	p := c.Host.Project()
	other := model != c.model || rules != c.rules || c.project == nil
	if other {
		c.switchTo(model, rules)
	} else if values == c.values && (p == c.project || !values && p.SamePicture(c.project, model)) {
		c.project = p
		return
	}
	c.values = values
	c.pointer.cancel()
	c.project = p
	c.scene = &diagram.Scene{}
	c.overlay.Hovered = nil
	if m := p.Model(model); m != nil {
		if scene, err := diagram.Build(p, m, values); err != nil {
			c.caption.remark = Sentence(err.Error())
		} else {
			c.scene = scene
		}
	}
	c.setSelection(c.selected)
	c.minimap.bounds = c.scene.Bounds()
	if other || c.viewport.fitted && !c.viewport.sight().Holds(c.minimap.bounds) {
		c.viewport.refit()
	}
	c.Refresh()
}

func (c *Canvas) switchTo(model string, rules Rules) {
	c.renamer.stop(false)
	c.describer.stop(false)
	c.viewport.switchTo(model)
	c.restore = nil
	c.keyboard.linkFrom = ""
	c.model = model
	c.rules = rules
	c.selected = nil
	c.overlay = diagram.Overlay{Editable: rules != nil}
	c.caption.remark = ""
	c.palette.fill()
}
