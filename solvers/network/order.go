package network

import (
	"math"
	"slices"
)

// The order of a sweep is tried from so many of the vertices that the source leads to, spread evenly.
const startsTried = 4

// inSweepOrder returns the network with its inner vertices in an order that keeps the frontier narrow.
// The states of a sweep grow about threefold with each vertex on the frontier, which is what an order is judged by.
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
	orders := [][]int{listed, breadthFirst(neighbours, starts)}
	for i := 0; i < len(starts); i += 1 + len(starts)/startsTried {
		orders = append(orders, narrowestFirst(neighbours, starts[i]))
	}
	best, least := listed, math.Inf(1)
	for _, order := range orders {
		if cost := sweepCost(neighbours, order, starts); len(order) == len(listed) && cost < least {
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

// sweepCost guesses the number of states that a sweep in some order has in all.
func sweepCost(neighbours [][]int, order, starts []int) (cost float64) {
	const growth = 3
	swept := make([]bool, len(neighbours))
	unswept := make([]int, len(neighbours))
	for v := range neighbours {
		unswept[v] = len(neighbours[v])
	}
	width := 0
	startsLeft := len(starts)
	for _, v := range order {
		swept[v] = true
		width += min(unswept[v], 1)
		for _, other := range neighbours[v] {
			unswept[other]--
			if swept[other] && unswept[other] == 0 {
				width--
			}
		}
		if slices.Contains(starts, v) {
			startsLeft--
		}
		// While the source still leads to vertices ahead, a state in which nothing is reached lives on.
		cost += math.Pow(growth, float64(width)) * float64(1+min(startsLeft, 1))
	}
	return cost
}
