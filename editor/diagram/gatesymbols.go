package diagram

import (
	"image/color"
	"math"

	"ramify/internal/element"
)

// symbol is the sign of a gate or an event, after IEC 61025: an outline, and perhaps a mark in it.
type symbol struct {
	outline element.Outline
	mark    func(pen)
	// negated puts a small circle on top, and wide makes room for a badge such as 2/3.
	negated, wide bool
	// transfer replaces all that by the triangle of a branch which is drawn elsewhere.
	transfer bool
}

// A symbol is drawn from the middle of its top, and is so wide to either side.
const half = symbolSize / 2

// marks holds what is drawn inside the outline of a gate, by its type. A gate that has none is only its outline.
var marks = map[string]func(pen){
	"xor":  func(p pen) { p.heavyLine(-half, symbolSize, 0, 1, half, symbolSize) },
	"pand": func(p pen) { p.heavyLine(-half, symbolSize-5, half, symbolSize-5) },
	"por": func(p pen) {
		p.move(p.at(1-half, symbolSize-6))
		p.curve(p.at(0, symbolSize-17), p.at(half-1, symbolSize-6))
		p.outline(p.look)
	},
	"spare": func(p pen) {
		p.thinLine(-half-2, half, half+2, half)
		p.thinLine(-5, half, -5, symbolSize)
		p.thinLine(6, half, 6, symbolSize)
	},
	"fdep": func(p pen) { p.thinLine(6, 5, -2, half+1, 7, half-1, 0, symbolSize-5) },
	"seq": func(p pen) {
		p.thinLine(-11, half, 11, half, 5, half-5)
		p.thinLine(11, half, 5, half+5)
	},
	"mutex": func(p pen) {
		p.thinLine(-8, 7, 8, symbolSize-7)
		p.thinLine(8, 7, -8, symbolSize-7)
	},
	"inspection": func(p pen) { // a magnifying glass
		p.circle(p.at(-2, half-2), 6)
		p.outline(p.look)
		p.heavyLine(2.5, half+2.5, 9, half+9)
	},
	"dur":  func(p pen) { p.clock(half) },
	"cand": func(p pen) { p.clock(half + 2) },
	"con": func(p pen) {
		for _, x := range []float64{-6, 0, 6} {
			p.thinLine(x, half-6, x, half+6)
		}
	},
	"hold": func(p pen) { p.thinLine(-10, half+5, -6, half+5, -6, half-5, 7, half-5, 7, half+5, 11, half+5) },
}

// linkMark is the arrow in an event that reads another model.
func linkMark(p pen) {
	p.thinLine(-6, half+6, 6, half-6, -2, half-6)
	p.thinLine(6, half-6, 6, half+2)
}

// draw returns where a badge belongs.
func (s symbol) draw(p pen) (badgeAt Point) {
	if s.transfer {
		p.shape(0, 0, half+2, symbolSize-2, -half-2, symbolSize-2)
		return p.at(0, half+4)
	}
	roof := 0.0
	if s.negated {
		roof = 7
		p.circle(p.at(0, roof/2), roof/2)
		p.finish()
	}
	badgeAt = s.drawOutline(p, roof)
	if s.mark != nil {
		s.mark(p)
	}
	return badgeAt
}

// drawOutline leaves the height of roof free at the top.
func (s symbol) drawOutline(p pen, roof float64) (badgeAt Point) {
	badgeAt = p.at(0, half+1)
	switch s.outline {
	case element.AndShape:
		p.move(p.at(-half, symbolSize))
		p.path.Arc(flip(p.at(0, roof+half)), half, math.Pi, -math.Pi)
		p.line(p.at(half, symbolSize))
		p.path.Close()
		p.finish()
	case element.OrShape:
		side := half
		if s.wide {
			side += 2
		}
		p.heavyLine(0, half, 0, symbolSize) // the stem, up to its hollow foot
		p.move(p.at(-side, symbolSize))
		p.curve(p.at(-side-1, roof+7), p.at(0, roof))
		p.curve(p.at(side+1, roof+7), p.at(side, symbolSize))
		p.curve(p.at(0, symbolSize-11), p.at(-side, symbolSize))
		p.path.Close()
		p.finish()
	case element.TriangleShape:
		p.shape(0, roof, half-2, symbolSize, 2-half, symbolSize)
	case element.BoxShape:
		p.box(Rect{p.at(-half-2, 0), p.at(half+2, symbolSize)}, 0)
		p.finish()
	case element.PointedBoxShape:
		p.shape(-half-4, half, -7, 0, half+2, 0, half+2, symbolSize, -7, symbolSize)
	case element.HexagonShape:
		p.shape(0, 0, half, 7, half, symbolSize-7, 0, symbolSize, -half, symbolSize-7, -half, 7)
	case element.CircleShape:
		p.circle(p.at(0, half), half)
		p.finish()
	case element.DiamondShape:
		p.shape(0, 0, half+4, half, 0, symbolSize, -half-4, half)
		badgeAt.Y--
	case element.HouseShape:
		p.shape(0, 0, half-1, 11, half-1, symbolSize, 1-half, symbolSize, 1-half, 11)
		badgeAt.Y += 2
	}
	return badgeAt
}

// pen draws within one symbol. Its methods take x and y of each point in turn.
type pen struct {
	*painter
	top   Point
	paper color.NRGBA
	look  look
}

func (p pen) at(x, y float64) Point { return p.top.Add(Point{x, y}) }

func (p pen) through(coordinates []float64) []Point {
	points := make([]Point, len(coordinates)/2)
	for i := range points {
		points[i] = p.at(coordinates[2*i], coordinates[2*i+1])
	}
	return points
}

// finish fills and outlines the path so far.
func (p pen) finish() {
	p.fill(p.paper)
	p.outline(p.look)
}

func (p pen) shape(coordinates ...float64) {
	p.polygon(p.through(coordinates)...)
	p.finish()
}

// heavyLine is drawn like the outline. A thinLine takes no colour from a problem or a change.
func (p pen) heavyLine(coordinates ...float64) {
	p.polyline(p.through(coordinates)...)
	p.outline(p.look)
}

func (p pen) thinLine(coordinates ...float64) {
	p.polyline(p.through(coordinates)...)
	p.outline(look{selected: p.look.selected})
}

func (p pen) clock(y float64) {
	p.circle(p.at(0, y), 7.5)
	p.outline(look{selected: p.look.selected})
	p.thinLine(0, y-5, 0, y, 4, y+2)
}
