package diagram

import (
	"cmp"
	"math"
	"slices"

	"ramify/internal/lists"
)

const (
	columnPitch = 120.0
	rowPitch    = 120.0
)

// contour is the extent of a laid-out branch in each row, deepest first, so
// that a parent extends its tallest child's without copying it.
type contour struct {
	rows  [][2]float64
	shift float64 // added to every entry
}

func (c *contour) row(depth int) *[2]float64 { return &c.rows[len(c.rows)-1-depth] }

// tidy places each child relative to its parent: siblings as close as their
// contours allow, and the parent centred over them (Reingold and Tilford).
func tidy(b *branch, offsets map[*branch]float64) contour {
	var all contour
	for i, child := range b.children {
		c := tidy(child, offsets)
		if i == 0 {
			all = c
			continue
		}
		shared := min(len(all.rows), len(c.rows))
		gap := math.Inf(-1)
		for depth := range shared {
			gap = max(gap, all.row(depth)[1]+all.shift-c.row(depth)[0]-c.shift+columnPitch)
		}
		offsets[child] = gap
		c.shift += gap
		if len(c.rows) > len(all.rows) {
			for depth := range shared {
				c.row(depth)[0] = all.row(depth)[0] + all.shift - c.shift
			}
			all = c
		} else {
			for depth := range shared {
				all.row(depth)[1] = c.row(depth)[1] + c.shift - all.shift
			}
		}
	}
	if len(b.children) > 0 {
		middle := Point{X: offsets[b.children[len(b.children)-1]] / 2}.Snapped().X
		for _, child := range b.children {
			offsets[child] -= middle
		}
		all.shift -= middle
	}
	all.rows = append(all.rows, [2]float64{-all.shift, -all.shift})
	return all
}

// arrange gives a position to every node that has none. If none has, the whole
// forest is laid out; otherwise each new branch takes the nearest free room
// under its gate, and nothing else moves.
func arrange(roots []*branch) {
	a := arranger{offsets: map[*branch]float64{}, taken: atlas{}}
	forest := &branch{Node: &Node{At: Point{Y: -rowPitch}}, children: roots}
	tidy(forest, a.offsets)
	forest.walk(func(b *branch) {
		for _, child := range b.children {
			child.depth = b.depth + 1
		}
		if b.depth == len(a.growths) {
			a.growths = append(a.growths, 0)
		}
		a.growths[b.depth] = max(a.growths[b.depth], growthOf(b.Node))
		if b.Placed {
			a.taken.add(wire{Rect: b.Body()})
		}
	})
	if len(a.taken) == 0 {
		a.hang(forest)
		return
	}
	a.fill(forest)
}

func (b *branch) walk(visit func(*branch)) {
	visit(b)
	for _, child := range b.children {
		child.walk(visit)
	}
}

type arranger struct {
	offsets map[*branch]float64
	taken   atlas
	// growths holds the most that a box has grown in each row.
	growths []float64
}

// under returns where a child belongs, by the position of its parent.
func (a *arranger) under(parent, child *branch) Point {
	return parent.At.Add(Point{a.offsets[child], rowPitch + a.growths[parent.depth]})
}

// isFree reports whether a node, moved by a distance, keeps the usual gaps to those that have their places.
func (a *arranger) isFree(b *branch, by Point) bool {
	gap := Point{columnPitch - boxWidth - 0.5, railGap + 1.5}
	room := b.Body().moved(by)
	free := true
	a.taken.all(Rect{room.Min.Sub(gap), room.Max.Add(gap)}, func(wire) bool {
		free = false
		return false
	})
	return free
}

// makeRoom moves the placed nodes down that a box above them has grown into, with all that stand as low.
func makeRoom(s *Scene) {
	placed := lists.Filter(s.Nodes, func(n *Node) bool { return n.Placed })
	if !slices.ContainsFunc(placed, func(n *Node) bool { return growthOf(n) > 0 }) {
		return
	}
	slices.SortStableFunc(placed, func(a, b *Node) int { return cmp.Compare(a.At.Y, b.At.Y) })
	for i, tall := range placed {
		needed := tall.At.Y + rowPitch + growthOf(tall)
		for k := i + 1; growthOf(tall) > 0 && k < len(placed) && placed[k].At.Y < needed; k++ {
			n := placed[k]
			if n.At.Y < tall.At.Y+symbolBottom || math.Abs(n.At.X-tall.At.X) >= boxWidth {
				continue
			}
			level := n.At.Y
			for _, lower := range placed[i+1:] {
				if lower.At.Y >= level {
					lower.At.Y += needed - level
				}
			}
		}
	}
}

// hang positions the unplaced nodes that descend from b, and returns them with b.
func (a *arranger) hang(b *branch) []*branch {
	group := []*branch{b}
	for i := 0; i < len(group); i++ {
		for _, child := range group[i].children {
			if !child.Placed {
				child.At = a.under(group[i], child)
				group = append(group, child)
			}
		}
	}
	return group
}

// fill finds room for the unplaced branches below b, which has its position.
func (a *arranger) fill(b *branch) {
	var previous *branch
	anyPlaced := slices.ContainsFunc(b.children, func(child *branch) bool { return child.Placed })
	for _, child := range b.children {
		group := []*branch{child}
		if !child.Placed {
			child.At = a.under(b, child)
			if anyPlaced && previous != nil {
				child.At = previous.At.Add(Point{X: columnPitch})
			}
			group = a.hang(child)
			a.settle(group)
		}
		for _, member := range group {
			if member.Placed {
				a.fill(member)
				continue
			}
			for _, below := range member.children {
				if below.Placed {
					a.fill(below)
				}
			}
		}
		previous = child
	}
}

// settle slides a group sideways to the nearest place where it overlaps nothing.
func (a *arranger) settle(group []*branch) {
	var by Point
	for try := 1; slices.ContainsFunc(group, func(b *branch) bool { return !a.isFree(b, by) }); try++ {
		// The steps lengthen, so that a crowded diagram is left behind soon.
		by.X = float64((try+1)/2*(1+try/100)) * 2 * Grid
		if try%2 == 0 {
			by.X = -by.X
		}
	}
	for _, b := range group {
		b.At = b.At.Add(by)
		a.taken.add(wire{Rect: b.Body()})
	}
}

// TreeCells returns how many nodes of a tree fit across an area, and how many rows down it.
func TreeCells(size Point) (columns, rows int) {
	return int(size.X / columnPitch), int(size.Y / rowPitch)
}
