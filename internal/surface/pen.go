// Package surface gives diagrams and charts one thing to draw on, a vg.Canvas,
// with three back ends: pixels, SVG and PDF. One vg.Length is one logical pixel.
package surface

import (
	"image"
	"image/color"
	"math"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// point is in a device's own units, with y downward.
type point struct{ x, y float64 }

type verb uint8

const (
	moveTo verb = iota
	lineTo
	curveTo
	closePath
)

// segment ends at to; a curve also has two control points.
type segment struct {
	verb       verb
	c1, c2, to point
}

// run is a line of text that starts at origin, turned anticlockwise by angle.
type run struct {
	text        string
	origin      point
	size, angle float64
	bold        bool
}

type device interface {
	fill(path []segment, ink color.NRGBA)
	stroke(path []segment, ink color.NRGBA, width float64, dashes []float64)
	write(r run, ink color.NRGBA)
}

// pen keeps the drawing state, so that a device sees only finished geometry.
type pen struct {
	device        device
	width, height vg.Length
	state
	saved []state
	path  []segment
}

// state maps (x, y) to (a·x + c·y + e, b·x + d·y + f).
type state struct {
	a, b, c, d, e, f float64
	ink              color.NRGBA
	lineWidth        float64
	dashes           []vg.Length
}

func newPen(d device, width, height, scale float64) *pen {
	return &pen{device: d, width: vg.Length(width), height: vg.Length(height),
		state: state{a: scale, d: -scale, f: height * scale, ink: color.NRGBA{A: 255}, lineWidth: 1}}
}

func (p *pen) Size() (vg.Length, vg.Length)                { return p.width, p.height }
func (p *pen) SetLineWidth(w vg.Length)                    { p.lineWidth = float64(w) }
func (p *pen) SetLineDash(dashes []vg.Length, _ vg.Length) { p.dashes = dashes }
func (p *pen) Push()                                       { p.saved = append(p.saved, p.state) }
func (p *pen) Pop() {
	p.state = p.saved[len(p.saved)-1]
	p.saved = p.saved[:len(p.saved)-1]
}
func (p *pen) Scale(x, y float64) {
	p.a *= x
	p.b *= x
	p.c *= y
	p.d *= y
}

// DrawImage completes vg.Canvas. Nothing that Ramify draws holds a bitmap.
func (p *pen) DrawImage(vg.Rectangle, image.Image) { panic("surface: bitmaps cannot be drawn") }

func (p *pen) SetColor(c color.Color) {
	if c == nil {
		c = color.Black
	}
	p.ink = color.NRGBAModel.Convert(c).(color.NRGBA)
}

func (p *pen) Translate(by vg.Point) {
	to := p.place(by)
	p.e = to.x
	p.f = to.y
}

func (p *pen) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	p.a, p.b, p.c, p.d = p.a*cos+p.c*sin, p.b*cos+p.d*sin, p.c*cos-p.a*sin, p.d*cos-p.b*sin
}

func (p *pen) place(at vg.Point) point {
	x := float64(at.X)
	y := float64(at.Y)
	return point{p.a*x + p.c*y + p.e, p.b*x + p.d*y + p.f}
}

func (p *pen) scale() float64 { return math.Sqrt(p.a*p.a + p.b*p.b) }

func (p *pen) Fill(path vg.Path) { p.device.fill(p.convert(path), p.ink) }

func (p *pen) Stroke(path vg.Path) {
	if p.lineWidth <= 0 {
		return
	}
	var dashes []float64
	for _, dash := range p.dashes {
		dashes = append(dashes, float64(dash)*p.scale())
	}
	p.device.stroke(p.convert(path), p.ink, p.lineWidth*p.scale(), dashes)
}

func (p *pen) FillString(face font.Face, at vg.Point, text string) {
	p.device.write(run{
		text: printable(text), origin: p.place(at), size: float64(face.Font.Size) * p.scale(),
		angle: math.Atan2(-p.b, p.a), bold: face.Font.Weight == xfont.WeightBold,
	}, p.ink)
}

func (p *pen) convert(path vg.Path) []segment {
	p.path = p.path[:0]
	var last point
	for _, part := range path {
		s := segment{to: p.place(part.Pos)}
		switch part.Type {
		case vg.LineComp:
			s.verb = lineTo
		case vg.CloseComp:
			s.verb = closePath
		case vg.ArcComp:
			last = p.arc(part)
			continue
		case vg.CurveComp:
			s.verb = curveTo
			s.c1 = p.place(part.Control[0])
			s.c2 = p.place(part.Control[len(part.Control)-1])
			if len(part.Control) == 1 {
				s.c1, s.c2 = along(last, s.c1, 2.0/3), along(s.to, s.c1, 2.0/3)
			}
		}
		p.path = append(p.path, s)
		last = s.to
	}
	return p.path
}

// arc appends one cubic for each quarter turn or less, and returns its end.
func (p *pen) arc(part vg.PathComp) point {
	onCircle := func(angle, tangent float64) point {
		sin, cos := math.Sincos(angle)
		return p.place(part.Pos.Add(vg.Point{
			X: vg.Length(cos - tangent*sin),
			Y: vg.Length(sin + tangent*cos),
		}.Scale(part.Radius)))
	}
	start := segment{verb: lineTo, to: onCircle(part.Start, 0)}
	if len(p.path) == 0 {
		start.verb = moveTo
	}
	p.path = append(p.path, start)
	pieces := math.Ceil(math.Abs(part.Angle) / (math.Pi/2 + 1e-9))
	step := part.Angle / pieces
	handle := 4.0 / 3 * math.Tan(step/4)
	for i := range int(pieces) {
		from := part.Start + float64(i)*step
		p.path = append(p.path, segment{
			verb: curveTo, c1: onCircle(from, handle), c2: onCircle(from+step, -handle), to: onCircle(from+step, 0),
		})
	}
	return p.path[len(p.path)-1].to
}

func along(a, b point, share float64) point {
	return point{a.x + share*(b.x-a.x), a.y + share*(b.y-a.y)}
}

// part is a canvas that says it has another size.
type part struct {
	vg.Canvas
	width, height vg.Length
}

func (p part) Size() (vg.Length, vg.Length) { return p.width, p.height }

// Within paints a frame of a canvas, measured from its top left, magnified by zoom.
func Within(c vg.CanvasSizer, x, y, width, height, zoom float64, paint func(vg.CanvasSizer)) {
	_, whole := c.Size()
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{X: vg.Length(x), Y: whole - vg.Length(y+height)})
	c.Scale(zoom, zoom)
	paint(part{c, vg.Length(width / zoom), vg.Length(height / zoom)})
}

// Write puts a line of text with its baseline at x and y, measured from the top left.
func Write(c vg.CanvasSizer, x, y float64, text string, size float64, bold bool, ink color.NRGBA) {
	_, height := c.Size()
	c.SetColor(ink)
	c.FillString(Face(size, bold), vg.Point{X: vg.Length(x), Y: height - vg.Length(y)}, text)
}

// Block fills a rectangle, measured from the top left.
func Block(c vg.CanvasSizer, x, y, width, height float64, ink color.NRGBA) {
	Within(c, x, y, width, height, 1, func(c vg.CanvasSizer) {
		c.SetColor(ink)
		c.Fill(vg.Rectangle{Max: vg.Point{X: vg.Length(width), Y: vg.Length(height)}}.Path())
	})
}
