package bdd

import "slices"

// Pruner builds functions that lie just below or just above the true ones, by
// leaving out the parts that are least likely to matter.
type Pruner struct {
	*Builder
	// Variables holds the chance of each, and Floor the error that leaving out one node may cause.
	Variables []Chance
	Floor     float64

	chances []float64 // by Ref
	pairs   []pair
	levels  [][]int32
	places  map[[2]Ref]int32
}

// pair is a node of a conjunction that is yet to be made.
type pair struct {
	f, g, result Ref
	low, high    int32
	weight       float64
}

// Chance returns that of a function.
func (p *Pruner) Chance(f Ref) Chance {
	if p.chances == nil {
		p.chances = []float64{1, 0}
	}
	for i := len(p.chances) / 2; i < len(p.nodes); i++ {
		n, c := p.nodes[i], p.chances
		v := p.Variables[n.variable]
		p.chances = append(c, v.True*c[n.high]+v.False*c[n.low], v.True*c[n.high^1]+v.False*c[n.low^1])
	}
	return Chance{p.chances[f], p.chances[f^1]}
}

// Near returns a function that implies f ∧ g, or if above is set one that f ∧ g implies,
// and whether it is f ∧ g itself. It goes level by level, so that each pair of
// nodes is judged by the chance of all the paths that reach it.
func (p *Pruner) Near(f, g Ref, above bool) (result Ref, exact bool) {
	if p.levels == nil {
		p.levels = make([][]int32, len(p.Variables))
	}
	p.pairs = p.pairs[:0]
	p.places = map[[2]Ref]int32{}
	exact = true
	p.reach(f, g, 1)
	var opened []int32
	for variable := min(p.Top(f), p.Top(g)); variable < len(p.levels); variable++ {
		for _, i := range p.levels[variable] {
			x := p.pairs[i]
			a := p.Chance(x.f)
			b := p.Chance(x.g)
			if a.True > b.True {
				x.f, x.g = x.g, x.f
				a, b = b, a
			}
			miss := a.True
			x.result = False
			if above {
				miss = min(a.True, b.False)
				x.result = x.f
			}
			p.tick()
			if x.weight*miss < p.Floor || p.err != nil {
				exact = false
			} else {
				f0, f1 := p.cofactors(x.f, uint32(variable))
				g0, g1 := p.cofactors(x.g, uint32(variable))
				x.low = p.reach(f0, g0, x.weight*p.Variables[variable].False)
				x.high = p.reach(f1, g1, x.weight*p.Variables[variable].True)
				opened = append(opened, i)
			}
			p.pairs[i] = x
		}
		p.levels[variable] = p.levels[variable][:0]
	}
	for _, i := range slices.Backward(opened) {
		x := &p.pairs[i]
		x.result = p.make(uint32(min(p.Top(x.f), p.Top(x.g))), p.pairs[x.low].result, p.pairs[x.high].result)
	}
	return p.pairs[0].result, exact
}

func (p *Pruner) reach(f, g Ref, weight float64) int32 {
	f, g = min(f, g), max(f, g)
	i := int32(len(p.pairs))
	switch {
	case f == True || f == g:
		p.pairs = append(p.pairs, pair{result: g})
	case f == False || f == g.Not():
		p.pairs = append(p.pairs, pair{result: False})
	default:
		if old, known := p.places[[2]Ref{f, g}]; known {
			p.pairs[old].weight += weight
			return old
		}
		variable := min(p.Top(f), p.Top(g))
		p.places[[2]Ref{f, g}] = i
		p.pairs = append(p.pairs, pair{f: f, g: g, weight: weight})
		p.levels[variable] = append(p.levels[variable], i)
	}
	return i
}
