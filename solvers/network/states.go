package network

import "slices"

// Two levels of so many states, each of up to maxSlots, take about half a gigabyte.
const maxStatesInLevel = 1 << 21

// states numbers the distinct states of one level. They lie end to end in one array, and are found by open
// addressing, which is several times as fast as a map with strings for keys.
type states struct {
	size int
	sets []set
	// places holds one more than the number of a state, or 0. Its length is a power of two.
	places []int32
}

func newStates(size int) *states { return &states{size: size, places: make([]int32, 1<<8)} }

func (s *states) count() int     { return len(s.sets) / s.size }
func (s *states) at(i int) state { return s.sets[i*s.size:][:s.size] }

func (s *states) clear() {
	s.sets = s.sets[:0]
	clear(s.places)
}

// find returns the place that holds a state, or else the empty one where it belongs.
func (s *states) find(x state) *int32 {
	const golden = 0x9E3779B97F4A7C15 // 2⁶⁴ over the golden ratio, as in Knuth's multiplicative hashing.
	var hash uint64
	for _, word := range x {
		hash = (hash ^ uint64(word)) * golden
	}
	for at := hash >> 32; ; at++ {
		place := &s.places[at&uint64(len(s.places)-1)]
		if *place == 0 || slices.Equal(s.at(int(*place-1)), x) {
			return place
		}
	}
}

// place returns the number of a state, which it adds if it is new.
func (s *states) place(x state) Outcome {
	place := s.find(x)
	if *place != 0 {
		return Outcome(*place - 1)
	}
	s.sets = append(s.sets, x...)
	count := s.count()
	*place = int32(count)
	if 2*count > len(s.places) {
		s.places = make([]int32, 2*len(s.places))
		for i := range count {
			*s.find(s.at(i)) = int32(i + 1)
		}
	}
	return Outcome(count - 1)
}
