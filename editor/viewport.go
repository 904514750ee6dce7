package editor

import (
	"math"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
)

const (
	leastZoom = 0.005
	maxZoom   = 4
)

// viewport is the part of the diagram that is in sight.
type viewport struct {
	canvas *Canvas
	view   diagram.View
	// fitted is set until the user moves the view, which till then keeps all in sight.
	fitted bool
	// saved holds the views of the models that are not shown.
	saved map[string]diagram.View
}

// switchTo keeps the view of the model shown, and takes up that of another.
func (v *viewport) switchTo(model string) {
	delete(v.saved, v.canvas.model)
	if !v.fitted && v.canvas.project != nil {
		v.saved[v.canvas.model] = v.view
	}
	view, known := v.saved[model]
	v.fitted = !known
	if known {
		v.view = view
	}
}

func pointOf(p fyne.Position) diagram.Point { return diagram.Point{X: float64(p.X), Y: float64(p.Y)} }

func (v *viewport) extent() diagram.Point {
	return diagram.Point{X: float64(v.canvas.Size().Width), Y: float64(v.canvas.Size().Height)}
}

// sight returns the part of the diagram that the canvas covers.
func (v *viewport) sight() diagram.Rect {
	return diagram.Rect{Min: v.view.Origin, Max: v.view.ToDiagram(v.extent())}
}

// Fit brings the whole diagram into sight.
func (c *Canvas) Fit() {
	c.renamer.stop(true)
	c.viewport.fitted = true
	c.viewport.refit()
}

func (v *viewport) refit() {
	if v.fitted {
		v.canvas.viewport.frame(v.canvas.scene.Bounds())
	}
}

// frame fills the canvas with an area.
func (v *viewport) frame(bounds diagram.Rect) {
	if room := v.extent().Sub(diagram.Point{Y: captionHeight}); room.X > 30 && room.Y > 30 {
		size := bounds.Size()
		v.view.Zoom = max(min((room.X-24)/max(size.X, 1), (room.Y-16)/max(size.Y, 1), 1), leastZoom)
		v.view.Origin = bounds.Centre().Sub(room.Scale(0.5 / v.view.Zoom))
		// The top stays put while a diagram grows downward.
		v.view.Origin.Y = max(v.view.Origin.Y, bounds.Min.Y-40/v.view.Zoom)
	}
	v.canvas.picture.repaintAll()
}

func (v *viewport) set(view diagram.View) {
	v.canvas.renamer.finish(true)
	v.view = view
	v.fitted = false
	v.canvas.picture.repaintAll()
}

// pan moves the diagram by a distance on the screen.
func (v *viewport) pan(by diagram.Point) {
	v.set(diagram.View{Origin: v.view.Origin.Sub(by.Scale(1 / v.view.Zoom)), Zoom: v.view.Zoom})
}

// ZoomBy magnifies the diagram about the middle of the canvas.
func (c *Canvas) ZoomBy(factor float64) { c.viewport.zoomAbout(c.viewport.extent().Scale(0.5), factor) }

func (v *viewport) zoomAbout(pivot diagram.Point, factor float64) {
	zoom := min(max(v.view.Zoom*factor, leastZoom), maxZoom)
	v.set(diagram.View{Origin: v.view.ToDiagram(pivot).Sub(pivot.Scale(1 / zoom)), Zoom: zoom})
}

// Scrolled implements fyne.Scrollable. The wheel zooms about the pointer, and a
// sideways swipe pans.
func (c *Canvas) Scrolled(e *fyne.ScrollEvent) {
	x := float64(e.Scrolled.DX)
	y := float64(e.Scrolled.DY)
	if math.Abs(x) > math.Abs(y) {
		c.viewport.pan(diagram.Point{X: x})
	} else {
		c.viewport.zoomAbout(pointOf(e.Position), math.Exp(min(max(y, -50), 50)/150))
	}
}

// bringIntoSight centres an area at a size that can be read. One that is partly
// in sight at such a size is only nudged the rest of the way.
func (v *viewport) bringIntoSight(area diagram.Rect) {
	switch sight, zoom := v.sight(), max(v.view.Zoom, 0.7); {
	case v.view.Zoom < 0.45 || !sight.Overlaps(area):
		v.set(diagram.View{Origin: area.Centre().Sub(v.extent().Scale(0.5 / zoom)), Zoom: zoom})
	case !sight.Holds(area):
		before := area.Min.Sub(sight.Min)
		beyond := area.Max.Sub(sight.Max)
		v.pan(diagram.Point{X: min(before.X, max(beyond.X, 0)), Y: min(before.Y, max(beyond.Y, 0))}.Scale(-v.view.Zoom))
	}
}

// KeepInSight brings the first selected node into sight after the diagram has moved.
func (c *Canvas) KeepInSight() {
	if nodes := c.selectedNodes(); len(nodes) > 0 && !c.viewport.sight().Overlaps(nodes[0].Bounds().Grown(-20)) {
		c.viewport.bringIntoSight(nodes[0].Bounds())
	}
}
