package diagram

import (
	"math"
	"slices"
)

// Beyond this many states and arrows, they are not steered clear of one another.
const maxRouted = 600

// router chooses the bends and the places of labels that the user has not.
type router struct {
	scene  *Scene
	traces map[*Edge][]Point
	// taken holds the labels and tags placed so far.
	taken []Rect
}

func routeArrows(s *Scene) {
	r := &router{scene: s, traces: map[*Edge][]Point{}}
	careful := len(s.Nodes)+len(s.Edges) <= maxRouted
	// Loops and stubs come last, to take the sides that the curves leave free.
	for _, curves := range []bool{true, false} {
		for _, e := range s.Edges {
			if a := e.route.(*arrow); (a.form == curve) == curves {
				options := r.pulls(e, a)
				a.pull = options[0]
				if careful {
					cheapest(options, func(pull Point) float64 { a.pull = pull; return r.costOfLine(e, a) })
					r.traces[e] = a.trace(e, nil)
					if a.form == stub {
						r.taken = append(r.taken, a.tag(e))
					}
				}
			}
		}
	}
	for _, own := range []bool{true, false} {
		for _, e := range s.Edges {
			if a := e.route.(*arrow); careful && a.labelled == own {
				cheapest(labelSpots, func(spot Point) float64 {
					a.share = spot.X
					a.side = spot.Y
					return r.costOfLabel(e, a)
				})
				r.taken = append(r.taken, a.labelBox(r.traces[e]))
			}
		}
	}
}

// labelSpots holds shares of the way and sides, the best first. Beside the line
// a label leaves the arrow free to be grabbed.
var labelSpots = func() (spots []Point) {
	for _, share := range []float64{0.5, 0.625, 0.375, 0.75, 0.25} {
		spots = append(spots, Point{share, 1}, Point{share, -1}, Point{share, 0})
	}
	return spots
}()

// cheapest tries the options in order, and ends by trying the first of least cost again.
func cheapest(options []Point, try func(Point) float64) {
	best := options[0]
	least := math.Inf(1)
	for _, option := range options {
		cost := try(option)
		if cost == 0 {
			return
		}
		if cost < least {
			best = option
			least = cost
		}
	}
	try(best)
}

// pulls lists the shapes that an arrow may take, the plainest first.
func (r *router) pulls(e *Edge, a *arrow) (options []Point) {
	if a.pulled {
		return []Point{a.pull}
	}
	if a.form != curve {
		size := e.From.shape.(*stateShape).size.Scale(0.5)
		reach := 44.0
		for _, way := range []Point{{0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
			way = way.unit()
			if a.form == loop {
				way = way.Scale(-1)
				reach = 30
			}
			options = append(options, Point{way.X * (size.X + reach + 10), way.Y * (size.Y + reach)})
		}
		return options
	}
	// Each bends to its own left, which keeps opposite arrows apart.
	least := 30 * float64(e.Nth)
	opposed := r.scene.Edge(Key{ID: e.To, To: e.ID, Edge: true})
	if opposed != nil && opposed.route.(*arrow).form == curve {
		least += 20
	}
	for bend := least; bend < least+260; bend += 20 {
		options = append(options, Point{Y: bend})
		if least == 0 && bend > 0 {
			options = append(options, Point{Y: -bend})
		}
	}
	return options
}

func boundsOf(points []Point) Rect {
	r := Rect{points[0], points[0]}
	for _, p := range points {
		r = Rect{Point{min(r.Min.X, p.X), min(r.Min.Y, p.Y)}, Point{max(r.Max.X, p.X), max(r.Max.Y, p.Y)}}
	}
	return r
}

// crosses reports whether a line passes through a rectangle.
func crosses(points []Point, r Rect) bool {
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		across := b.Sub(a).left()
		if Spanning(a, b).Overlaps(r) &&
			math.Abs(across.dot(r.Centre().Sub(a))) <= (math.Abs(across.X)*r.Size().X+math.Abs(across.Y)*r.Size().Y)/2 {
			return true
		}
	}
	return false
}

func (r *router) costOfLine(e *Edge, a *arrow) (cost float64) {
	points := a.trace(e, nil)
	reach := boundsOf(points)
	middle := around(points[arrowSegments/2], Point{20, 20})
	if a.form == stub {
		middle = a.tag(e).Grown(3)
	} else if a.form == loop {
		middle = reach
	}
	for _, n := range r.scene.Nodes {
		room := n.Bounds().Grown(6)
		if n != e.From && (n != e.Into || a.form == stub) &&
			(room.Overlaps(reach) && crosses(points, room) || room.Overlaps(middle)) {
			cost += 10
		}
	}
	for other, line := range r.traces {
		// Curves may cross, but not run along each other.
		if a.form == curve && middle.Has(line[arrowSegments/2]) &&
			math.Abs(e.Into.At.Sub(e.From.At).unit().dot(other.Into.At.Sub(other.From.At).unit())) > 0.95 ||
			a.form != curve && crosses(line, middle) {
			cost++
		}
		for _, end := range []Point{line[0], line[arrowSegments]} {
			if a.form == curve && end.Sub(points[arrowSegments]).Length() < 7 {
				cost += 0.5
			}
		}
	}
	return cost
}

func (r *router) costOfLabel(e *Edge, a *arrow) (cost float64) {
	own := r.traces[e]
	box := a.labelBox(own)
	if a.side == 0 && (box.Grown(10).Has(own[arrowSegments]) || box.Grown(2).Has(own[0])) {
		cost += 5
	}
	if slices.ContainsFunc(r.taken, box.Overlaps) {
		cost += 20
	}
	for _, n := range r.scene.Nodes {
		if n.Bounds().Overlaps(box) {
			cost += 20
		}
	}
	for other, line := range r.traces {
		// A label must be plainly nearer to its own arrow than to any other.
		if other != e && crosses(line, box.Grown(8)) {
			cost++
			if crosses(line, box) {
				cost += 3
			}
		}
	}
	return cost
}
