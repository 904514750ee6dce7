package diagram

import (
	"math"
)

// Grid is the spacing that dragged symbols snap to.
const Grid = 10

// Point is a place in a diagram.
type Point struct{ X, Y float64 }

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p − q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Scale returns k·p.
func (p Point) Scale(k float64) Point { return Point{k * p.X, k * p.Y} }

// Length returns the distance from the origin.
func (p Point) Length() float64 { return math.Sqrt(p.X*p.X + p.Y*p.Y) }

// Snapped returns the nearest point of the grid.
func (p Point) Snapped() Point {
	// Going through integers avoids −0, which a file would show.
	return Point{float64(int64(math.Round(p.X/Grid)) * Grid), float64(int64(math.Round(p.Y/Grid)) * Grid)}
}

// Rect is an upright rectangle. The zero Rect is empty.
type Rect struct{ Min, Max Point }

// Spanning returns the rectangle with opposite corners a and b.
func Spanning(a, b Point) Rect {
	return Rect{Point{min(a.X, b.X), min(a.Y, b.Y)}, Point{max(a.X, b.X), max(a.Y, b.Y)}}
}

// Size returns the width and height.
func (r Rect) Size() Point { return r.Max.Sub(r.Min) }

// Centre returns the middle.
func (r Rect) Centre() Point { return r.Min.Add(r.Max).Scale(0.5) }

// Grown returns r with a margin on every side.
func (r Rect) Grown(by float64) Rect { return Rect{r.Min.Sub(Point{by, by}), r.Max.Add(Point{by, by})} }

func (r Rect) moved(by Point) Rect { return Rect{r.Min.Add(by), r.Max.Add(by)} }

// Has reports whether p lies in r.
func (r Rect) Has(p Point) bool { return r.Overlaps(Rect{p, p}) }

// Holds reports whether all of s lies in r.
func (r Rect) Holds(s Rect) bool { return r.Has(s.Min) && r.Has(s.Max) }

// Overlaps reports whether two rectangles have a point in common.
func (r Rect) Overlaps(s Rect) bool {
	return r.Min.X <= s.Max.X && s.Min.X <= r.Max.X && r.Min.Y <= s.Max.Y && s.Min.Y <= r.Max.Y
}

// Union returns the least rectangle that holds both.
func (r Rect) Union(s Rect) Rect {
	if r == (Rect{}) {
		return s
	}
	if s == (Rect{}) {
		return r
	}
	return Rect{
		Point{min(r.Min.X, s.Min.X), min(r.Min.Y, s.Min.Y)},
		Point{max(r.Max.X, s.Max.X), max(r.Max.Y, s.Max.Y)},
	}
}

func distanceToSegment(p, a, b Point) float64 {
	along := b.Sub(a)
	offset := p.Sub(a)
	share := (along.X*offset.X + along.Y*offset.Y) / max(along.X*along.X+along.Y*along.Y, 1e-12)
	return offset.Sub(along.Scale(min(max(share, 0), 1))).Length()
}
