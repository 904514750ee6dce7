package diagram

import (
	"cmp"
	"slices"
)

// This file sorts a block diagram into columns, and orders each so that few links cross (Sugiyama, Tagawa and
// Toda, 1981).

// cell is a node in its column, or the place where a long link passes one.
type cell struct {
	// node is nil for such a place.
	node *Node
	// column and row count from 0. Steps is the length of the shortest way from the start.
	column, row, steps int
	// before and after are linked to it from the columns on each side, and beside from its own.
	before, after, beside []*cell
	// line is the run of cells in series that it belongs to.
	line *line
}

// Long links pass no more places than this, all together. Further ones find their own way round.
const maxPassings = 20_000

// columnsOf returns the cells of each column, from top to bottom.
func columnsOf(s *Scene, start, end *Node) [][]*cell {
	cells := map[*Node]*cell{}
	for _, n := range s.Nodes {
		cells[n] = &cell{node: n, steps: -1}
	}
	countSteps(s, cells, start)
	order := assignColumns(s, cells, start, end)
	passings := 0
	for _, e := range s.Edges {
		from, into := cells[e.From], cells[e.Into]
		if from.column > into.column && e.route.(*blockLink).both {
			from, into = into, from
		}
		passings += max(into.column-from.column-1, 0)
		switch {
		case from.column == into.column && from != into:
			from.beside = append(from.beside, into)
			into.beside = append(into.beside, from)
		case from.column+1 == into.column || from.column < into.column && passings < maxPassings:
			join(from, into)
		}
	}
	columns := make([][]*cell, cells[end].column+1)
	met := map[*cell]bool{}
	var walk func(c *cell)
	walk = func(c *cell) {
		if met[c] {
			return
		}
		met[c] = true
		c.row = len(columns[c.column])
		columns[c.column] = append(columns[c.column], c)
		for _, next := range c.after {
			walk(next)
		}
	}
	for _, c := range order {
		walk(c)
	}
	untangle(columns)
	return columns
}

// join links two cells through a place in each column between them. The long links of one cell share theirs.
func join(from, into *cell) {
	for from != into {
		next := into
		if from.column+1 < into.column {
			next = &cell{column: from.column + 1}
			if i := slices.IndexFunc(from.after, func(c *cell) bool { return c.node == nil }); i >= 0 {
				from = from.after[i]
				continue
			}
		}
		from.after = append(from.after, next)
		next.before = append(next.before, from)
		from = next
	}
}

func countSteps(s *Scene, cells map[*Node]*cell, start *Node) {
	next := map[*cell][]*cell{}
	for _, e := range s.Edges {
		next[cells[e.From]] = append(next[cells[e.From]], cells[e.Into])
		if e.route.(*blockLink).both {
			next[cells[e.Into]] = append(next[cells[e.Into]], cells[e.From])
		}
	}
	cells[start].steps = 0
	for queue := []*cell{cells[start]}; len(queue) > 0; queue = queue[1:] {
		for _, c := range next[queue[0]] {
			if c.steps < 0 {
				c.steps = queue[0].steps + 1
				queue = append(queue, c)
			}
		}
	}
}

// assignColumns puts each cell after all that lead to it, but for the links that close a loop. A two-way link leads
// away from the start. It returns the cells, with the start first.
func assignColumns(s *Scene, cells map[*Node]*cell, start, end *Node) (listed []*cell) {
	next := map[*cell][]*cell{}
	partners := map[*cell][]*cell{}
	hasOneWay := map[*cell]bool{}
	for _, e := range s.Edges {
		from, into := cells[e.From], cells[e.Into]
		if !e.route.(*blockLink).both {
			hasOneWay[from], hasOneWay[into] = true, true
			next[from] = append(next[from], into)
			continue
		}
		partners[from] = append(partners[from], into)
		partners[into] = append(partners[into], from)
		if from.steps > into.steps {
			from, into = into, from
		}
		if from.steps < into.steps {
			next[from] = append(next[from], into)
		}
	}
	finished := map[*cell]int{}
	var backwards []*cell
	var walk func(c *cell)
	walk = func(c *cell) {
		if _, begun := finished[c]; !begun {
			finished[c] = 0
			for _, other := range next[c] {
				walk(other)
			}
			backwards = append(backwards, c)
			finished[c] = len(backwards)
		}
	}
	for _, n := range s.Nodes {
		listed = append(listed, cells[n])
		cells[n].column = 1
		walk(cells[n])
	}
	cells[start].column = 0
	last := 1
	for _, c := range slices.Backward(backwards) {
		// The cross-piece of a bridge stands between the two that it joins.
		own := partners[c]
		isElsewhere := func(other *cell) bool { return other.steps >= c.steps || other.column != own[0].column }
		if !hasOneWay[c] && len(own) > 1 && !slices.ContainsFunc(own, isElsewhere) {
			c.column = own[0].column
		}
		if c == cells[end] {
			continue
		}
		last = max(last, c.column)
		for _, other := range next[c] {
			if finished[other] < finished[c] && other != cells[start] {
				other.column = max(other.column, c.column+1)
			}
		}
	}
	cells[end].column = last + 1
	return listed
}

// Rows are sorted so many times each way, by which they have mostly settled.
const untanglings = 3

// untangle sorts each column by the mean row of what its cells are linked to.
func untangle(columns [][]*cell) {
	sort := func(column []*cell, side func(*cell) []*cell) {
		means := map[*cell]float64{}
		var free []*cell
		var rows []int
		for row, c := range column {
			for _, other := range side(c) {
				means[c] += float64(other.row) / float64(len(side(c)))
			}
			if side(c) != nil {
				free = append(free, c)
				rows = append(rows, row)
			}
		}
		// A cell with no link on that side keeps its row.
		slices.SortStableFunc(free, func(a, b *cell) int { return cmp.Compare(means[a], means[b]) })
		for i, c := range free {
			c.row = rows[i]
			column[c.row] = c
		}
	}
	for range untanglings {
		for _, column := range slices.Backward(columns) {
			sort(column, func(c *cell) []*cell { return c.after })
		}
		for _, column := range columns {
			sort(column, func(c *cell) []*cell { return c.before })
		}
	}
	for _, column := range columns {
		putBetween(column)
	}
}

// putBetween moves each cell that is linked only within its column to the middle of what it is linked to.
func putBetween(column []*cell) {
	places := map[*cell]float64{}
	for _, c := range column {
		places[c] = float64(c.row)
		if c.before == nil && c.after == nil && c.beside != nil {
			places[c] = 0
			for _, other := range c.beside {
				places[c] += float64(other.row) / float64(len(c.beside))
			}
		}
	}
	slices.SortStableFunc(column, func(a, b *cell) int { return cmp.Compare(places[a], places[b]) })
	for row, c := range column {
		c.row = row
	}
}
