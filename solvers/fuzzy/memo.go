package fuzzy

import (
	"encoding/binary"
	"math"
)

// Memo remembers solutions by their inputs, since the searches for different
// ranges visit the same points. The zero Memo is empty.
type Memo[T any] struct {
	known map[string]T
	key   []byte
}

const maxRemembered = 20_000

// Get returns the solution at x, and calls solve only if it is not known.
func (m *Memo[T]) Get(x []float64, solve func() (T, error)) (T, error) {
	m.key = m.key[:0]
	for _, value := range x {
		m.key = binary.LittleEndian.AppendUint64(m.key, math.Float64bits(value))
	}
	if solution, found := m.known[string(m.key)]; found {
		return solution, nil
	}
	solution, err := solve()
	if m.known == nil || len(m.known) > maxRemembered {
		m.known = map[string]T{}
	}
	if err == nil {
		m.known[string(m.key)] = solution
	}
	return solution, err
}
