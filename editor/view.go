package editor

import (
	"math"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
)

const (
	leastZoom = 0.005
	mostZoom  = 4
)

func pointOf(p fyne.Position) diagram.Point { return diagram.Point{X: float64(p.X), Y: float64(p.Y)} }

func (c *Canvas) extent() diagram.Point {
	return diagram.Point{X: float64(c.Size().Width), Y: float64(c.Size().Height)}
}

// sight returns the part of the diagram that the canvas covers.
func (c *Canvas) sight() diagram.Rect {
	return diagram.Rect{Min: c.view.Origin, Max: c.view.ToDiagram(c.extent())}
}

// Fit brings the whole diagram into sight.
func (c *Canvas) Fit() {
	c.stopNaming(true)
	c.fitted = true
	c.refit()
}

func (c *Canvas) refit() {
	if c.fitted {
		c.frame(c.scene.Bounds())
	}
}

// frame fills the canvas with an area.
func (c *Canvas) frame(bounds diagram.Rect) {
	if room := c.extent().Sub(diagram.Point{Y: captionHeight}); room.X > 30 && room.Y > 30 {
		size := bounds.Size()
		c.view.Zoom = max(min((room.X-24)/max(size.X, 1), (room.Y-16)/max(size.Y, 1), 1), leastZoom)
		c.view.Origin = bounds.Centre().Sub(room.Scale(0.5 / c.view.Zoom))
		// The top stays put while a diagram grows downward.
		c.view.Origin.Y = max(c.view.Origin.Y, bounds.Min.Y-40/c.view.Zoom)
	}
	c.repaintAll()
}

func (c *Canvas) setView(view diagram.View) {
	c.finishNaming(true)
	c.view = view
	c.fitted = false
	c.repaintAll()
}

// pan moves the diagram by a distance on the screen.
func (c *Canvas) pan(by diagram.Point) {
	c.setView(diagram.View{Origin: c.view.Origin.Sub(by.Scale(1 / c.view.Zoom)), Zoom: c.view.Zoom})
}

// ZoomBy magnifies the diagram about the middle of the canvas.
func (c *Canvas) ZoomBy(factor float64) { c.zoomAbout(c.extent().Scale(0.5), factor) }

func (c *Canvas) zoomAbout(pivot diagram.Point, factor float64) {
	zoom := min(max(c.view.Zoom*factor, leastZoom), mostZoom)
	c.setView(diagram.View{Origin: c.view.ToDiagram(pivot).Sub(pivot.Scale(1 / zoom)), Zoom: zoom})
}

// Scrolled implements fyne.Scrollable. The wheel zooms about the pointer, and a
// sideways swipe pans.
func (c *Canvas) Scrolled(e *fyne.ScrollEvent) {
	x := float64(e.Scrolled.DX)
	y := float64(e.Scrolled.DY)
	if math.Abs(x) > math.Abs(y) {
		c.pan(diagram.Point{X: x})
	} else {
		c.zoomAbout(pointOf(e.Position), math.Exp(min(max(y, -50), 50)/150))
	}
}

// bringIntoSight centres an area at a size that can be read. One that is partly
// in sight at such a size is only nudged the rest of the way.
func (c *Canvas) bringIntoSight(area diagram.Rect) {
	switch sight, zoom := c.sight(), max(c.view.Zoom, 0.7); {
	case c.view.Zoom < 0.45 || !sight.Overlaps(area):
		c.setView(diagram.View{Origin: area.Centre().Sub(c.extent().Scale(0.5 / zoom)), Zoom: zoom})
	case !sight.Holds(area):
		before := area.Min.Sub(sight.Min)
		beyond := area.Max.Sub(sight.Max)
		c.pan(diagram.Point{X: min(before.X, max(beyond.X, 0)), Y: min(before.Y, max(beyond.Y, 0))}.Scale(-c.view.Zoom))
	}
}

// KeepInSight brings the first selected node into sight after the diagram has moved.
func (c *Canvas) KeepInSight() {
	if nodes := c.selectedNodes(); len(nodes) > 0 && !c.sight().Overlaps(nodes[0].Bounds().Grown(-20)) {
		c.bringIntoSight(nodes[0].Bounds())
	}
}

// Export returns the whole diagram, for print, as "png", "svg" or "pdf". Values
// that are out of date are left out.
func (c *Canvas) Export(format string) ([]byte, error) {
	values, caption := c.overlay.Values, c.remark
	if c.overlay.Stale {
		values, caption = nil, ""
	}
	if format == "pdf" && c.Model().Large() {
		return diagram.Book(c.Model(), values, caption)
	}
	return c.scene.Export(format, values, caption, false)
}
