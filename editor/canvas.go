package editor

import (
	"image"
	"image/color"
	"maps"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/editor/diagram"
	"ramify/internal/surface"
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

	rules    Rules
	model    string
	project  *projects.Project // that the scene was built from
	values   bool
	scene    *diagram.Scene
	selected []diagram.Key
	overlay  diagram.Overlay

	view diagram.View
	// fitted is set until the user moves the view, which till then keeps all in sight.
	fitted bool
	views  map[string]diagram.View // of the models not shown

	picture picture
	raster  *canvas.Raster
	caption *canvas.Text
	strip   *canvas.Rectangle
	// remark is shown when there is no advice to give.
	remark string
	namer  *widgets.Field
	naming string
	// linkFrom is the node at which a link made by keyboard begins.
	linkFrom string
	cut      *cutting
	palette  *palette
	pointer  pointer
	// fire is set during a token game, and restore while something is pointed out.
	fire    func(id string)
	restore func()
}

// NewCanvas returns a canvas with no model.
func NewCanvas(host Host) *Canvas {
	c := &Canvas{
		Host:       host,
		OnSelected: func() {},
		scene:      &diagram.Scene{},
		view:       diagram.View{Zoom: 1},
		views:      map[string]diagram.View{},
		caption:    canvas.NewText("", color.Black),
		strip:      canvas.NewRectangle(color.Transparent),
		namer:      widgets.NewField(""),
	}
	c.raster = canvas.NewRaster(c.paint)
	c.raster.ScaleMode = canvas.ImageScalePixels
	c.namer.Hidden = true
	c.namer.OnSubmitted = func(string) { c.finishNaming(true) }
	c.namer.OnLeft = func() { c.finishNaming(false) }
	c.namer.OnEscape = func() { c.stopNaming(true) }
	c.palette = newPalette(c)
	c.ExtendBaseWidget(c)
	return c
}

// CreateRenderer implements fyne.Widget.
func (c *Canvas) CreateRenderer() fyne.WidgetRenderer {
	return &widgets.Renderer{
		Parts: []fyne.CanvasObject{c.raster, c.strip, c.caption, c.namer},
		Least: func() fyne.Size { return fyne.NewSize(200, 120) },
		Arrange: func(size fyne.Size) {
			if c.raster.Size() != size {
				c.raster.Resize(size)
				c.refit()
				c.repaintAll()
			}
			c.showCaption()
		},
		Update: func() {
			c.showCaption()
			c.repaintAll()
		},
	}
}

const captionHeight = 20

func (c *Canvas) showCaption() {
	text := c.remark
	colours := widgets.Colours()
	size := c.Size()
	c.caption.Color = colours.Faint
	c.caption.TextSize = theme.CaptionTextSize()
	c.strip.FillColor = colours.Paper
	if c.fire != nil {
		text = "Click a green transition to fire it now, or let Step and Play choose at random, by the delays"
		c.caption.Color = colours.Accent
	} else if c.linkFrom != "" {
		text = "Select what " + c.linkFrom + " leads to, with Page Down or Find, and press C. Esc cancels."
		c.caption.Color = colours.Accent
	} else if c.rules != nil && c.palette.armed() {
		text = c.rules.Advice(c.palette.tool)
		c.caption.Color = colours.Accent
	} else if c.rules != nil && len(c.scene.Nodes) < 5 {
		if advice := c.rules.Advice(""); text != "" {
			text += ". " + advice
		} else {
			text = advice
		}
	}
	c.caption.Text = surface.Shorten(text, float64(size.Width)-16, float64(c.caption.TextSize), false)
	widgets.Place(c.strip, 0, size.Height-captionHeight, c.caption.MinSize().Width+16, captionHeight)
	widgets.Place(c.caption, 8, size.Height-captionHeight, c.caption.MinSize().Width, captionHeight)
	c.strip.Refresh()
	c.caption.Refresh()
}

// Palette returns the tool bar that belongs above the canvas.
func (c *Canvas) Palette() fyne.CanvasObject { return c.palette.bar }

// Model returns the model shown, or nil.
func (c *Canvas) Model() *projects.Model { return c.Host.Project().Model(c.model) }

// Scene returns the model as it is laid out.
func (c *Canvas) Scene() *diagram.Scene { return c.scene }

// View returns the part of the diagram that is in sight.
func (c *Canvas) View() diagram.View { return c.view }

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
	c.cancelGesture()
	c.project = p
	c.scene = &diagram.Scene{}
	c.overlay.Hovered = nil
	if m := p.Model(model); m != nil {
		if scene, err := diagram.Build(p, m, values); err != nil {
			c.remark = Sentence(err.Error())
		} else {
			c.scene = scene
		}
	}
	c.setSelection(c.selected)
	if other || c.fitted && !c.sight().Holds(c.scene.Bounds()) {
		c.refit()
	}
	c.Refresh()
}

func (c *Canvas) switchTo(model string, rules Rules) {
	delete(c.views, c.model)
	if !c.fitted && c.project != nil {
		c.views[c.model] = c.view
	}
	c.stopNaming(false)
	c.restore = nil
	c.linkFrom = ""
	view, known := c.views[model]
	c.fitted = !known
	if known {
		c.view = view
	}
	c.model = model
	c.rules = rules
	c.selected = nil
	c.overlay = diagram.Overlay{}
	c.remark = ""
	c.palette.fill()
}

// ShowValues puts a value on each node, with a caption that says what they are.
func (c *Canvas) ShowValues(values, shares map[string]float64, caption string) {
	if c.rules == nil {
		return
	}
	c.overlay.Values = values
	c.overlay.Shares = shares
	c.overlay.Stale = false
	c.remark = caption
	c.restore = nil
	c.Refresh()
}

// Dim shows the values as out of date, or not.
func (c *Canvas) Dim(stale bool) {
	if c.overlay.Stale != stale {
		c.overlay.Stale = stale
		c.repaintAll()
	}
}

// ShowProblems marks the elements that have an error.
func (c *Canvas) ShowProblems(problems projects.Problems) {
	faulty := map[string]bool{}
	for _, p := range problems {
		if p.Model == c.model && p.Kind != "model" && !p.Warning {
			faulty[p.ID] = true
		}
	}
	if !maps.Equal(faulty, c.overlay.Faulty) {
		c.overlay.Faulty = faulty
		c.repaintAll()
	}
}

// Selection returns what is selected, in the order of selecting.
func (c *Canvas) Selection() []diagram.Key { return c.selected }

// Select replaces the selection.
func (c *Canvas) Select(keys ...diagram.Key) {
	c.setSelection(keys)
	c.repaintAll()
	c.OnSelected()
}

// Deselect empties the selection without calling OnSelected.
func (c *Canvas) Deselect() {
	if len(c.selected) > 0 {
		c.setSelection(nil)
		c.repaintAll()
	}
}

// setSelection keeps those of keys that are drawn, once each.
func (c *Canvas) setSelection(keys []diagram.Key) {
	if c.restore != nil {
		c.restore()
	}
	chosen := map[diagram.Key]bool{}
	c.selected = slices.DeleteFunc(slices.Clone(keys), func(key diagram.Key) bool {
		drop := chosen[key] || c.scene.Node(key) == nil && c.scene.Edge(key) == nil
		chosen[key] = chosen[key] || !drop
		return drop
	})
	c.overlay.Selected = chosen
}

// picture is the painted canvas, and what must be painted again.
type picture struct {
	pixels *image.RGBA
	raster surface.Raster
	// whole is set if all is out of date, and otherwise dirty is what is.
	whole bool
	dirty diagram.Rect
}

func (c *Canvas) repaintAll() {
	c.picture.whole = true
	c.raster.Refresh()
}

func (c *Canvas) repaint(area diagram.Rect) {
	if area != (diagram.Rect{}) {
		c.picture.dirty = c.picture.dirty.Union(area.Grown(diagram.Halo(c.view.Zoom)))
		c.raster.Refresh()
	}
}

func (c *Canvas) paint(width, height int) image.Image {
	p := &c.picture
	size := c.raster.Size()
	if bounds := image.Rect(0, 0, max(width, 1), max(height, 1)); p.pixels == nil || p.pixels.Rect != bounds {
		p.pixels = image.NewRGBA(bounds)
		p.whole = true
	}
	scale := float64(p.pixels.Rect.Dx()) / float64(max(size.Width, 1))
	area := c.sight()
	if !p.whole {
		area = p.dirty
	}
	p.whole = false
	p.dirty = (diagram.Rect{})
	if area == (diagram.Rect{}) {
		return p.pixels
	}
	low := c.view.ToCanvas(area.Min).Scale(scale)
	high := c.view.ToCanvas(area.Max).Scale(scale)
	pixel := func(x float64) int { return int(min(max(x, -1), 1e6)) }
	clip := p.pixels.SubImage(image.Rect(pixel(low.X), pixel(low.Y), pixel(high.X)+2, pixel(high.Y)+2)).(*image.RGBA)
	if clip.Rect.Empty() {
		return p.pixels
	}
	colours := widgets.Colours()
	surface.Clear(clip, colours.Paper)
	c.paintGrid(clip, scale, color.RGBA(colours.Grid))
	c.scene.Draw(p.raster.Canvas(clip, float64(size.Width), float64(height)/scale, scale), c.view,
		area.Grown(3/c.view.Zoom), colours, &c.overlay)
	return p.pixels
}

func (c *Canvas) paintGrid(clip *image.RGBA, scale float64, ink color.RGBA) {
	step := 2 * diagram.Grid * c.view.Zoom * scale
	if step < 10*scale {
		return
	}
	origin := c.view.ToCanvas(diagram.Point{}).Scale(scale)
	dot := int(math.Round(1.5 * scale))
	first := func(origin float64, from int) float64 { return math.Floor((float64(from-dot) - origin) / step) }
	for row := first(origin.Y, clip.Rect.Min.Y); origin.Y+row*step < float64(clip.Rect.Max.Y+dot); row++ {
		for column := first(origin.X, clip.Rect.Min.X); origin.X+column*step < float64(clip.Rect.Max.X+dot); column++ {
			x := int(math.Round(origin.X+column*step)) - dot/2
			y := int(math.Round(origin.Y+row*step)) - dot/2
			for i := range dot * dot {
				clip.SetRGBA(x+i%dot, y+i/dot, ink)
			}
		}
	}
}
