package network

import (
	"math"
	"slices"

	"ramify/internal/lists"
)

// The order of a sweep is tried from so many of the vertices that the source leads to, spread evenly.
const startsTried = 4

// inSweepOrder returns the network with its inner vertices in an order that keeps the frontier narrow.
func (n *Network) inSweepOrder() *Network {
	next := n.successors()
	neighbours := make([][]int, len(n.Vertices))
	var listed []int
	for v, vertex := range n.Vertices {
		if v == Source || v == n.Target {
			continue
		}
		listed = append(listed, v)
		all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(next[v], vertex.From))))
		neighbours[v] = slices.DeleteFunc(all, func(other int) bool { return other == Source || other == n.Target })
	}
	starts := slices.DeleteFunc(slices.Clone(next[Source]), func(v int) bool { return v == n.Target })
	// The vertices that the source leads to may be listed in any order, so they are put in that of a walk among them.
	isStart := lists.Set(starts)
	if around := breadthFirst(neighbours, starts[:1]); len(around) == len(listed) {
		inLine := lists.Filter(around, func(v int) bool { return isStart[v] })
		starts = lists.Filter(breadthFirst(neighbours, inLine[len(inLine)-1:]), func(v int) bool { return isStart[v] })
	}
	orders := [][]int{listed, breadthFirst(neighbours, starts)}
	for i := 0; i < len(starts); i += 1 + len(starts)/startsTried {
		orders = append(orders, narrowestFirst(neighbours, starts[i]))
		orders = append(orders, fromASide(neighbours, starts[i])...)
	}
	best, least := listed, math.Inf(1)
	for _, order := range orders {
		if cost := sweepCost(neighbours, order); len(order) == len(listed) && cost < least {
			best = order
			least = cost
		}
	}
	return n.between(Source, best, n.Target)
}

func breadthFirst(neighbours [][]int, starts []int) (order []int) {
	met := make([]bool, len(neighbours))
	meet := func(vertices []int) {
		for _, v := range vertices {
			if !met[v] {
				met[v] = true
				order = append(order, v)
			}
		}
	}
	meet(starts)
	for i := 0; i < len(order); i++ {
		meet(neighbours[order[i]])
	}
	return order
}

// fromASide returns the orders that begin with a shortest way from a vertex to one that has as few neighbours,
// and spread from there. In a grid that is fed at a corner, such a way is a side.
func fromASide(neighbours [][]int, start int) (orders [][]int) {
	around := breadthFirst(neighbours, []int{start})
	isCorner := func(v int) bool { return len(neighbours[v]) <= len(neighbours[start]) }
	corners := lists.Filter(around[1:], isCorner)
	rank := make([]int, len(neighbours))
	for i, v := range around {
		rank[v] = i
	}
	for _, corner := range corners[:min(len(corners), startsTried)] {
		side := []int{corner}
		for v := corner; v != start; {
			v = slices.MinFunc(neighbours[v], func(a, b int) int { return rank[a] - rank[b] })
			side = append(side, v)
		}
		slices.Reverse(side)
		orders = append(orders, breadthFirst(neighbours, side))
	}
	return orders
}

// narrowestFirst always takes the neighbour of what has been swept that widens the frontier least.
func narrowestFirst(neighbours [][]int, start int) (order []int) {
	swept := make([]bool, len(neighbours))
	met := make([]bool, len(neighbours))
	unswept := make([]int, len(neighbours))
	for v := range neighbours {
		unswept[v] = len(neighbours[v])
	}
	widening := func(v int) int {
		by := min(unswept[v], 1)
		for _, other := range neighbours[v] {
			if swept[other] && unswept[other] == 1 {
				by--
			}
		}
		return by
	}
	met[start] = true
	for candidates := []int{start}; len(candidates) > 0; {
		v := slices.MinFunc(candidates, func(a, b int) int { return widening(a) - widening(b) })
		candidates = slices.DeleteFunc(candidates, func(other int) bool { return other == v })
		order = append(order, v)
		swept[v] = true
		for _, other := range neighbours[v] {
			unswept[other]--
			if !met[other] {
				met[other] = true
				candidates = append(candidates, other)
			}
		}
	}
	return order
}

// The states of a sweep grow by so much with each vertex on the frontier, and shrink so with each link between two
// of those, which are then joined whenever both work. Both were measured on square grids.
const growthByVertex, growthByLink = 3.15, 0.75

// sweepCost guesses the number of states that a sweep in some order has in all.
func sweepCost(neighbours [][]int, order []int) (cost float64) {
	onFrontier := make([]bool, len(neighbours))
	unswept := make([]int, len(neighbours))
	for v := range neighbours {
		unswept[v] = len(neighbours[v])
	}
	width, links := 0, 0
	linksAt := func(v int) int {
		return len(lists.Filter(neighbours[v], func(other int) bool { return onFrontier[other] }))
	}
	for _, v := range order {
		onFrontier[v] = true
		width++
		links += linksAt(v)
		for _, other := range neighbours[v] {
			unswept[other]--
		}
		for _, other := range append([]int{v}, neighbours[v]...) {
			if onFrontier[other] && unswept[other] == 0 {
				onFrontier[other] = false
				width--
				links -= linksAt(other)
			}
		}
		cost += math.Pow(growthByVertex, float64(width)) * math.Pow(growthByLink, float64(min(links, width)))
	}
	return cost
}
