package diagram

import (
	"math"
	"slices"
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
	a := arranger{offsets: map[*branch]float64{}, taken: map[[2]int][]Point{}}
	forest := &branch{Node: &Node{At: Point{Y: -rowPitch}}, children: roots}
	tidy(forest, a.offsets)
	forest.walk(func(b *branch) {
		if b.Placed {
			a.take(b.At)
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
	taken   map[[2]int][]Point // by cell of one pitch
}

func cellOf(p Point) [2]int {
	return [2]int{int(math.Floor(p.X / columnPitch)), int(math.Floor(p.Y / rowPitch))}
}

func (a *arranger) take(p Point) { a.taken[cellOf(p)] = append(a.taken[cellOf(p)], p) }

func (a *arranger) isFree(p Point) bool {
	cell := cellOf(p)
	for i := range 9 {
		for _, other := range a.taken[[2]int{cell[0] + i%3 - 1, cell[1] + i/3 - 1}] {
			if math.Abs(other.X-p.X) < columnPitch && math.Abs(other.Y-p.Y) < symbolBottom+14 {
				return false
			}
		}
	}
	return true
}

// hang positions the unplaced nodes that descend from b, and returns them with b.
func (a *arranger) hang(b *branch) []*branch {
	group := []*branch{b}
	for i := 0; i < len(group); i++ {
		for _, child := range group[i].children {
			if !child.Placed {
				child.At = group[i].At.Add(Point{a.offsets[child], rowPitch})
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
			child.At = b.At.Add(Point{a.offsets[child], rowPitch})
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
	for try := 1; slices.ContainsFunc(group, func(b *branch) bool { return !a.isFree(b.At.Add(by)) }); try++ {
		// The steps lengthen, so that a crowded diagram is left behind soon.
		by.X = float64((try+1)/2*(1+try/100)) * 2 * Grid
		if try%2 == 0 {
			by.X = -by.X
		}
	}
	for _, b := range group {
		b.At = b.At.Add(by)
		a.take(b.At)
	}
}
