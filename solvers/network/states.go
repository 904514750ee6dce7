package network

import "slices"

// Two levels of so many states, each of up to maxSlots, take about half a gigabyte.
const maxStatesInLevel = 1 << 21

// states numbers the distinct states of one level. They lie end to end in one array, and are found by open
// addressing, which is several times as fast as a map with strings for keys.
type states struct {
	// size is the length of each, and number how many there are.
	size, number int
	sets         []set
	// places is the table. Its length is a power of two.
	places []place
}

// place holds a state's hash, which spares most comparisons, and one more than its number. An empty one holds 0.
type place struct {
	hash   uint32
	number int32
}

func newStates(size int) *states { return &states{size: size, places: make([]place, 1<<8)} }

func (s *states) count() int     { return s.number }
func (s *states) at(i int) state { return s.sets[i*s.size:][:s.size] }

func (s *states) clear() {
	s.sets = s.sets[:0]
	s.number = 0
	clear(s.places)
}

func hashOf(x state) uint32 {
	const golden = 0x9E3779B97F4A7C15 // 2⁶⁴ over the golden ratio, as in Knuth's multiplicative hashing.
	var hash uint64
	for _, word := range x {
		hash = (hash ^ hash>>29 ^ uint64(word)) * golden
	}
	return uint32(hash >> 32)
}

// place returns the number of a state, which it adds if it is new.
func (s *states) place(x state) Outcome {
	hash := hashOf(x)
	mask := uint32(len(s.places) - 1)
	at := hash & mask
	for ; s.places[at].number != 0; at = (at + 1) & mask {
		if p := s.places[at]; p.hash == hash && slices.Equal(s.at(int(p.number-1)), x) {
			return Outcome(p.number - 1)
		}
	}
	s.sets = append(s.sets, x...)
	s.number++
	s.places[at] = place{hash, int32(s.number)}
	if 2*s.number > len(s.places) {
		s.grow()
	}
	return Outcome(s.number - 1)
}

func (s *states) grow() {
	old := s.places
	s.places = make([]place, 2*len(old))
	mask := uint32(len(s.places) - 1)
	for _, p := range old {
		if p.number == 0 {
			continue
		}
		at := p.hash & mask
		for s.places[at].number != 0 {
			at = (at + 1) & mask
		}
		s.places[at] = p
	}
}
