package diagram

import (
	"cmp"
	"math"
	"slices"
)

// This file keeps the connectors of a tree from showing a logic that is not there. In a tree that is laid out
// automatically they cannot meet. Where the user has placed nodes, each gate in turn takes the first
// way that runs through no node, and neither along nor up against the lines of the gates before it.

// clearance is the least distance between the lines of two gates.
const clearance = 2.5

// The ways that are tried, the plainest first.
var (
	railShifts = []float64{0, -6, 6, -3, 3, -9, 9}
	entries    = []float64{0, 16, -16, 32, -32}
	bypasses   = []float64{0, -0.5 * columnPitch, 0.5 * columnPitch, -1.5 * columnPitch, 1.5 * columnPitch}
)

// wire is a level or upright stretch of a connector, or the body of a node.
type wire struct {
	Rect
	// gate is nil for a body.
	gate *Node
}

// atlas finds what lies near a place, by cells of one pitch.
type atlas map[[2]int][]wire

// A stretch over more cells than this is not followed.
const maxCells = 5000

// cells visits those that a rectangle touches, and reports whether it has visited them all.
func cells(r Rect, visit func(cell [2]int) (goOn bool)) bool {
	if size := r.Size(); !((size.X/columnPitch+2)*(size.Y/rowPitch+2) < maxCells) || !(r.Min.Length() < 1e12) {
		return false
	}
	low := cellOf(r.Min)
	high := cellOf(r.Max)
	for x := low[0]; x <= high[0]; x++ {
		for y := low[1]; y <= high[1]; y++ {
			if !visit([2]int{x, y}) {
				return false
			}
		}
	}
	return true
}

func cellOf(p Point) [2]int {
	return [2]int{int(math.Floor(p.X / columnPitch)), int(math.Floor(p.Y / rowPitch))}
}

func (a atlas) add(w wire) {
	cells(w.Rect, func(cell [2]int) bool {
		a[cell] = append(a[cell], w)
		return true
	})
}

// all reports whether everything that overlaps a rectangle passes a test.
func (a atlas) all(r Rect, test func(wire) bool) bool {
	return cells(r, func(cell [2]int) bool {
		return !slices.ContainsFunc(a[cell], func(w wire) bool { return w.Overlaps(r) && !test(w) })
	})
}

// crossing returns where two stretches cross, if each goes well beyond the other.
func crossing(a, b Rect) (Point, bool) {
	if a.Size().Y > 0 {
		a, b = b, a
	}
	at := Point{b.Min.X, a.Min.Y}
	inside := func(low, x, high float64) bool { return x-low > clearance && high-x > clearance }
	return at, a.Size().Y == 0 && inside(a.Min.X, at.X, a.Max.X) && inside(b.Min.Y, at.Y, b.Max.Y)
}

// isClear reports whether a line of a gate meets no node, and other gates' lines only at right angles.
func (a atlas) isClear(gate *Node, line []Point) bool {
	for i := 1; i < len(line); i++ {
		stretch := Spanning(line[i-1], line[i])
		clear := a.all(stretch.Grown(clearance), func(w wire) bool {
			if w.gate == nil {
				return !w.Grown(-0.5).Overlaps(stretch)
			}
			_, crosses := crossing(stretch, w.Rect)
			return w.gate == gate || crosses
		})
		if !clear {
			return false
		}
	}
	return true
}

// lay adds an edge's line, and notes where it crosses those that are there.
func (a atlas) lay(e *Edge, line []Point) {
	c := e.route.(*connector)
	for i := 1; i < len(line); i++ {
		stretch := Spanning(line[i-1], line[i])
		a.all(stretch, func(w wire) bool {
			at, crosses := crossing(stretch, w.Rect)
			if crosses && w.gate != nil && w.gate != e.Into && !slices.Contains(c.bridges, at) {
				c.bridges = append(c.bridges, at)
			}
			return true
		})
		a.add(wire{stretch, e.Into})
	}
}

func wireTree(s *Scene) {
	bundles := map[*Node][]*Edge{}
	for _, e := range s.Edges {
		bundles[e.Into] = append(bundles[e.Into], e)
	}
	for gate, edges := range bundles {
		setDrop(edges, usualDrop(gate, edges))
	}
	if !slices.ContainsFunc(s.Nodes, func(n *Node) bool { return n.Placed }) {
		return
	}
	laid := atlas{}
	for _, n := range s.Nodes {
		laid.add(wire{Rect: n.Body()})
	}
	// The gates that need no detour come first, so that a detour never drives one of them aside.
	var awkward []*Node
	for _, gate := range s.Nodes {
		if edges := bundles[gate]; edges != nil && !laid.layPlainly(gate, edges) {
			awkward = append(awkward, gate)
		}
	}
	for _, gate := range awkward {
		laid.layAround(gate, bundles[gate])
	}
}

// usualDrop puts the rail just above the highest input below the gate, and so under any taller neighbour.
func usualDrop(gate *Node, edges []*Edge) float64 {
	drop := math.Inf(1)
	for _, e := range edges {
		if below := e.From.At.Y - foot(gate).Y; below > railGap {
			drop = min(drop, below-railGap)
		}
	}
	if math.IsInf(drop, 1) {
		return railGap
	}
	return max(drop, railGap)
}

func setDrop(edges []*Edge, drop float64) {
	for _, e := range edges {
		e.route.(*connector).drop = drop
	}
}

func drops(gate *Node, edges []*Edge) (all []float64) {
	for _, base := range slices.Compact([]float64{usualDrop(gate, edges), railGap}) {
		for _, shift := range railShifts {
			all = append(all, base+shift)
		}
	}
	return all
}

// layPlainly tries one rail with a line straight down to each input.
func (a atlas) layPlainly(gate *Node, edges []*Edge) bool {
	stem := foot(gate)
	for _, drop := range drops(gate, edges) {
		joint := stem.Add(Point{Y: drop})
		rail := []Point{joint, joint}
		clear := a.isClear(gate, []Point{stem, joint})
		for _, e := range edges {
			top := e.From.At
			rail[0].X = min(rail[0].X, top.X)
			rail[1].X = max(rail[1].X, top.X)
			clear = clear && top.Y >= joint.Y+2 && a.isClear(gate, []Point{{top.X, joint.Y}, top})
		}
		if !clear || !a.isClear(gate, rail) {
			continue
		}
		setDrop(edges, drop)
		a.layBundle(edges, stem, rail)
		return true
	}
	return false
}

// layBundle lays the stem and the rail once, and gives each bridge on them to an edge that runs over it.
func (a atlas) layBundle(edges []*Edge, stem Point, rail []Point) {
	joint := Point{stem.X, rail[0].Y}
	byX := func(e, f *Edge) int { return cmp.Compare(e.From.At.X, f.From.At.X) }
	a.lay(slices.MinFunc(edges, byX), []Point{stem, joint, rail[0]})
	a.lay(slices.MaxFunc(edges, byX), []Point{joint, rail[1]})
	for _, e := range edges {
		a.lay(e, []Point{{e.From.At.X, joint.Y}, e.From.At})
	}
}

// layAround takes the rail under which the most inputs find a way.
func (a atlas) layAround(gate *Node, edges []*Edge) {
	route := func(drop float64) (failures int) {
		setDrop(edges, drop)
		for _, e := range edges {
			if !a.findWay(e) {
				failures++
			}
		}
		return failures
	}
	var options []Point
	for _, drop := range drops(gate, edges) {
		options = append(options, Point{Y: drop})
	}
	cheapest(options, func(option Point) float64 { return float64(route(option.Y)) })
	for _, e := range edges {
		if c := e.route.(*connector); !c.direct {
			a.lay(e, c.trace(e, nil))
		}
	}
}

func (a atlas) findWay(e *Edge) bool {
	c := e.route.(*connector)
	c.direct = false
	var room [6]Point
	joint := foot(e.Into).Add(Point{Y: c.drop})
	if a.isClear(e.Into, []Point{foot(e.Into), joint}) {
		for _, c.bypass = range bypasses {
			for _, c.entry = range entries {
				if a.isClear(e.Into, c.trace(e, room[:0])[1:]) {
					return true
				}
			}
		}
	}
	// Off the middle, the line is not upright even if the input stands right under its gate.
	*c = connector{order: c.order, drop: c.drop, entry: -0.4 * boxWidth, direct: true}
	return false
}
