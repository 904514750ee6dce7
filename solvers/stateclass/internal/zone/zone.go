// Package zone holds sets of instants that are given by bounds on their
// differences (Dill 1989). Bounds are whole ticks, so every comparison is exact.
package zone

import (
	"encoding/binary"
	"slices"
)

// Infinite is the bound that is none. Finite ones stay below half of it.
const Infinite int64 = 1 << 61

// Zone is a set of values of some instants, numbered from 0. It always has an
// interior, and its bounds are as tight as they can be. Methods return a new
// zone, and report false where that would have no interior.
type Zone struct {
	size   int
	bounds []int64
}

// Point returns the zone of one instant.
func Point() Zone { return Zone{1, []int64{0}} }

// Size returns the number of instants.
func (z Zone) Size() int { return z.size }

// Most returns the bound on instant i less instant j.
func (z Zone) Most(i, j int) int64 { return z.bounds[i*z.size+j] }

// Plus adds bounds.
func Plus(a, b int64) int64 {
	if a == Infinite || b == Infinite {
		return Infinite
	}
	return a + b
}

// Limit keeps the part in which instant i less instant j is at most c.
func (z Zone) Limit(i, j int, c int64) (Zone, bool) {
	if c >= z.Most(i, j) {
		return z, true
	}
	if Plus(c, z.Most(j, i)) <= 0 {
		return z, false
	}
	tight := Zone{z.size, slices.Clone(z.bounds)}
	for a := range z.size {
		for b, through := 0, Plus(z.Most(a, i), c); b < z.size; b++ {
			tight.bounds[a*z.size+b] = min(z.Most(a, b), Plus(through, z.Most(j, b)))
		}
	}
	return tight, true
}

// Within keeps the part in which instant i less instant j lies from least to most.
func (z Zone) Within(i, j int, least, most int64) (Zone, bool) {
	z, ok := z.Limit(i, j, most)
	if !ok {
		return z, false
	}
	return z.Limit(j, i, -least)
}

// Extend adds a last instant that lies at least so long after instant i.
func (z Zone) Extend(i int, least int64) Zone {
	n := z.size
	wider := Zone{n + 1, make([]int64, 0, (n+1)*(n+1))}
	for a := range n {
		wider.bounds = append(append(wider.bounds, z.bounds[a*n:][:n]...), Plus(z.Most(a, i), -least))
	}
	for range n {
		wider.bounds = append(wider.bounds, Infinite)
	}
	wider.bounds = append(wider.bounds, 0)
	return wider
}

// Drop forgets an instant. Those after it move down.
func (z Zone) Drop(i int) Zone {
	rest := Zone{z.size - 1, make([]int64, 0, (z.size-1)*(z.size-1))}
	for a := range z.size {
		if row := z.bounds[a*z.size:][:z.size]; a != i {
			rest.bounds = append(append(rest.bounds, row[:i]...), row[i+1:]...)
		}
	}
	return rest
}

// Shift puts an instant off by so many ticks.
func (z Zone) Shift(i int, ticks int64) Zone {
	if ticks == 0 {
		return z
	}
	moved := Zone{z.size, slices.Clone(z.bounds)}
	for j := range z.size {
		if j != i {
			moved.bounds[i*z.size+j], moved.bounds[j*z.size+i] = Plus(z.Most(i, j), ticks), Plus(z.Most(j, i), -ticks)
		}
	}
	return moved
}

// Face returns the other instants where the last lies exactly c after instant i,
// which must be as late as it can.
func (z Zone) Face(i int, c int64) (Zone, bool) {
	last := z.size - 1
	face := z.Drop(last)
	ok := z.Most(last, i) == c
	for j := 0; j < last && ok; j++ {
		if j != i {
			face, ok = face.Limit(i, j, Plus(z.Most(last, j), -c))
			if ok {
				face, ok = face.Limit(j, i, Plus(z.Most(j, last), c))
			}
		}
	}
	return face, ok
}

// Loosen lets the first instant be any amount earlier.
func (z Zone) Loosen() Zone {
	loose := Zone{z.size, slices.Clone(z.bounds)}
	for i := 1; i < z.size; i++ {
		loose.bounds[i*z.size] = Infinite
	}
	return loose
}

// Holds reports whether z contains another zone of the same size.
func (z Zone) Holds(other Zone) bool {
	for i, bound := range z.bounds {
		if other.bounds[i] > bound {
			return false
		}
	}
	return true
}

// Key returns a text that only equal zones share.
func (z Zone) Key() string {
	key := make([]byte, 0, 8*len(z.bounds))
	for i, bound := range z.bounds {
		if i%(z.size+1) != 0 {
			key = binary.LittleEndian.AppendUint64(key, uint64(bound))
		}
	}
	return string(key)
}

// Cell is a part of what Drop returns, in which the dropped instant is bounded
// below by one other instant and above by one. They are numbered as before the
// drop, and -1 where there is no bound.
type Cell struct {
	Zone
	Below, Above int
}

// Cells splits what Drop returns by the bounds that instant k had.
func (z Zone) Cells(k int) (cells []Cell) {
	for _, below := range z.tightest(k, z.Drop(k), false) {
		for _, above := range z.tightest(k, below.Zone, true) {
			cells = append(cells, Cell{above.Zone, below.Below, above.Above})
		}
	}
	return cells
}

func (z Zone) tightest(k int, within Zone, above bool) (cells []Cell) {
	bound := func(j int) int64 {
		if j == k {
			return Infinite
		}
		if above {
			return z.Most(k, j)
		}
		return z.Most(j, k)
	}
	renumbered := func(j int) int { return j - min(max(j-k, 0), 1) }
	bounded := false
	for i := range z.size {
		part := within
		ok := bound(i) != Infinite
		bounded = bounded || ok
		for j := 0; j < z.size && ok; j++ {
			if j == i || bound(j) == Infinite {
				continue
			}
			if above {
				part, ok = part.Limit(renumbered(i), renumbered(j), bound(j)-bound(i))
			} else {
				part, ok = part.Limit(renumbered(j), renumbered(i), bound(j)-bound(i))
			}
		}
		if ok {
			cells = append(cells, Cell{part, i, i})
		}
	}
	if !bounded {
		return []Cell{{within, -1, -1}}
	}
	return cells
}
