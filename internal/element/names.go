package element

import (
	"strconv"
	"strings"
)

// FreshName returns stem, or stem with the least number that makes it differ
// from every taken name. A stem that ends in a number counts on from it.
func FreshName(stem string, taken []string) string { return NewNamer(taken).Fresh(stem) }

// Namer hands out names that are not taken.
type Namer struct {
	taken map[string]bool
	next  map[string]int
}

// NewNamer returns a Namer that avoids the given names.
func NewNamer(taken []string) Namer {
	n := Namer{make(map[string]bool, len(taken)), map[string]int{}}
	for _, name := range taken {
		n.taken[name] = true
	}
	return n
}

// Fresh is FreshName, and takes the name that it returns.
func (n Namer) Fresh(stem string) string {
	name := stem
	base := strings.TrimRight(stem, "0123456789")
	for n.taken[name] {
		n.next[base] = max(n.next[base], 1) + 1
		name = base + strconv.Itoa(n.next[base])
	}
	n.taken[name] = true
	return name
}
