package diagram

import (
	"math"
	"slices"
)

// This file gives the cells of a block diagram their places. Cells in series stay level. Each such line is put
// halfway between as high and as low as it can go, which centres a block on those in parallel after it.

// The room between two columns, and between two cells of one.
const columnGap, rowGap = 60.0, 30.0

// line is a run of cells at one height.
type line struct {
	below []spacing
	// above counts the spacings that it is the lower end of.
	above           int
	highest, lowest float64
}

// spacing is how far below another a line must be, at least.
type spacing struct {
	line *line
	by   float64
}

func (c *cell) size() Point {
	if c.node == nil {
		return Point{}
	}
	return c.node.Body().Size()
}

func arrangeBlocks(s *Scene, start, end *Node) {
	columns := columnsOf(s, start, end)
	// Links that cross may leave no heights that keep the wires apart, or even the lines level.
	if !stack(columns, true, true) && !stack(columns, true, false) {
		stack(columns, false, false)
	}
	x := 0.0
	for _, column := range columns {
		width := 0.0
		for _, c := range column {
			width = max(width, c.size().X)
		}
		for _, c := range column {
			if c.node != nil {
				c.node.At = Point{x + width/2, (c.line.highest + c.line.lowest) / 2}.Snapped()
			}
		}
		x += width + columnGap
	}
}

// stack finds the heights of the lines, and reports whether there are any that keep the order of every column.
func stack(columns [][]*cell, level, wiresApart bool) bool {
	var lines []*line
	for _, c := range slices.Concat(columns...) {
		if level && len(c.before) == 1 && len(c.before[0].after) == 1 {
			c.line = c.before[0].line
		} else {
			c.line = &line{}
			lines = append(lines, c.line)
		}
	}
	for _, column := range columns {
		for i := 1; i < len(column); i++ {
			gap := rowGap
			if slices.Contains(column[i].beside, column[i-1]) {
				gap += 2 * Grid // There is room for two arrowheads.
			}
			keepApart(column[i-1], column[i], gap)
		}
		if wiresApart {
			keepWiresApart(column)
		}
	}
	return findHeights(lines)
}

func keepApart(upper, lower *cell, gap float64) {
	const step = 2 * Grid // Halfway between two such heights is still on the grid.
	by := math.Ceil(((upper.size().Y+lower.size().Y)/2+gap)/step) * step
	upper.line.below = append(upper.line.below, spacing{lower.line, by})
	lower.line.above++
}

// fan is the links from some cells of a column to some of the next, which share no cell with the others.
type fan struct{ firstFrom, lastFrom, firstInto, lastInto *cell }

// keepWiresApart puts each fan out of a column wholly above the next.
func keepWiresApart(column []*cell) {
	byRow := func(a, b *cell) int { return a.row - b.row }
	var fans []fan
	for _, c := range column {
		if c.after == nil {
			continue
		}
		own := fan{c, c, slices.MinFunc(c.after, byRow), slices.MaxFunc(c.after, byRow)}
		for len(fans) > 0 && fans[len(fans)-1].lastInto.row >= own.firstInto.row {
			earlier := fans[len(fans)-1]
			own.firstFrom = earlier.firstFrom
			own.firstInto = slices.MinFunc([]*cell{own.firstInto, earlier.firstInto}, byRow)
			own.lastInto = slices.MaxFunc([]*cell{own.lastInto, earlier.lastInto}, byRow)
			fans = fans[:len(fans)-1]
		}
		fans = append(fans, own)
	}
	for i := 1; i < len(fans); i++ {
		keepApart(fans[i-1].lastFrom, fans[i].firstInto, 0)
		keepApart(fans[i-1].lastInto, fans[i].firstFrom, 0)
	}
}

// findHeights finds how high and how low each line can be, by longest paths. It reports false if they run in a circle.
func findHeights(lines []*line) bool {
	sorted := slices.DeleteFunc(slices.Clone(lines), func(l *line) bool { return l.above > 0 })
	height := 0.0
	for i := 0; i < len(sorted); i++ {
		height = max(height, sorted[i].highest)
		for _, c := range sorted[i].below {
			c.line.highest = max(c.line.highest, sorted[i].highest+c.by)
			c.line.above--
			if c.line.above == 0 {
				sorted = append(sorted, c.line)
			}
		}
	}
	for _, l := range slices.Backward(sorted) {
		l.lowest = height
		for _, c := range l.below {
			l.lowest = min(l.lowest, c.line.lowest-c.by)
		}
	}
	return len(sorted) == len(lines)
}
