package lesson

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"ramify/assets"
	"ramify/editor/diagram"
	"ramify/internal/surface"
	"ramify/widgets/chart"
)

// Slide is one step, solved.
type Slide struct {
	Step int
	// Text explains it, Reading says what its pictures show just now, and Hint what else can be done.
	Title, Text, Reading, Hint string
	// Slider names its slider, if it has one, and Share is where that stands.
	Slider string
	Share  float64

	steps  int
	charts []*chart.Chart
	scene  *diagram.Scene
	texts  map[string]string

	// What was last drawn: the plots with their left edges, and the slider's track.
	zoom   float64
	frames []*chart.Frame
	lefts  []float64
	track  diagram.Rect
}

// A slide is laid out at least so large, and magnified to fill its canvas.
const slideWidth, slideHeight, edge = 800.0, 450.0, 22.0

// Draw paints the slide over a whole canvas.
func (s *Slide) Draw(canvas vg.CanvasSizer, colours assets.Palette) {
	w, h := canvas.Size()
	s.zoom = min(float64(w)/slideWidth, float64(h)/slideHeight)
	width := float64(w) / s.zoom
	height := float64(h) / s.zoom
	surface.Within(canvas, 0, 0, float64(w), float64(h), s.zoom, func(c vg.CanvasSizer) {
		surface.Block(c, 0, 0, width, height, colours.Paper)
		surface.Write(c, edge, 33, s.Title, 21, true, colours.Ink)
		for step := range s.steps {
			ink := colours.Grid
			if step <= s.Step {
				ink = colours.Accent
			}
			surface.Block(c, width-edge-float64(s.steps-step)*14, 22, 11, 5, ink)
		}
		y := 40.0
		for _, line := range surface.Wrap(s.Text, width-2*edge, 13.5, 6) {
			y += 17.5
			surface.Write(c, edge, y, line, 13.5, false, colours.Ink)
		}
		surface.Within(c, edge-8, y+6, width-2*edge+16, height-y-72, 1, func(c vg.CanvasSizer) {
			s.drawPictures(c, colours)
		})
		surface.Write(c, edge, height-48, s.Reading, min(16, (width-2*edge)/surface.Width(s.Reading, 1, true)), true,
			colours.Accent)
		s.track = diagram.Rect{}
		if s.Slider != "" {
			s.track = diagram.Rect{
				Min: diagram.Point{X: 230, Y: height - 40},
				Max: diagram.Point{X: width - edge - 8, Y: height - 14},
			}
			surface.Write(c, edge, height-22, surface.Shorten(s.Slider, 196, 13, false), 13, false, colours.Ink)
			surface.Block(c, s.track.Min.X, height-28.5, s.track.Size().X, 3, colours.Grid)
			surface.Block(c, s.track.Min.X, height-28.5, s.Share*s.track.Size().X, 3, colours.Accent)
			var knob vg.Path
			knob.Arc(vg.Point{X: vg.Length(s.track.Min.X + s.Share*s.track.Size().X), Y: 27}, 7, 0, 2*math.Pi)
			c.SetColor(colours.Accent)
			c.Fill(knob)
		}
		surface.Write(c, edge, height-5, "← → step     ↑ ↓ slider     R reset     F5 full screen     Esc leave     "+
			s.Hint, 9.5, false, colours.Faint)
	})
}

func (s *Slide) drawPictures(c vg.CanvasSizer, colours assets.Palette) {
	w, h := c.Size()
	each := float64(w) / float64(max(len(s.charts), 1))
	s.frames = nil
	s.lefts = nil
	if s.scene != nil {
		each *= 0.34
		values := map[string]float64{}
		for id := range s.texts {
			values[id] = 0
		}
		s.scene.DrawFitted(c, diagram.Rect{
			Min: diagram.Point{X: each},
			Max: diagram.Point{X: float64(w), Y: float64(h)},
		}, colours, &diagram.Overlay{Values: values, Texts: s.texts})
	}
	for i, plot := range s.charts {
		surface.Within(c, float64(i)*each, 0, each, float64(h), 1, func(c vg.CanvasSizer) {
			s.frames = append(s.frames, plot.Draw(c, colours))
			s.lefts = append(s.lefts, edge-8+float64(i)*each)
		})
	}
}

// Grab returns what a drag does that begins at a place on the canvas, as a function of its distance from the left.
func (s *Slide) Grab(l Lesson, x, y float64) func(x float64) Lesson {
	at := diagram.Point{X: x, Y: y}.Scale(1 / s.zoom)
	if s.Slider != "" && s.track.Grown(8).Has(at) {
		return func(x float64) Lesson { return l.Move((x/s.zoom - s.track.Min.X) / s.track.Size().X) }
	}
	for i, frame := range slices.Backward(s.frames) {
		value := func(x float64) float64 { return frame.Abscissa(vg.Length(x/s.zoom - s.lefts[i])) }
		if frame != nil && at.X >= s.lefts[i] && at.Y > 70 && at.Y < s.track.Min.Y-25 {
			drag := l.Grab(i, value(x))
			return func(x float64) Lesson { return drag(value(x)) }
		}
	}
	return func(float64) Lesson { return l }
}
