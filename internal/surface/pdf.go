package surface

import (
	"bytes"
	"image/color"
	"math"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"

	"ramify/assets"
)

type pdf struct{ *fpdf.Fpdf }

func newPDF(width, height float64) pdf {
	p := pdf{fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})}
	p.SetCreator("Ramify", true)
	p.SetAutoPageBreak(false, 0)
	p.AddUTF8FontFromBytes("text", "", bytes.Clone(assets.Font(false)))
	p.AddUTF8FontFromBytes("text", "B", bytes.Clone(assets.Font(true)))
	return p
}

// Book is a PDF of many pages.
type Book struct{ pdf }

// A4 is the size of an upright page, in logical pixels.
const A4Width, A4Height = 794, 1123

// NewBook returns one with no pages.
func NewBook(title string) Book {
	b := Book{newPDF(A4Width*pointsPerPixel, A4Height*pointsPerPixel)}
	b.SetTitle(printable(title), true)
	return b
}

// Page begins a new one. The canvas of the page before is then done with.
func (b Book) Page(width, height float64) vg.CanvasSizer {
	return b.page(width, height, pointsPerPixel)
}

// Mark puts the present page into the reader's outline.
func (b Book) Mark(title string, level int, y float64) {
	b.SetFont("text", "", 10)
	b.Bookmark(printable(title), level, y*pointsPerPixel)
}

// Link makes a stretch of the present page lead to a height on another, which is counted from 1.
func (b Book) Link(x, y, width, height float64, page int, to float64) {
	link := b.AddLink()
	b.SetLink(link, to*pointsPerPixel, page)
	b.Fpdf.Link(x*pointsPerPixel, y*pointsPerPixel, width*pointsPerPixel, height*pointsPerPixel, link)
}

// Bytes ends the book.
func (b Book) Bytes() ([]byte, error) { return b.finish() }

func (p pdf) page(width, height, scale float64) vg.CanvasSizer {
	p.AddPageFormat("P", fpdf.SizeType{Wd: width * scale, Ht: height * scale})
	p.SetLineJoinStyle("round")
	p.SetAlpha(1, "Normal")
	return newPen(p, width, height, scale)
}

func (p pdf) finish() ([]byte, error) {
	var out bytes.Buffer
	err := p.Output(&out)
	return out.Bytes(), err
}

func (p pdf) use(ink color.NRGBA, setColor func(r, g, b int)) {
	setColor(int(ink.R), int(ink.G), int(ink.B))
	if alpha, _ := p.GetAlpha(); alpha != float64(ink.A)/255 {
		p.SetAlpha(float64(ink.A)/255, "Normal")
	}
}

func (p pdf) trace(path []segment, style string) {
	for _, s := range path {
		switch s.verb {
		case moveTo:
			p.MoveTo(s.to.x, s.to.y)
		case lineTo:
			p.LineTo(s.to.x, s.to.y)
		case curveTo:
			p.CurveBezierCubicTo(s.c1.x, s.c1.y, s.c2.x, s.c2.y, s.to.x, s.to.y)
		case closePath:
			p.ClosePath()
		}
	}
	if len(path) > 0 {
		p.DrawPath(style)
	}
}

func (p pdf) fill(path []segment, ink color.NRGBA) {
	p.use(ink, p.SetFillColor)
	p.trace(path, "F")
}

func (p pdf) stroke(path []segment, ink color.NRGBA, width float64, dashes []float64) {
	p.use(ink, p.SetDrawColor)
	p.SetLineWidth(width)
	p.SetDashPattern(dashes, 0)
	p.trace(path, "D")
}

func (p pdf) write(r run, ink color.NRGBA) {
	style := ""
	if r.bold {
		style = "B"
	}
	p.SetFont("text", style, r.size)
	p.use(ink, p.SetTextColor)
	if r.angle != 0 {
		p.TransformBegin()
		defer p.TransformEnd()
		p.TransformRotate(r.angle*180/math.Pi, r.origin.x, r.origin.y)
	}
	p.Text(r.origin.x, r.origin.y, r.text)
}
