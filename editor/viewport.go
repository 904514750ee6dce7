package editor

import (
	"math"
	"slices"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/projects"
)

const (
	leastZoom = 0.005
	maxZoom   = 4
	// Below readableZoom a description is under 8 pixels high. Only the user zooms out further.
	readableZoom = 0.7
)

// viewport is the part of the diagram that is in sight.
type viewport struct {
	canvas *Canvas
	view   diagram.View
	// fitted is set until the user moves the view, which till then keeps in sight all that can be read.
	// With whole, it keeps all in sight however small.
	fitted, whole bool
	// opened lists the models that have been shown.
	opened []string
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
	v.whole = false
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
	c.describer.finish(true)
	c.viewport.fitted = true
	c.viewport.whole = true
	c.viewport.refit()
}

func (v *viewport) refit() {
	if !v.fitted {
		return
	}
	c := v.canvas
	bounds := c.scene.Bounds()
	v.frame(bounds)
	if v.whole || v.view.Zoom >= readableZoom || len(c.scene.Nodes) == 0 {
		return
	}
	// The view is about the selection or else the first node, and goes no further than the diagram.
	anchor := append(c.selectedNodes(), c.scene.Nodes[0])[0].Bounds().Centre()
	room := v.room().Scale(1 / readableZoom)
	bounds = bounds.Grown(2 * diagram.Grid)
	origin := func(anchor, low, high, room float64) float64 {
		if high-low < room {
			return (low + high - room) / 2
		}
		return min(max(anchor-room/2, low), high-room)
	}
	v.view.Zoom = readableZoom
	v.view.Origin.X = origin(anchor.X, bounds.Min.X, bounds.Max.X, room.X)
	v.view.Origin.Y = max(origin(anchor.Y, bounds.Min.Y, bounds.Max.Y, room.Y), bounds.Min.Y-2*diagram.Grid)
	c.picture.repaintAll()
}

// room is the extent without the caption.
func (v *viewport) room() diagram.Point { return v.extent().Sub(diagram.Point{Y: captionHeight}) }

// OpenReadably collapses what does not fit at a size that can be read, in a tree that has no layout and is
// shown for the first time. That is no change to the file.
func (c *Canvas) OpenReadably() {
	v := c.viewport
	if c.rules == nil || c.Size().IsZero() || slices.Contains(v.opened, c.model) {
		return
	}
	v.opened = append(v.opened, c.model)
	room := v.room().Scale(1 / readableZoom)
	size := c.scene.Bounds().Grown(diagram.Grid).Size()
	if !c.hasBranches() || c.Host.Project().Layout[c.model] != nil || size.X <= room.X && size.Y <= room.Y {
		return
	}
	columns, rows := diagram.TreeCells(room)
	c.look(func(p *projects.Project) { p.FoldTo(c.model, columns, max(rows-1, 1)) })
	v.refit()
}

// frame fills the canvas with an area.
func (v *viewport) frame(bounds diagram.Rect) {
	if room := v.room(); room.X > 30 && room.Y > 30 {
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
	v.canvas.describer.finish(true)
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
	switch sight, zoom := v.sight(), max(v.view.Zoom, readableZoom); {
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
