package diagram

import (
	"math"
	"slices"

	"ramify/internal/lists"
)

// blockLink is a link of a block diagram. Links that all join the same two sets of blocks share an upright bus, as
// in IEC 61078. Any other runs straight, or round what is in its way, and has an arrowhead unless it runs level
// from left to right.
type blockLink struct {
	both bool
	form linkForm
	// leaving and arriving are how far from its ends its upright parts stand. Lane is how far below its start a
	// detour runs.
	leaving, arriving, lane float64
}

type linkForm int

const (
	straightLink linkForm = iota
	// busAtEnd runs level with its start as far as the bus, and busAtStart level with its end from there.
	busAtEnd
	busAtStart
	// converging runs level with its start, and then straight into a voting node, where each input is to be seen.
	converging
	detour
	// sideways goes round the right of what stands between its ends, in one column.
	sideways
)

// busGap is the usual distance of a bus from a block.
const busGap = columnGap / 2

// edgeTowards returns where the line from the middle of a node to a point leaves its symbol.
func edgeTowards(n *Node, to Point) Point {
	way := to.Sub(n.At).unit()
	if junction, isRound := n.shape.(*junctionShape); isRound {
		return n.At.Add(way.Scale(junction.radius()))
	}
	half := n.Body().Size().Scale(0.5)
	return n.At.Add(way.Scale(min(half.X/max(math.Abs(way.X), 1e-9), half.Y/max(math.Abs(way.Y), 1e-9))))
}

func rightOf(n *Node) Point { return edgeTowards(n, n.At.Add(Point{X: 1})) }
func leftOf(n *Node) Point  { return edgeTowards(n, n.At.Sub(Point{X: 1})) }

// ends returns those of the link, with the left one first if it has no direction.
func (w *blockLink) ends(e *Edge) (from, into *Node) {
	if w.both && e.From.At.X > e.Into.At.X {
		return e.Into, e.From
	}
	return e.From, e.Into
}

func (w *blockLink) trace(e *Edge, points []Point) []Point {
	from, into := w.ends(e)
	start, end := rightOf(from), leftOf(into)
	first, second := start.X+w.leaving, end.X-w.arriving
	switch w.form {
	case busAtEnd:
		return append(points, start, Point{second, start.Y}, Point{second, end.Y}, end)
	case busAtStart:
		return append(points, start, Point{first, start.Y}, Point{first, end.Y}, end)
	case converging:
		bend := Point{max(second, start.X), start.Y}
		return append(points, start, bend, edgeTowards(into, bend))
	case detour:
		lane := start.Y + w.lane
		return append(points, start, Point{first, start.Y}, Point{first, lane}, Point{second, lane},
			Point{second, end.Y}, end)
	case sideways:
		return append(points, start, Point{first, start.Y}, Point{first, end.Y}, rightOf(into))
	}
	_, isBlock := from.shape.(*blockShape)
	if end.X-start.X < Grid || !isBlock && math.Abs(end.Y-start.Y) > end.X-start.X {
		return append(points, edgeTowards(from, into.At), edgeTowards(into, from.At))
	}
	if _, isBlock := into.shape.(*blockShape); !isBlock {
		end = edgeTowards(into, start)
	}
	return append(points, start, end)
}

func (w *blockLink) bounds(e *Edge) Rect {
	var room [6]Point
	return boundsOf(w.trace(e, room[:0])).Grown(4)
}

func (*blockLink) words(*Edge) (Rect, bool)    { return Rect{}, false }
func (*blockLink) write(*painter, *Edge, look) {}

func (w *blockLink) draw(p *painter, e *Edge, l look) {
	points := slices.Compact(w.trace(e, nil))
	if len(points) < 2 {
		return
	}
	start, end := points[0], points[len(points)-1]
	isPlain := w.form == busAtEnd || w.form == busAtStart || w.form == straightLink && start.Y == end.Y
	if !w.both && isPlain && start.X < end.X && !isVote(e.Into) {
		p.polyline(points...)
		p.outline(l)
		return
	}
	p.arrow(points, l)
	if w.both {
		slices.Reverse(points)
		p.arrow(points, l)
	}
}

func isVote(n *Node) bool {
	junction, isJunction := n.shape.(*junctionShape)
	return isJunction && junction.vote != ""
}

// bundle is a set of one-way links that share their starts or their ends, directly or through others.
type bundle struct {
	links        []*Edge
	starts, ends []*Node
	// right is where the rightmost start ends, and left where the leftmost end begins.
	right, left float64
}

// isComplete reports whether every start leads to every end, and lies to the left of it. One bus then says that.
func (b *bundle) isComplete() bool {
	return len(b.links) == len(b.starts)*len(b.ends) && b.right+Grid < b.left
}

func bundlesOf(s *Scene) (bundles []*bundle) {
	leaving, arriving := map[*Node][]*Edge{}, map[*Node][]*Edge{}
	taken := map[*Edge]bool{}
	for _, e := range s.Edges {
		if !e.route.(*blockLink).both && !isVote(e.Into) {
			leaving[e.From] = append(leaving[e.From], e)
			arriving[e.Into] = append(arriving[e.Into], e)
		}
	}
	for _, first := range s.Edges {
		if taken[first] {
			continue
		}
		taken[first] = true
		b := &bundle{links: []*Edge{first}}
		bundles = append(bundles, b)
		if first.route.(*blockLink).both || isVote(first.Into) {
			continue
		}
		take := func(n *Node, links map[*Node][]*Edge, nodes *[]*Node) {
			if links[n] != nil {
				*nodes = append(*nodes, n)
			}
			for _, e := range links[n] {
				if !taken[e] {
					taken[e] = true
					b.links = append(b.links, e)
				}
			}
			delete(links, n)
		}
		for i := 0; i < len(b.links); i++ {
			take(b.links[i].From, leaving, &b.starts)
			take(b.links[i].Into, arriving, &b.ends)
		}
		b.right = slices.Max(lists.Map(b.starts, func(n *Node) float64 { return rightOf(n).X }))
		b.left = slices.Min(lists.Map(b.ends, func(n *Node) float64 { return leftOf(n).X }))
	}
	return bundles
}

// linkRouter chooses, for each link, the plainest form that meets no symbol and runs along no other bundle.
type linkRouter struct {
	scene *Scene
	// laid holds the level and upright stretches of the bundles so far.
	laid []stretch
}

type stretch struct {
	Rect
	from, into *Node
}

// Past so many links each takes its first form, as finding what is in its way takes quadratic time.
const linksChecked = 1500

func routeLinks(s *Scene) {
	r := &linkRouter{scene: s}
	for _, b := range bundlesOf(s) {
		var own []stretch
		for _, e := range b.links {
			w := e.route.(*blockLink)
			forms := plainForms(e, b)
			*w = forms[0]
			if len(s.Edges) > linksChecked || e.From == e.Into {
				continue
			}
			r.choose(e, forms)
			points := w.trace(e, nil)
			from, into := w.ends(e)
			for i := 1; i < len(points); i++ {
				if points[i-1].X == points[i].X || points[i-1].Y == points[i].Y {
					own = append(own, stretch{Spanning(points[i-1], points[i]), from, into})
				}
			}
			if !b.isComplete() {
				r.laid = append(r.laid, own...)
				own = nil
			}
		}
		r.laid = append(r.laid, own...)
	}
}

func plainForms(e *Edge, b *bundle) []blockLink {
	straight := blockLink{both: e.route.(*blockLink).both}
	room := leftOf(e.Into).X - rightOf(e.From).X
	switch {
	case isVote(e.Into) && !straight.both && room > Grid:
		return []blockLink{{form: converging, arriving: columnGap - Grid}, straight}
	case !b.isComplete():
		return []blockLink{straight}
	}
	gap := min(busGap, (b.left-b.right)/2)
	atEnd := blockLink{form: busAtEnd, arriving: leftOf(e.Into).X - b.left + gap}
	atStart := blockLink{form: busAtStart, leaving: b.right - rightOf(e.From).X + gap}
	if len(b.starts) == 1 && len(b.ends) > 1 {
		return []blockLink{atStart, atEnd, straight}
	}
	return []blockLink{atEnd, atStart, straight}
}

// A detour is sought up to so many steps above and below, and beside.
const lanesTried = 30

func waysRound(e *Edge) (forms []blockLink) {
	w := e.route.(*blockLink)
	from, into := w.ends(e)
	isUpright := math.Abs(from.At.X-into.At.X) < from.Body().Size().X/2
	for step := 1.0; step <= lanesTried; step++ {
		if isUpright {
			forms = append(forms, blockLink{both: w.both, form: sideways, leaving: Grid * (step + 1)})
			continue
		}
		for _, gap := range []float64{2 * Grid, 1.5 * Grid} {
			for _, lane := range []float64{2 * Grid * step, -2 * Grid * step} {
				forms = append(forms, blockLink{both: w.both, form: detour, leaving: gap, arriving: gap, lane: lane})
			}
		}
	}
	return forms
}

// choose gives a link one of its plain forms or else a way round. If all are taken, running along another link is
// better than running through a block.
func (r *linkRouter) choose(e *Edge, plain []blockLink) {
	blocksOnly := &linkRouter{scene: r.scene}
	straight := plain[len(plain)-1]
	if !r.tryEach(e, plain) && !r.tryEach(e, waysRound(e)) && !blocksOnly.tryEach(e, append(plain, waysRound(e)...)) {
		*e.route.(*blockLink) = straight
	}
}

// tryEach gives a link the first of some forms that is free, and reports whether one was.
func (r *linkRouter) tryEach(e *Edge, forms []blockLink) bool {
	w := e.route.(*blockLink)
	for _, form := range forms {
		*w = form
		if r.isFree(e, w.trace(e, nil)) {
			return true
		}
	}
	return false
}

func (r *linkRouter) isFree(e *Edge, points []Point) bool {
	area := boundsOf(points)
	for _, n := range r.scene.Nodes {
		body := n.Body().Grown(3)
		if n == e.From || n == e.Into {
			body = around(n.At, Point{4, 4})
		}
		if body.Overlaps(area) && crosses(points, body) {
			return false
		}
	}
	from, into := e.route.(*blockLink).ends(e)
	for i := 1; i < len(points); i++ {
		own := Spanning(points[i-1], points[i])
		for _, other := range r.laid {
			// Links may share the way out of one start, or into one end.
			if other.from != from && other.into != into && runsAlong(own, other.Rect) {
				return false
			}
		}
	}
	return true
}

// runsAlong reports whether two stretches are both level or both upright, and share some of their length.
func runsAlong(a, b Rect) bool {
	const near = 4
	across := min(a.Max.X, b.Max.X) - max(a.Min.X, b.Min.X)
	down := min(a.Max.Y, b.Max.Y) - max(a.Min.Y, b.Min.Y)
	isLevel := a.Size().Y == 0 && b.Size().Y == 0
	isUpright := a.Size().X == 0 && b.Size().X == 0
	return isLevel && across > 0 && down > -near || isUpright && down > 0 && across > -near
}
