package surface

import (
	"bytes"
	"image/color"
	"math"

	"codeberg.org/go-pdf/fpdf"

	"ramify/assets"
)

type pdf struct{ *fpdf.Fpdf }

func newPDF(width, height float64) pdf {
	p := pdf{fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})}
	p.SetCreator("Ramify", true)
	p.SetAutoPageBreak(false, 0)
	p.AddUTF8FontFromBytes("text", "", bytes.Clone(assets.Font(false)))
	p.AddUTF8FontFromBytes("text", "B", bytes.Clone(assets.Font(true)))
	p.AddPage()
	p.SetLineJoinStyle("round")
	return p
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
