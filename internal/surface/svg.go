package surface

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"math"
	"strings"

	"ramify/assets"
)

type svg struct{ bytes.Buffer }

func newSVG(width, height float64) *svg {
	s := &svg{}
	fmt.Fprintf(s, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" font-family="'%s', 'Arial Narrow', sans-serif" stroke-linejoin="round">
`, width, height, assets.FontFamily)
	return s
}

func (s *svg) finish() []byte { return append(s.Bytes(), "</svg>\n"...) }

func svgInk(attribute string, c color.NRGBA) string {
	ink := fmt.Sprintf(`%s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		ink += fmt.Sprintf(` %s-opacity="%.2f"`, attribute, float64(c.A)/255)
	}
	return ink
}

func svgPath(path []segment) string {
	var d strings.Builder
	for _, s := range path {
		switch s.verb {
		case moveTo:
			fmt.Fprintf(&d, "M%.2f %.2f", s.to.x, s.to.y)
		case lineTo:
			fmt.Fprintf(&d, "L%.2f %.2f", s.to.x, s.to.y)
		case curveTo:
			fmt.Fprintf(&d, "C%.2f %.2f %.2f %.2f %.2f %.2f", s.c1.x, s.c1.y, s.c2.x, s.c2.y, s.to.x, s.to.y)
		case closePath:
			d.WriteByte('Z')
		}
	}
	return d.String()
}

func (s *svg) fill(path []segment, ink color.NRGBA) {
	fmt.Fprintf(s, "<path d=%q %s/>\n", svgPath(path), svgInk("fill", ink))
}

func (s *svg) stroke(path []segment, ink color.NRGBA, width float64, dashes []float64) {
	fmt.Fprintf(s, `<path d=%q fill="none" %s stroke-width="%.2f"`, svgPath(path), svgInk("stroke", ink), width)
	if len(dashes) > 0 {
		fmt.Fprintf(s, ` stroke-dasharray=%q`, strings.Trim(fmt.Sprintf("%.2f", dashes), "[]"))
	}
	s.WriteString("/>\n")
}

// write states the text's length, so that it fits its box in a viewer that has
// to substitute another font.
func (s *svg) write(r run, ink color.NRGBA) {
	fmt.Fprintf(s, `<text x="%.2f" y="%.2f" font-size="%.2f" textLength="%.2f" lengthAdjust="spacingAndGlyphs" %s`,
		r.origin.x, r.origin.y, r.size, Width(r.text, r.size, r.bold), svgInk("fill", ink))
	if r.bold {
		s.WriteString(` font-weight="bold"`)
	}
	if r.angle != 0 {
		fmt.Fprintf(s, ` transform="rotate(%.2f %.2f %.2f)"`, -r.angle*180/math.Pi, r.origin.x, r.origin.y)
	}
	fmt.Fprintf(s, ">%s</text>\n", html.EscapeString(r.text))
}
