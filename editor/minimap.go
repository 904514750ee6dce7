package editor

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/plot/vg"

	"ramify/assets"
	"ramify/editor/diagram"
	"ramify/internal/surface"
	"ramify/widgets"
)

// The measures of the minimap, on the screen.
const (
	minimapWidth  = 150
	minimapHeight = 84
	// A long, flat diagram is stretched to be at least so high, and the same for its width.
	minimapLeast  = 36
	minimapMargin = 6
)

// minimap shows the whole diagram in a corner while only a part is in sight. A click or a drag in it goes there.
type minimap struct {
	widget.BaseWidget
	canvas *Canvas
	// bounds are those of the scene.
	bounds diagram.Rect
	// unwanted is set if the user has hidden it.
	unwanted bool

	image        *canvas.Raster
	border, view *canvas.Rectangle
}

func newMinimap(c *Canvas) *minimap {
	m := &minimap{canvas: c}
	m.border = canvas.NewRectangle(color.Transparent)
	m.view = canvas.NewRectangle(color.Transparent)
	m.image = widgets.Painting(m.paint)
	m.Hidden = true
	m.ExtendBaseWidget(m)
	return m
}

// ShowMinimap chooses whether there is one.
func (c *Canvas) ShowMinimap(wanted bool) {
	c.minimap.unwanted = !wanted
	c.minimap.follow()
}

// CreateRenderer implements fyne.Widget.
func (m *minimap) CreateRenderer() fyne.WidgetRenderer {
	return &widgets.Renderer{
		Parts: []fyne.CanvasObject{m.image, m.view, m.border},
		Least: m.border.MinSize,
		Arrange: func(size fyne.Size) {
			m.image.Resize(size)
			m.border.Resize(size)
		},
		Update: m.image.Refresh,
	}
}

// area returns the part of the diagram that the map covers.
func (m *minimap) area() diagram.Rect { return m.bounds.Grown(2 * diagram.Grid) }

func (m *minimap) toMap(p diagram.Point) diagram.Point {
	area := m.area()
	p = p.Sub(area.Min)
	return diagram.Point{
		X: min(max(p.X/area.Size().X, 0), 1) * float64(m.Size().Width),
		Y: min(max(p.Y/area.Size().Y, 0), 1) * float64(m.Size().Height),
	}
}

func (m *minimap) paint(c vg.CanvasSizer) {
	colours := widgets.Colours()
	for _, n := range m.canvas.scene.Nodes {
		low := m.toMap(n.Body().Min)
		size := m.toMap(n.Body().Max).Sub(low).Scale(0.85)
		ink := assets.Mix(colours.Panel, colours.Line, 0.55)
		if m.canvas.overlay.Faulty[n.ID] {
			ink = colours.Danger
		}
		surface.Block(c, low.X, low.Y, max(size.X, 2), max(size.Y, 2), ink)
	}
}

// follow shows or hides the map, and marks the part that is in sight.
func (m *minimap) follow() {
	sight := m.canvas.viewport.sight()
	room := m.canvas.Size()
	needed := len(m.canvas.scene.Nodes) > 0 && !sight.Grown(diagram.Grid).Holds(m.bounds)
	widgets.SetVisible(m, needed && !m.unwanted && room.Width > 2*minimapWidth && room.Height > 2*minimapHeight)
	if !m.Visible() {
		return
	}
	size := m.area().Size()
	size = size.Scale(min(minimapWidth/size.X, minimapHeight/size.Y))
	width := float32(max(size.X, minimapLeast))
	height := float32(max(size.Y, minimapLeast))
	widgets.Place(m, room.Width-width-minimapMargin, room.Height-height-captionHeight, width, height)

	colours := widgets.Colours()
	m.border.StrokeColor = colours.Faint
	m.border.StrokeWidth = 1
	m.view.StrokeColor = colours.Accent
	m.view.StrokeWidth = 1
	m.view.FillColor = assets.Veil(colours.Accent, 0.15)
	low := m.toMap(sight.Min)
	seen := m.toMap(sight.Max).Sub(low)
	widgets.Place(m.view, float32(low.X), float32(low.Y), float32(max(seen.X, 3)), float32(max(seen.Y, 3)))
	m.view.Refresh()
	m.border.Refresh()
}

// Tapped implements fyne.Tappable.
func (m *minimap) Tapped(e *fyne.PointEvent) {
	area := m.area()
	v := m.canvas.viewport
	centre := area.Min.Add(diagram.Point{
		X: area.Size().X * float64(min(max(e.Position.X/m.Size().Width, 0), 1)),
		Y: area.Size().Y * float64(min(max(e.Position.Y/m.Size().Height, 0), 1)),
	})
	v.set(diagram.View{Origin: centre.Sub(v.extent().Scale(0.5 / v.view.Zoom)), Zoom: v.view.Zoom})
}

// Dragged implements fyne.Draggable.
func (m *minimap) Dragged(e *fyne.DragEvent) { m.Tapped(&e.PointEvent) }

// DragEnd implements fyne.Draggable.
func (m *minimap) DragEnd() {}
