package surface

import (
	"strings"
	"sync"
	"unicode"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"ramify/assets"
)

// commonRunes covers Latin, Greek and Cyrillic.
const commonRunes = 0x500

// Glyphs are measured at this size, and scaled.
const em = 2048

type typeface struct {
	font *opentype.Font

	// common holds the advances of the letters that most text is made of, which need no lock.
	common [commonRunes]float64

	mutex    sync.Mutex
	buffer   sfnt.Buffer
	advances map[rune]float64
}

var (
	regularFace = sync.OnceValue(func() *typeface { return parseTypeface(false) })
	boldFace    = sync.OnceValue(func() *typeface { return parseTypeface(true) })
)

func parseTypeface(bold bool) *typeface {
	parsed, err := opentype.Parse(assets.Font(bold))
	if err != nil {
		panic("surface: the built-in font is damaged: " + err.Error())
	}
	t := &typeface{font: parsed, advances: map[rune]float64{}}
	for r := range t.common {
		t.common[r] = t.measure(rune(r))
	}
	return t
}

func typefaceOf(bold bool) *typeface {
	if bold {
		return boldFace()
	}
	return regularFace()
}

// Face returns the typeface at a size.
func Face(size float64, bold bool) font.Face {
	face := font.Face{Font: font.Font{Typeface: assets.FontFamily, Size: vg.Length(size)}, Face: typefaceOf(bold).font}
	if bold {
		face.Font.Weight = xfont.WeightBold
	}
	return face
}

// advance returns the width of r at size 1.
func (t *typeface) advance(r rune) float64 {
	if r < commonRunes {
		return t.common[r]
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	width, known := t.advances[r]
	if !known {
		width = t.measure(r)
		t.advances[r] = width
	}
	return width
}

func (t *typeface) measure(r rune) float64 {
	// A missing rune has index 0, the box that shows that it is missing.
	index, _ := t.font.GlyphIndex(&t.buffer, r)
	units, _ := t.font.GlyphAdvance(&t.buffer, index, fixed.I(em), xfont.HintingNone)
	return float64(units) / 64 / em
}

// outline appends the shape of r, each of its points mapped by place from a
// size of 1.
func (t *typeface) outline(path []segment, r rune, place func(point) point) []segment {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	index, _ := t.font.GlyphIndex(&t.buffer, r)
	parts, _ := t.font.LoadGlyph(&t.buffer, index, fixed.I(em), nil)
	var last point
	for _, part := range parts {
		var at [3]point
		for i, p := range part.Args {
			at[i] = place(point{float64(p.X) / 64 / em, float64(p.Y) / 64 / em})
		}
		s := segment{verb: moveTo, to: at[0]}
		switch part.Op {
		case sfnt.SegmentOpLineTo:
			s.verb = lineTo
		case sfnt.SegmentOpQuadTo:
			s = segment{verb: curveTo, c1: along(last, at[0], 2.0/3), c2: along(at[1], at[0], 2.0/3), to: at[1]}
		case sfnt.SegmentOpCubeTo:
			s = segment{verb: curveTo, c1: at[0], c2: at[1], to: at[2]}
		}
		path = append(path, s)
		last = s.to
	}
	return path
}

// Width measures one line of text.
func Width(text string, size float64, bold bool) float64 {
	t := typefaceOf(bold)
	width := 0.0
	for _, r := range printable(text) {
		width += t.advance(r)
	}
	return width * size
}

// Shorten cuts text, with an ellipsis, until it fits width.
func Shorten(text string, width, size float64, bold bool) string {
	if Width(text, size, bold) <= width {
		return text
	}
	return strings.TrimSpace(text[:fitting(text, width-Width("…", size, bold), size, bold)]) + "…"
}

// fitting returns the length of the longest start of text that fits width.
func fitting(text string, width, size float64, bold bool) int {
	for i, r := range text {
		width -= Width(string(r), size, bold)
		if width < 0 {
			return i
		}
	}
	return len(text)
}

// Wrap breaks text into at most maxLines that fit width, at spaces where it can.
func Wrap(text string, width, size float64, maxLines int) []string {
	var lines []string
	for text = strings.Join(strings.Fields(text), " "); text != ""; {
		end := fitting(text, width, size, false)
		if end == len(text) || end == 0 || len(lines) == maxLines-1 {
			return append(lines, Shorten(text, width, size, false))
		}
		if space := strings.LastIndexByte(text[:end+1], ' '); space > 0 {
			end = space
		}
		lines = append(lines, text[:end])
		text = strings.TrimSpace(text[end:])
	}
	return lines
}

// printable replaces what XML and the PDF writer cannot hold.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r):
			return ' '
		case r >= 0xFFFE:
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
