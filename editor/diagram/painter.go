package diagram

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"ramify/assets"
	"ramify/internal/figure"
	"ramify/internal/surface"
)

// View maps a diagram onto a canvas whose y runs downward from its top left.
type View struct {
	// Origin is the place in the diagram at that corner.
	Origin Point
	Zoom   float64
}

// ToCanvas returns where p is drawn.
func (v View) ToCanvas(p Point) Point { return p.Sub(v.Origin).Scale(v.Zoom) }

// ToDiagram returns what is drawn at p.
func (v View) ToDiagram(p Point) Point { return p.Scale(1 / v.Zoom).Add(v.Origin) }

// Overlay is what is shown on a scene beyond the model itself.
type Overlay struct {
	// Values holds a number for each element that has one.
	Values map[string]float64
	// Shares holds the share of the top, for the nodes of a tree that have one.
	Shares map[string]float64
	// Frequencies holds how often each node of a tree occurs, if that is shown beside its value.
	Frequencies map[string]float64
	// Stale dims the values.
	Stale    bool
	Faulty   map[string]bool
	Selected map[Key]bool
	// Tints colours some elements by their ids, and the links of a tree between two of one colour.
	Tints map[string]color.NRGBA
	// Marked holds the single points of failure.
	Marked map[string]bool
	// Texts, if it is set, stands in place of the values.
	Texts map[string]string
	// Hovered shows its ports. Target is where a dragged link would land.
	Hovered, Target *Node
	// Band is a rubber band, and Link the two ends of a link being dragged.
	Band Rect
	Link []Point
	// Tokens, if it is set, is the marking of a token game, in which Enabled may fire.
	Tokens  map[string]float64
	Enabled map[string]bool
	// Editable shows the scene's buttons.
	Editable bool
}

// look is the state of one symbol.
type look struct {
	selected, faulty, stale bool
	playing, enabled        bool
	tokens                  float64
	// shaded is set if the value stands on a colour.
	hasValue, shaded bool
	value, share     float64
	hasShare, marked bool
	frequency        float64
	hasFrequency     bool
	tint             color.NRGBA
	text             string
	// values holds all of them, for a symbol that shows several.
	values map[string]float64
}

// showing returns the look with another of the values.
func (l look) showing(key string) look {
	l.value, l.hasValue = l.values[key]
	return l
}

// Below this zoom text is too small to read, and is left out.
const legibleZoom = 0.3

type painter struct {
	canvas  vg.Canvas
	colours assets.Palette
	zoom    float64
	path    vg.Path
	points  []Point
}

// Draw paints the part of the scene within visible. It leaves the background alone. Several parts may be
// painted at once, each on a canvas of its own.
func (s *Scene) Draw(canvas vg.CanvasSizer, view View, visible Rect, colours assets.Palette, o *Overlay) {
	_, height := canvas.Size()
	canvas.Push()
	defer canvas.Pop()
	canvas.Translate(vg.Point{Y: height})
	canvas.Scale(view.Zoom, view.Zoom)
	canvas.Translate(flip(view.Origin.Scale(-1)))
	p := &painter{canvas: canvas, colours: colours, zoom: view.Zoom}
	visible = visible.Grown(Halo(view.Zoom))
	if s.backdrop != nil {
		s.backdrop.draw(p, Point{}, look{})
	}
	edges := slices.DeleteFunc(slices.Clone(s.Edges), func(e *Edge) bool { return !e.Bounds().Overlaps(visible) })
	edgeLook := func(e *Edge) look {
		l := look{
			selected: o.Selected[e.Key],
			faulty:   e.Name != "" && o.Faulty[e.Name],
			tint:     o.Tints[cmp.Or(e.Name, e.ID+" → "+e.To)],
		}
		if _, inTree := e.route.(*connector); inTree && o.Tints[e.ID] == o.Tints[e.To] && l.tint.A == 0 {
			l.tint = o.Tints[e.ID]
		}
		return l
	}
	// Selected edges come last, as connectors share their first stretch.
	for _, selected := range []bool{false, true} {
		for _, e := range edges {
			if l := edgeLook(e); (l.selected || l.tint.A > 0) == selected {
				e.route.draw(p, e, l)
			}
		}
	}
	for _, e := range edges {
		e.route.write(p, e, edgeLook(e))
	}
	for _, n := range s.Nodes {
		if n.Bounds().Overlaps(visible) {
			l := look{
				selected: o.Selected[n.Key] || n == o.Target,
				faulty:   o.Faulty[n.ID],
				stale:    o.Stale,
				tint:     o.Tints[n.ID],
				marked:   o.Marked[n.ID],
				text:     o.Texts[n.ID],
				values:   o.Values,
			}
			l.playing = o.Tokens != nil
			if l.playing {
				l.tokens = o.Tokens[n.ID]
				l.enabled = o.Enabled[n.ID]
			} else {
				l.value, l.hasValue = o.Values[n.ID]
				l.share, l.hasShare = o.Shares[n.ID]
				l.frequency, l.hasFrequency = o.Frequencies[n.ID]
			}
			n.shape.draw(p, n.At, l)
		}
	}
	for _, b := range s.Buttons {
		if o.Editable && visible.Has(b.At) {
			b.draw(p)
		}
	}
	p.drawGesture(o)
}

// Halo is how far beyond its bounds a symbol may paint, in diagram units.
func Halo(zoom float64) float64 { return 4 + 8/zoom }

func (p *painter) drawGesture(o *Overlay) {
	if o.Hovered != nil {
		for _, port := range o.Hovered.Ports() {
			p.circle(port.At, 4.5/p.zoom)
			p.fill(p.colours.Paper)
			p.stroke(p.colours.Accent, 2/p.zoom)
		}
	}
	if o.Band != (Rect{}) {
		p.box(o.Band, 0)
		p.fill(assets.Veil(p.colours.Accent, 0.1))
		p.stroke(p.colours.Accent, 1/p.zoom)
	}
	if len(o.Link) > 0 {
		p.polyline(o.Link...)
		p.stroke(p.colours.Accent, 2/p.zoom)
	}
}

// Export returns the whole scene as "png", "svg" or "pdf", with a caption below.
func (s *Scene) Export(format string, values map[string]float64, caption string, dark bool) ([]byte, error) {
	bounds := s.Bounds().Grown(24)
	colours := assets.Colours(dark)
	bounds.Max.X = max(bounds.Max.X, bounds.Min.X+48+surface.Width(caption, 11, false))
	size := bounds.Size().Add(Point{Y: 12})
	return surface.Export(format, size.X, size.Y, func(canvas vg.CanvasSizer) {
		width, height := canvas.Size()
		canvas.SetColor(colours.Paper)
		canvas.Fill(vg.Rectangle{Max: vg.Point{X: width, Y: height}}.Path())
		s.Draw(canvas, View{bounds.Min, 1}, bounds, colours, &Overlay{Values: values})
		if caption != "" {
			canvas.SetColor(colours.Faint)
			canvas.FillString(surface.Face(11, false), vg.Point{X: 24, Y: 12}, caption)
		}
	})
}

func flip(p Point) vg.Point { return vg.Point{X: vg.Length(p.X), Y: vg.Length(-p.Y)} }

// The methods that begin a path replace the last one; fill and stroke use it.

func (p *painter) move(to Point) { p.path = p.path[:0]; p.path.Move(flip(to)) }
func (p *painter) line(to Point) { p.path.Line(flip(to)) }

func (p *painter) curve(control, to Point) { p.path.QuadTo(flip(control), flip(to)) }

func (p *painter) polyline(points ...Point) {
	p.move(points[0])
	for _, point := range points[1:] {
		p.line(point)
	}
}

func (p *painter) polygon(points ...Point) {
	p.polyline(points...)
	p.path.Close()
}

func (p *painter) circle(centre Point, radius float64) {
	p.path = p.path[:0]
	p.path.Arc(flip(centre), vg.Length(radius), 0, 2*math.Pi)
	p.path.Close()
}

func (p *painter) box(r Rect, radius float64) {
	corners := [4]Point{{r.Max.X, r.Min.Y}, r.Min, {r.Min.X, r.Max.Y}, r.Max}
	if radius*p.zoom < 1.5 {
		p.polygon(corners[:]...)
		return
	}
	p.path = p.path[:0]
	inner := r.Grown(-radius)
	for i, centre := range [4]Point{{inner.Max.X, inner.Min.Y}, inner.Min, {inner.Min.X, inner.Max.Y}, inner.Max} {
		p.path.Arc(flip(centre), vg.Length(radius), float64(i)*math.Pi/2, math.Pi/2)
	}
	p.path.Close()
}

func (p *painter) fill(ink color.NRGBA) {
	p.canvas.SetColor(ink)
	p.canvas.Fill(p.path)
}

func (p *painter) stroke(ink color.NRGBA, width float64) {
	p.canvas.SetColor(ink)
	p.canvas.SetLineWidth(vg.Length(width))
	p.canvas.Stroke(p.path)
}

func (p *painter) inkOf(l look) color.NRGBA {
	switch {
	case l.selected:
		return p.colours.Accent
	case l.tint.A > 0:
		return l.tint
	case l.faulty:
		return p.colours.Danger
	}
	return p.colours.Line
}

// outline strokes the path as the symbol's state demands.
func (p *painter) outline(l look) {
	width := max(1.2, 0.6/p.zoom)
	if l.selected || l.tint.A > 0 {
		width = max(2.2, 1.6/p.zoom)
	} else if l.faulty {
		width = max(1.8, 1.2/p.zoom)
	}
	p.stroke(p.inkOf(l), width)
}

// paperOf returns the colour within a box, as its state demands.
func (p *painter) paperOf(l look) color.NRGBA {
	switch {
	case l.selected:
		return assets.Mix(p.colours.Card, p.colours.Accent, 0.12)
	case l.tint.A > 0:
		return assets.Mix(p.colours.Card, l.tint, 0.16)
	}
	return p.colours.Card
}

// lines writes some, centred on at.
func (p *painter) lines(at Point, lines []string) {
	for i, line := range lines {
		below := labelLeading * (float64(i) - float64(len(lines)-1)/2)
		p.text(at.Add(Point{Y: below}), line, labelSize, centred, p.colours.Ink, false)
	}
}

// arrow draws a line with a head at its end.
func (p *painter) arrow(points []Point, l look) {
	const length, width = 9, 3.6
	tip := points[len(points)-1]
	last := len(points) - 1
	for last > 1 && points[last-1].Sub(tip).Length() < length {
		last--
	}
	back := points[last-1].Sub(tip).unit()
	base := tip.Add(back.Scale(length))
	p.polyline(points[:last]...)
	p.line(base)
	p.outline(l)
	p.polygon(tip, base.Add(back.left().Scale(width)), base.Sub(back.left().Scale(width)))
	p.fill(p.inkOf(l))
}

// Alignments of text, as the share of its width that lies left of its anchor.
const (
	leftAligned  = 0
	centred      = 0.5
	rightAligned = 1
)

// text writes one line, centred vertically on at.
func (p *painter) text(at Point, text string, size, align float64, ink color.NRGBA, bold bool) {
	if p.zoom < legibleZoom || text == "" {
		return
	}
	p.canvas.SetColor(ink)
	p.canvas.FillString(surface.Face(size, bold),
		flip(at.Add(Point{-align * surface.Width(text, size, bold), 0.36 * size})), text)
}

// value writes a symbol's live value, shrunk if it must be to fit width.
func (p *painter) value(at Point, align, width float64, l look) {
	if !l.hasValue || p.zoom < legibleZoom {
		return
	}
	ink := p.colours.Accent
	text := cmp.Or(l.text, figure.Short(l.value))
	if l.shaded {
		ink = p.colours.Ink
	}
	if l.stale {
		ink = assets.Mix(ink, p.colours.Paper, 0.6)
	}
	p.text(at, text, min(11.5, width/surface.Width(text, 1, !l.shaded)), align, ink, !l.shaded)
}
