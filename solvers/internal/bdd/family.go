package bdd

import (
	"context"
	"slices"
)

// Family is a set of sets of events, none within another, as a zero-suppressed
// diagram (Minato 1993). In it False has no set, and True only the empty one.
type Family struct {
	nodes []node
	root  Ref
	// eventOf gives the event of each variable.
	eventOf []int
}

func (b *Builder) sets(variable uint32, without, with Ref) Ref {
	if with == False {
		return without
	}
	return b.unique(variable, without, with)
}

// unabsorbed returns the sets of f that hold no set of g.
func (b *Builder) unabsorbed(f, g Ref) Ref {
	for f > False && g > False && b.nodes[g>>1].variable < b.nodes[f>>1].variable {
		g = b.nodes[g>>1].low
	}
	switch {
	case g == True || f == g || b.err != nil:
		return False
	case f <= False || g == False:
		return f
	}
	if m := b.memoFor(f, g); m.f == f && m.g == g {
		return m.result
	}
	b.tick()
	n, other := b.nodes[f>>1], g
	if m := b.nodes[g>>1]; m.variable == n.variable {
		n.high = b.unabsorbed(n.high, m.high)
		other = m.low
	}
	result := b.sets(n.variable, b.unabsorbed(n.low, other), b.unabsorbed(n.high, other))
	*b.memoFor(f, g) = memo{f, g, result}
	return result
}

// product joins each set of f to each of g, whose variables all come later.
func (b *Builder) product(f, g Ref) Ref {
	switch {
	case f == True:
		return g
	case f == False || b.err != nil:
		return False
	case g == True:
		return f
	}
	if m := b.memoFor(f, g); m.f == f && m.g == g {
		return m.result
	}
	b.tick()
	n := b.nodes[f>>1]
	result := b.sets(n.variable, b.product(n.low, g), b.product(n.high, g))
	*b.memoFor(f, g) = memo{f, g, result}
	return result
}

// graft returns without, and the product of a module's sets and with.
func (b *Builder) graft(module, without, with Ref) Ref {
	if module <= False {
		return without
	}
	n := b.nodes[module>>1]
	return b.sets(n.variable, b.graft(n.low, without, with), b.product(n.high, with))
}

// Dual returns the diagram in which the first root and every event stand for their complements. The minimal
// sets of that are the path sets of this.
func (d *Diagram) Dual() *Diagram {
	dual := &Diagram{steps: slices.Clone(d.steps), events: d.events, meanings: d.meanings}
	dual.Roots = []Ref{d.Roots[0].Not()}
	for i := d.events + 1; i < len(d.steps); i++ {
		if s := &dual.steps[i]; d.meaning(s.variable).Event >= 0 {
			s.low, s.high = s.high, s.low
		}
	}
	return dual
}

// Minimal returns the least sets of events that make the first root true while all
// others are false (Rauzy 1993). The events in fixed have that value, and are in no set.
func (d *Diagram) Minimal(ctx context.Context, fixed map[int]bool, limit int) (*Family, error) {
	modular := NewBuilder(ctx, limit)
	flat := NewBuilder(ctx, limit)
	modular.Resume(8 * limit)
	// known holds one more than each result, and modules the sets that turn each module from its resting value.
	known := make([]Ref, 2*len(d.steps))
	modules := make([]Ref, len(d.meanings))
	var minimal func(f Ref) Ref
	minimal = func(f Ref) Ref {
		if f <= False {
			return f
		}
		if known[f] != 0 {
			return known[f] - 1
		}
		s := d.steps[f>>1]
		resting := s.low ^ f&1
		turned := s.high ^ f&1
		meaning := d.meaning(s.variable)
		value, stuck := fixed[meaning.Event]
		if meaning.Event < 0 {
			modules[s.variable] = minimal(meaning.Module)
			if modules[s.variable] == True {
				value = true
				modules[s.variable] = minimal(meaning.Module.Not())
			}
			stuck = modules[s.variable] == False
		}
		if value {
			resting, turned = turned, resting
		}
		result := minimal(resting)
		if !stuck {
			result = modular.sets(s.variable, result, modular.unabsorbed(minimal(turned), result))
		}
		known[f] = result + 1
		return result
	}
	root := minimal(d.Roots[0])
	if modular.Err() != nil {
		return nil, modular.Err()
	}
	known = make([]Ref, 2*modular.Size())
	var expand func(f Ref) Ref
	expand = func(f Ref) Ref {
		if f <= False {
			return f
		}
		if n := modular.nodes[f>>1]; known[f] == 0 && d.meaning(n.variable).Event >= 0 {
			known[f] = 1 + flat.sets(n.variable, expand(n.low), expand(n.high))
		} else if known[f] == 0 {
			known[f] = 1 + flat.graft(expand(modules[n.variable]), expand(n.low), expand(n.high))
		}
		return known[f] - 1
	}
	family := &Family{root: expand(root)}
	for variable := range d.meanings {
		family.eventOf = append(family.eventOf, d.meaning(uint32(variable)).Event)
	}
	family.nodes = flat.nodes
	return family, flat.Err()
}

// Orders counts the sets of each size. A count is exact up to 2⁵³.
func (f *Family) Orders(ctx context.Context) (counts []float64, err error) {
	now := make([]float64, 2*len(f.nodes))
	before := make([]float64, 2*len(f.nodes))
	for more := true; more && err == nil; now, before, err = before, now, ctx.Err() {
		now[True] = 0
		more = counts == nil
		if more {
			now[True] = 1
		}
		for i := 1; i < len(f.nodes); i++ {
			now[2*i] = now[f.nodes[i].low] + before[f.nodes[i].high]
			more = more || now[2*i] > 0
		}
		counts = append(counts, now[f.root])
	}
	return counts, err
}

// Singles lists the events that are a set alone.
func (f *Family) Singles() (events []int) {
	for at := f.root; at > False; at = f.nodes[at>>1].low {
		if n := f.nodes[at>>1]; n.high == True {
			events = append(events, f.eventOf[n.variable])
		}
	}
	return events
}

// Unions visits, for as many of the events as the budget of steps allows, the function that is true
// when any set that holds the event is. They come several at a time, as the roots of a diagram.
func (f *Family) Unions(
	ctx context.Context, events []int, all, budget, limit int, visit func(events []int, d *Diagram) error,
) error {
	variables := map[int]uint32{}
	meanings := make([]Meaning, len(f.eventOf))
	for variable, event := range f.eventOf {
		variables[event] = uint32(variable)
		meanings[variable].Event = event
	}
	for len(events) > 0 {
		b := NewBuilder(ctx, limit)
		b.Resume(budget)
		whole := make([]Ref, 2*len(f.nodes))
		part := make([]Ref, 2*len(f.nodes))
		// union is that of the sets that hold a variable, or of all if it is negative.
		var union func(at Ref, variable int, known []Ref) Ref
		union = func(at Ref, variable int, known []Ref) Ref {
			n := &f.nodes[at>>1]
			switch {
			case at <= False && variable < 0:
				return at
			case at <= False || variable >= 0 && int(n.variable) > variable || b.err != nil:
				return False
			case known[at] != 0:
			case int(n.variable) == variable:
				known[at] = 1 + b.make(n.variable, False, union(n.high, -1, whole))
			default:
				b.tick()
				low := union(n.low, variable, known)
				known[at] = 1 + b.make(n.variable, low, b.Or(low, union(n.high, variable, known)))
			}
			return known[at] - 1
		}
		var roots []Ref
		for _, event := range events {
			clear(part)
			if root := union(f.root, int(variables[event]), part); b.err == nil {
				roots = append(roots, root)
			}
			if b.err != nil || b.Size() > limit/2 {
				break
			}
		}
		if roots == nil {
			break
		}
		if err := visit(events[:len(roots)], b.Finish(roots, all, meanings)); err != nil {
			return err
		}
		events = events[len(roots):]
		budget -= b.Steps()
	}
	return ctx.Err()
}
