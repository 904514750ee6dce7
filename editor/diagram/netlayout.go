package diagram

import (
	"cmp"
	"slices"
)

// An arc that spans several columns has a waypoint in each, up to this many in all.
const maxWaypoints = 20_000

// slot is a node or a waypoint in a column.
type slot struct {
	node       *Node
	column     int
	y, height  float64
	neighbours []*slot
}

// arrangeNet lays a net out in columns, by distance from its marked places, if
// nothing in it is placed. Arcs that go back pass between the nodes (Sugiyama).
func arrangeNet(s *Scene) {
	for _, n := range s.Nodes {
		if shape, ok := n.shape.(*netShape); ok {
			shape.measure()
		}
	}
	if placeBeside(s, Point{110, 50}) {
		return
	}
	// One marked place leads, as starting from all would fold a line of stations into one.
	first := slices.IndexFunc(s.Nodes, func(n *Node) bool {
		shape, ok := n.shape.(*netShape)
		return ok && shape.tokens > 0
	})
	g := newLayers(s, func(n *Node) bool { return n == s.Nodes[max(first, 0)] }, true)
	columns := make([][]*slot, len(g.rows))
	slots := map[*Node]*slot{}
	widths := make([]float64, len(g.rows))
	put := func(n *Node, column int, height float64) *slot {
		columns[column] = append(columns[column], &slot{
			node:   n,
			column: column,
			height: height,
			y:      float64(len(columns[column])),
		})
		return columns[column][len(columns[column])-1]
	}
	for column, row := range g.rows {
		for _, n := range row {
			size := n.Body().Size()
			if shape, ok := n.shape.(*netShape); ok {
				size = Point{max(size.X, shape.words.X), size.Y + shape.words.Y}
			}
			slots[n] = put(n, column, size.Y+20)
			widths[column] = max(widths[column], size.X)
		}
	}
	paths := map[*Edge][]*slot{}
	waypoints := 0
	for _, e := range s.Edges {
		last, end := slots[e.From], slots[e.Into]
		for step := cmp.Compare(end.column, last.column); last != end; {
			next := end
			if column := last.column + step; column != end.column && waypoints < maxWaypoints {
				next = put(nil, column, 14)
				waypoints++
				paths[e] = append(paths[e], next)
			}
			last.neighbours = append(last.neighbours, next)
			next.neighbours = append(next.neighbours, last)
			last = next
		}
	}
	settleColumns(columns)
	xs := make([]float64, len(columns))
	for column, own := range columns {
		if column > 0 {
			xs[column] = xs[column-1] + max((widths[column-1]+widths[column])/2+14, 80,
				float64(len(own)+len(columns[column-1]))*5)
		}
		for _, at := range own {
			if at.node != nil {
				at.node.At = Point{xs[column], at.y}.Snapped()
			}
		}
	}
	for e, path := range paths {
		// A steep line may clip a neighbour of its waypoint; it then gets a shoulder on each side.
		for _, shoulder := range []float64{0, 30 * float64(cmp.Compare(slots[e.Into].column, slots[e.From].column))} {
			a := e.route.(*arc)
			a.via = nil
			for _, at := range path {
				a.via = slices.Compact(append(a.via, Point{xs[at.column] - shoulder, at.y}.Snapped(),
					Point{xs[at.column] + shoulder, at.y}.Snapped()))
			}
			a.straighten(e, 1)
			line := a.trace(e, nil)
			if !slices.ContainsFunc(path, func(at *slot) bool {
				return len(s.Nodes) < maxRouted && slices.ContainsFunc(columns[at.column], func(other *slot) bool {
					return other.node != nil && crosses(line, other.node.Body())
				})
			}) {
				break
			}
		}
	}
}

// settleColumns sweeps to and fro, moving each slot towards its neighbours.
func settleColumns(columns [][]*slot) {
	const sweeps = 24
	for sweep := range sweeps {
		for i := range columns {
			column, side := i, -1
			if sweep%2 == 1 {
				column = len(columns) - 1 - i
				side = 1
			}
			own := columns[column]
			wanted := make(map[*slot]float64, len(own))
			for _, at := range own {
				sum, count := at.y/1000, 1.0/1000
				for _, other := range at.neighbours {
					if other.column == column+side || sweep >= sweeps/2 {
						sum += other.y * other.weight()
						count += other.weight()
					}
				}
				wanted[at] = sum / count
			}
			slices.SortStableFunc(own, func(a, b *slot) int { return cmp.Compare(wanted[a], wanted[b]) })
			spread(own, wanted)
		}
	}
}

// spread keeps a column in order and apart, as near as can be to where its
// slots want to be, by pooling those that collide.
func spread(column []*slot, wanted map[*slot]float64) {
	type pool struct {
		first, end  int
		sum, weight float64
	}
	var pools []pool
	offsets := make([]float64, len(column))
	for i, at := range column {
		if i > 0 {
			offsets[i] = offsets[i-1] + (column[i-1].height+at.height)/2
			if at.node == nil {
				offsets[i] = offsets[i-1] + max(column[i-1].height-24, 14)
			}
		}
		pools = append(pools, pool{
			first:  i,
			end:    i + 1,
			sum:    (wanted[at] - offsets[i]) * at.weight(),
			weight: at.weight(),
		})
		for n := len(pools); n > 1 && pools[n-2].sum/pools[n-2].weight > pools[n-1].sum/pools[n-1].weight; n-- {
			a, b := pools[n-2], pools[n-1]
			pools = append(pools[:n-2], pool{
				first:  a.first,
				end:    b.end,
				sum:    a.sum + b.sum,
				weight: a.weight + b.weight,
			})
		}
	}
	for _, p := range pools {
		for i := p.first; i < p.end; i++ {
			column[i].y = p.sum/p.weight + offsets[i]
		}
	}
}

// weight makes the arcs that go back give way, so that the main flow runs straight.
func (s *slot) weight() float64 {
	if s.node == nil {
		return 0.05
	}
	return 1
}
