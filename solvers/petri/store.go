package petri

import (
	"math/bits"
	"slices"
)

// store numbers markings. Each is packed with as many bits to a place as its
// greatest count has needed so far.
type store struct {
	fields []field
	stride int // words to a marking
	words  []uint64
	count  int
	// table is open addressing: a marking's number plus 1, under the high half of its hash.
	table []uint64
	key   []uint64
}

type field struct {
	word  int
	shift uint8
	mask  uint64
}

func newStore(first []float64) *store {
	s := &store{fields: make([]field, len(first)), table: make([]uint64, 1024)}
	s.layOutFields(first)
	return s
}

// layOutFields widens the fields to hold tokens.
func (s *store) layOutFields(tokens []float64) {
	word, used := 0, 0
	for i, count := range tokens {
		width := bits.Len64(s.fields[i].mask | uint64(count) | 1)
		if used+width > 64 {
			word++
			used = 0
		}
		s.fields[i] = field{word, uint8(used), 1<<width - 1}
		used += width
	}
	s.stride = word + 1
	s.key = make([]uint64, word+1)
}

func (s *store) pack(tokens []float64) (fits bool) {
	clear(s.key)
	var over uint64
	for i, f := range s.fields {
		count := uint64(int64(tokens[i]))
		over |= count &^ f.mask
		s.key[f.word] |= count << (f.shift & 63)
	}
	return over == 0
}

func (s *store) load(number int, tokens []float64) {
	words := s.words[number*s.stride:]
	for i, f := range s.fields {
		tokens[i] = float64(int64(words[f.word] >> (f.shift & 63) & f.mask))
	}
}

// hash mixes by folded multiplication, with the constants of wyhash.
func hash(key []uint64) (h uint64) {
	for _, word := range key {
		high, low := bits.Mul64(h^word^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
		h = high ^ low
	}
	return h * 0x9e3779b97f4a7c15
}

// add returns the number of a marking, and whether it is new.
func (s *store) add(tokens []float64) (number int, fresh bool) {
	if !s.pack(tokens) {
		s.widen(tokens)
		s.pack(tokens)
	}
	h := hash(s.key) >> 32
	mask := uint64(len(s.table) - 1)
	slot := h & mask
	for ; s.table[slot] != 0; slot = (slot + 1) & mask {
		number := int(uint32(s.table[slot])) - 1
		if s.table[slot]>>32 == h && slices.Equal(s.words[number*s.stride:][:s.stride], s.key) {
			return number, false
		}
	}
	s.words = append(s.words, s.key...)
	s.count++
	s.table[slot] = h<<32 | uint64(s.count)
	if 10*s.count > 7*len(s.table) { // Linear probing slows down once the table is 70% full.
		s.index(2 * len(s.table))
	}
	return s.count - 1, true
}

func (s *store) index(size int) {
	s.table = make([]uint64, size)
	for number := range s.count {
		h := hash(s.words[number*s.stride:][:s.stride]) >> 32
		slot := h & uint64(size-1)
		for s.table[slot] != 0 {
			slot = (slot + 1) & uint64(size-1)
		}
		s.table[slot] = h<<32 | uint64(number+1)
	}
}

func (s *store) widen(tokens []float64) {
	old := *s
	room := make([]float64, len(tokens))
	old.fields = slices.Clone(s.fields)
	s.layOutFields(tokens)
	s.words = make([]uint64, 0, (s.count+s.count/4+1)*s.stride)
	for number := range s.count {
		old.load(number, room)
		s.pack(room)
		s.words = append(s.words, s.key...)
	}
	s.index(len(s.table))
}
