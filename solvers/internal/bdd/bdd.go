// Package bdd holds reduced ordered binary decision diagrams (Bryant, 1986) with complement edges
// (Brace, Rudell and Bryant, 1990). Nodes live in flat arrays of integers, so the garbage collector
// has nothing to trace however many there are.
package bdd

import (
	"context"
	"errors"
	"math"
	"runtime/debug"
	"sync/atomic"
)

// Ref is a Boolean function: twice a node's index, plus one if complemented.
type Ref uint32

// The constant functions.
const (
	True  Ref = 0
	False Ref = 1
)

// Not returns the complement of f.
func (f Ref) Not() Ref { return f ^ 1 }

// ErrTooLarge reports that a diagram outgrew its node limit.
var ErrTooLarge = errors.New("the decision diagram outgrew its node limit")

// A node's high edge is never complemented, which keeps functions unique.
type node struct {
	variable  uint32
	low, high Ref
	next      uint32 // in its bucket; 0 ends the chain
}

type memo struct{ f, g, result Ref }

// Builder makes functions of variables ordered by their numbers. After an error
// its results mean nothing; check Err when done.
type Builder struct {
	ctx   context.Context
	limit int
	// steps counts the work done, which stops at budget.
	steps   int
	budget  atomic.Int64
	nodes   []node
	buckets []uint32
	cache   []memo // lossy, for And
	err     error
}

// NewBuilder returns a builder that gives up at limit nodes.
func NewBuilder(ctx context.Context, limit int) *Builder {
	const initial = 1 << 10
	b := &Builder{
		ctx: ctx, limit: limit,
		nodes:   append(make([]node, 0, initial), node{variable: math.MaxUint32}),
		buckets: make([]uint32, initial),
		cache:   make([]memo, initial),
	}
	b.Resume(math.MaxInt)
	return b
}

// Resume sets a new budget of steps, and lets work that outgrew the old one be asked for again.
func (b *Builder) Resume(budget int) {
	b.budget.Store(int64(budget))
	b.err = b.ctx.Err()
}

// Halt ends the budget. It alone may be called while the builder is at work.
func (b *Builder) Halt() { b.budget.Store(0) }

// Steps returns the work done, which the time taken follows.
func (b *Builder) Steps() int { return b.steps }

// Err returns ErrTooLarge or the context's error if building was abandoned.
func (b *Builder) Err() error { return b.err }

// Size returns the number of nodes made.
func (b *Builder) Size() int { return len(b.nodes) }

// Variable returns the function that is true when variable v is.
func (b *Builder) Variable(v int) Ref { return b.make(uint32(v), False, True) }

// Top returns the first variable that f depends on; constants come last.
func (b *Builder) Top(f Ref) int { return int(min(b.nodes[f>>1].variable, math.MaxInt32)) }

func hash(a, b, c uint32) uint32 {
	return uint32((uint64(a)*0x9E3779B97F4A7C15 + uint64(b)*0xC2B2AE3D27D4EB4F + uint64(c)*0x165667B19E3779F9) >> 32)
}

func (b *Builder) make(variable uint32, low, high Ref) Ref {
	if low == high {
		return low
	}
	flip := high & 1
	return b.unique(variable, low^flip, high^flip) | flip
}

// unique returns the one node with these parts.
func (b *Builder) unique(variable uint32, low, high Ref) Ref {
	index := uint32(len(b.nodes))
	bucket := &b.buckets[hash(variable, uint32(low), uint32(high))&uint32(len(b.buckets)-1)]
	// The newest node has no parent yet, which spares the search.
	if uint32(max(low, high)>>1) != index-1 || index == 1 {
		for i := *bucket; i != 0; i = b.nodes[i].next {
			if n := &b.nodes[i]; n.variable == variable && n.low == low && n.high == high {
				return Ref(i << 1)
			}
		}
	}
	if b.err == nil && int(index) >= b.limit {
		b.err = ErrTooLarge
	}
	if b.err != nil {
		return False
	}
	if len(b.nodes) == cap(b.nodes) {
		b.grow(0)
		bucket = &b.buckets[hash(variable, uint32(low), uint32(high))&uint32(len(b.buckets)-1)]
	}
	b.nodes = append(b.nodes, node{variable: variable, low: low, high: high, next: *bucket})
	*bucket = index
	return Ref(index << 1)
}

// Reserve makes room for so many nodes at once.
func (b *Builder) Reserve(nodes int) {
	if nodes > cap(b.nodes) {
		b.grow(nodes)
	}
}

func (b *Builder) grow(least int) {
	size := 2 * len(b.buckets)
	if size < 1<<20 {
		size *= 2
	}
	for size < least {
		size *= 2
	}
	b.nodes = append(large[node](size)[:0], b.nodes...)
	b.buckets = large[uint32](size)
	if size >= 1<<22 {
		debug.FreeOSMemory() // The arrays outgrown would otherwise double the peak.
	}
	for i := 1; i < len(b.nodes); i++ {
		n := &b.nodes[i]
		bucket := &b.buckets[hash(n.variable, uint32(n.low), uint32(n.high))&uint32(size-1)]
		n.next, *bucket = *bucket, uint32(i)
	}
}

const (
	// The cache of results grows with the work up to so many entries, which take 48 MB.
	maxMemos = 1 << 22
	// The budget is looked at after so many steps, and the context, which is slower to ask, after so many.
	stepsPerReview      = 1 << 8
	stepsPerCancelCheck = 1 << 14
)

func (b *Builder) memoFor(f, g Ref) *memo {
	return &b.cache[hash(uint32(f), uint32(g), 0)&uint32(len(b.cache)-1)]
}

func (b *Builder) tick() {
	b.steps++
	if b.steps%stepsPerReview == 0 {
		b.review()
	}
}

// review looks whether the work is still wanted, and keeps the cache in proportion to it.
func (b *Builder) review() {
	if b.err == nil && int64(b.steps) > b.budget.Load() {
		b.err = ErrTooLarge
	} else if b.err == nil && b.steps%stepsPerCancelCheck == 0 {
		b.err = b.ctx.Err()
	}
	if old := b.cache; b.steps > 4*len(old) && len(old) < maxMemos {
		b.cache = large[memo](4 * len(old))
		for _, m := range old {
			*b.memoFor(m.f, m.g) = m
		}
	}
}

// And returns f ∧ g.
func (b *Builder) And(f, g Ref) Ref {
	if f > g {
		f, g = g, f
	}
	switch {
	case f == True || f == g:
		return g
	case f == False || f == g.Not() || b.err != nil:
		return False
	}
	variable := min(b.nodes[f>>1].variable, b.nodes[g>>1].variable)
	if m := b.memoFor(f, g); m.f == f && m.g == g {
		return m.result
	}
	b.tick()
	f0, f1 := b.cofactors(f, variable)
	g0, g1 := b.cofactors(g, variable)
	result := b.And(f0, g0)
	switch high := b.And(f1, g1); {
	case result == f0 && high == f1 && f0 != f1:
		result = f
	case result == g0 && high == g1 && g0 != g1:
		result = g
	default:
		result = b.make(variable, result, high)
	}
	if b.err == nil {
		*b.memoFor(f, g) = memo{f, g, result}
	}
	return result
}

func (b *Builder) cofactors(f Ref, variable uint32) (low, high Ref) {
	if n := &b.nodes[f>>1]; n.variable == variable {
		return n.low ^ f&1, n.high ^ f&1
	}
	return f, f
}

// Or returns f ∨ g.
func (b *Builder) Or(f, g Ref) Ref { return b.And(f.Not(), g.Not()).Not() }

// Xor returns f ⊕ g.
func (b *Builder) Xor(f, g Ref) Ref { return b.Or(b.And(f, g.Not()), b.And(f.Not(), g)) }

// Choose returns (f ∧ yes) ∨ (¬f ∧ no). That is one node if f is a variable above both.
func (b *Builder) Choose(f, yes, no Ref) Ref {
	n := b.nodes[f>>1]
	isVariable := f > False && n.low == False && n.high == True
	if !isVariable || n.variable >= min(b.nodes[yes>>1].variable, b.nodes[no>>1].variable) {
		return b.Or(b.And(f, yes), b.And(f.Not(), no))
	}
	if f&1 == 1 {
		yes, no = no, yes
	}
	return b.make(n.variable, no, yes)
}
