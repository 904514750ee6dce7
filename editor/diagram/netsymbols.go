package diagram

import (
	"math"
	"strings"

	"ramify/assets"
	"ramify/internal/figure"
	"ramify/internal/surface"
	"ramify/projects"
)

// The symbols of a net.
const (
	placeSymbol = iota + 1
	missingSymbol
	immediateSymbol
	exponentialSymbol
	fixedSymbol
	generalSymbol
)

const (
	netText     = 12.0
	netLine     = 14.0
	placeRadius = 19.0
	barLength   = 38.0
)

// netShape is a place or a transition with its caption. It stands at its centre.
type netShape struct {
	symbol int
	turn   float64 // degrees
	tokens float64
	// written stands in a place for its tokens.
	written string
	// lines name it, and details follow them. The caption's last line is kept for a value.
	lines, details []string
	words          Point
	caption        Rect
	// pinned is set if the user has placed the caption.
	pinned bool
}

func (s *netShape) add(prefix string, v projects.Value) {
	if v != "" {
		s.details = append(s.details, surface.Wrap(prefix+brief(string(v)), 170, netText, 3)...)
	}
}

func (s *netShape) measure() {
	s.words = Point{40, netLine * float64(len(s.lines)+len(s.details)+1)}
	for _, lines := range [][]string{s.lines, s.details} {
		for _, line := range lines {
			s.words.X = max(s.words.X, surface.Width(line, netText, false)+2)
		}
	}
}

// put sets the caption on one side of the symbol.
func (s *netShape) put(side Point) {
	if s.pinned {
		return
	}
	reach := s.body().Size().Add(s.words).Scale(0.5).Add(Point{4, 2})
	if side.X != 0 && side.Y != 0 && s.round() {
		reach = reach.Sub(Point{6, 6})
	}
	s.caption = around(Point{side.X * reach.X, side.Y * reach.Y}, s.words)
}

func (s *netShape) round() bool { return s.symbol < immediateSymbol }

func (s *netShape) half() Point {
	if s.symbol == immediateSymbol {
		return Point{2.5, barLength / 2}
	}
	return Point{7, barLength / 2}
}

func (s *netShape) turned(p Point, way float64) Point {
	sin, cos := math.Sincos(way * s.turn * math.Pi / 180)
	return Point{p.X*cos - p.Y*sin, p.X*sin + p.Y*cos}
}

func (s *netShape) corners() []Point {
	h := s.half()
	return []Point{
		s.turned(h, 1), s.turned(Point{-h.X, h.Y}, 1), s.turned(h.Scale(-1), 1), s.turned(Point{h.X, -h.Y}, 1),
	}
}

// contains reports whether a point, taken from the centre, lies within the symbol.
func (s *netShape) contains(p Point) bool {
	if s.round() {
		return p.Length() < placeRadius+1
	}
	p = s.turned(p, -1)
	return math.Abs(p.X) < s.half().X+1 && math.Abs(p.Y) < s.half().Y+1
}

func (s *netShape) body() Rect {
	if s.round() {
		return around(Point{}, Point{2 * placeRadius, 2 * placeRadius})
	}
	return boundsOf(s.corners()).Union(around(Point{}, Point{16, 16}))
}

func (s *netShape) bounds() Rect { return s.body().Grown(10).Union(s.caption) }

// ports stand clear of a bar, which would otherwise be all handle.
func (s *netShape) ports() []Port {
	if s.round() {
		return []Port{
			{At: Point{X: placeRadius + 2}},
			{At: Point{Y: placeRadius + 2}},
			{At: Point{X: -placeRadius - 2}},
			{At: Point{Y: -placeRadius - 2}},
		}
	}
	return []Port{{At: s.turned(Point{X: 17}, 1)}, {At: s.turned(Point{X: -17}, 1)}}
}

func (s *netShape) draw(p *painter, at Point, l look) {
	if l.enabled {
		p.box(s.body().Grown(6).moved(at), 6)
		p.fill(assets.Veil(p.colours.Good, 0.4))
	}
	paper := map[int]float64{immediateSymbol: 1, generalSymbol: 1, fixedSymbol: 0.4}[s.symbol]
	if s.round() {
		p.circle(at, placeRadius)
	} else {
		corners := s.corners()
		for i := range corners {
			corners[i] = corners[i].Add(at)
		}
		p.polygon(corners...)
	}
	p.fill(assets.Mix(p.colours.Card, p.colours.Ink, paper))
	p.outline(l)
	if s.symbol == placeSymbol {
		s.drawTokens(p, at, l)
	}
	box := s.caption.moved(at)
	line := Point{box.Centre().X, box.Min.Y + netLine/2}
	if !l.hasValue && s.caption.Max.Y < 0 {
		line.Y += netLine
	}
	for i, text := range append(s.lines[:len(s.lines):len(s.lines)], s.details...) {
		ink := p.colours.Ink
		if i >= len(s.lines) {
			ink = p.colours.Faint
		}
		p.text(line, text, netText, centred, ink, false)
		line.Y += netLine
	}
	p.value(line, centred, s.words.X+8, l)
}

func (s *netShape) drawTokens(p *painter, at Point, l look) {
	tokens, text := s.tokens, s.written
	if l.playing {
		tokens = l.tokens
		text = ""
	}
	if text == "" && (tokens > 5 || tokens != math.Floor(tokens) || tokens < 0) {
		text = figure.Plain(tokens)
	}
	if text != "" {
		p.text(at, text, min(14, 32/surface.Width(text, 1, true)), centred, p.colours.Ink, true)
		return
	}
	for i := 0.0; i < tokens; i++ {
		sin, cos := math.Sincos(2 * math.Pi * (i + 0.5) / tokens)
		p.circle(at.Add(Point{sin, cos}.Scale(min(tokens-1, 1)*(4+tokens))), 4)
		p.fill(p.colours.Ink)
	}
}

// commentShape is a note on the diagram.
type commentShape struct {
	lines []string
	size  Point
}

func newCommentShape(text string) *commentShape {
	s := &commentShape{size: Point{24, 0}}
	for paragraph := range strings.SplitSeq(text, "\n") {
		s.lines = append(s.lines, surface.Wrap(paragraph, 240, netText, max(30-len(s.lines), 1))...)
	}
	s.lines = s.lines[:min(len(s.lines), 30)]
	for _, line := range s.lines {
		s.size.X = max(s.size.X, surface.Width(line, netText, false)+14)
	}
	s.size.Y = netLine*float64(max(len(s.lines), 1)) + 8
	return s
}

func (s *commentShape) body() Rect   { return around(Point{}, s.size) }
func (s *commentShape) bounds() Rect { return s.body() }
func (*commentShape) ports() []Port  { return nil }

func (s *commentShape) draw(p *painter, at Point, l look) {
	box := s.body().moved(at)
	p.box(box, 3)
	p.fill(assets.Mix(p.colours.Paper, p.colours.Caution, 0.13))
	if l.selected {
		p.outline(l)
	}
	for i, line := range s.lines {
		p.text(box.Min.Add(Point{7, 4 + netLine*(float64(i)+0.5)}), line, netText, leftAligned, p.colours.Ink, false)
	}
}
