package bdd

import (
	"cmp"
	"container/heap"
	"slices"
)

// trail is the events chosen on the way to a node.
type trail struct {
	event  int
	before *trail
}

// branch stands for all the sets that begin with a trail and go on from a node.
type branch struct {
	best, chance float64
	at           Ref
	room         int
	trail        *trail
}

type branches []branch

func (q branches) Len() int           { return len(q) }
func (q branches) Less(i, j int) bool { return q[i].best > q[j].best }
func (q branches) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *branches) Push(b any)        { *q = append(*q, b.(branch)) }
func (q *branches) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// A limit on the size of sets needs a table of at most so many numbers.
const maxRemainders = 1 << 27

// Likeliest returns up to n sets, the most probable first, that have at most size
// events if that is positive, and a probability of at least floor. It lists no others.
func (f *Family) Likeliest(events []Chance, n, size int, floor float64) (sets [][]int, err error) {
	if size*len(f.nodes) > maxRemainders {
		return nil, ErrTooLarge
	}
	// best[room][node] is the probability of the node's likeliest set that fits, or −1.
	best := make([][]float64, size+1)
	spend := min(size, 1)
	look := func(at Ref, room int, chance float64) float64 {
		if at == False || room < 0 || best[room][at>>1] < 0 {
			return -1
		}
		return chance * best[room][at>>1]
	}
	for room := range best {
		best[room] = make([]float64, len(f.nodes))
		best[room][0] = 1
		for i := 1; i < len(f.nodes); i++ {
			node := f.nodes[i]
			best[room][i] = max(look(node.low, room, 1),
				look(node.high, room-spend, events[f.eventOf[node.variable]].True))
		}
	}
	floor *= 1 - 1e-14 // A set at the floor but for rounding is kept.
	queue := branches{{best: look(f.root, size, 1), chance: 1, at: f.root, room: size}}
	for len(queue) > 0 && len(sets) < n && queue[0].best >= floor {
		b := heap.Pop(&queue).(branch)
		for b.at != True {
			node := f.nodes[b.at>>1]
			event := f.eventOf[node.variable]
			chance := b.chance * events[event].True
			other := branch{
				best:   look(node.high, b.room-spend, chance),
				chance: chance,
				at:     node.high,
				room:   b.room - spend,
				trail:  &trail{event, b.trail},
			}
			b.best = look(node.low, b.room, b.chance)
			b.at = node.low
			if other.best > b.best {
				b, other = other, b
			}
			if other.best >= floor {
				heap.Push(&queue, other)
			}
		}
		set := []int{}
		for t := b.trail; t != nil; t = t.before {
			set = append(set, t.event)
		}
		slices.Sort(set)
		sets = append(sets, set)
		if wanted := n - len(sets); len(queue) > 4*wanted+1000 {
			slices.SortStableFunc(queue, func(a, b branch) int { return cmp.Compare(b.best, a.best) })
			queue = queue[:wanted]
		}
	}
	return sets, nil
}
