package faulttree

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"ramify/solvers/internal/bdd"
)

// Cache keeps the last few large decision diagrams. They depend on the gates alone, so with it a change
// to a parameter builds nothing. It lets only one be built at a time, which bounds the memory.
type Cache struct {
	// building is held while entries is read or a diagram is built. Unlike a mutex, the wait for it can be cancelled.
	building chan struct{}
	// entries has the newest first.
	entries []cacheEntry
}

type cacheEntry struct {
	key     string
	diagram *bdd.Diagram
	err     error
}

// A window asks for so many diagrams of one tree: for its values, its selected node, and two analyses.
const maxCacheEntries = 4

// NewCache returns an empty one.
func NewCache() *Cache { return &Cache{building: make(chan struct{}, 1)} }

type cacheKey struct{}

// WithCache returns a context in which solvers use a cache. A context that has one keeps it.
func WithCache(ctx context.Context, cache *Cache) context.Context {
	if ctx.Value(cacheKey{}) != nil {
		return ctx
	}
	return context.WithValue(ctx, cacheKey{}, cache)
}

// cached returns the diagram with a key from the context's cache, or else builds it.
func cached(ctx context.Context, key string, build func() (*bdd.Diagram, error)) (*bdd.Diagram, error) {
	c, found := ctx.Value(cacheKey{}).(*Cache)
	if !found {
		return build()
	}
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case c.building <- struct{}{}:
		defer func() { <-c.building }()
	}
	for _, entry := range c.entries {
		if entry.key == key {
			return entry.diagram, entry.err
		}
	}
	c.makeRoom()
	diagram, err := build()
	if ctx.Err() == nil {
		c.entries = slices.Insert(c.entries, 0, cacheEntry{key: key, diagram: diagram, err: err})
	}
	return diagram, err
}

// makeRoom drops the oldest entries, until one more fits and the rest take half of the limit on nodes.
func (c *Cache) makeRoom() {
	nodes := 0
	kept := 0
	for _, entry := range c.entries[:min(len(c.entries), maxCacheEntries-1)] {
		if entry.diagram != nil {
			nodes += entry.diagram.Size()
		}
		if nodes > NodeLimit/2 {
			break
		}
		kept++
	}
	c.entries = slices.Delete(c.entries, kept, len(c.entries))
}

// key spells all that the diagram depends on.
func (g *graph) key(limit int) string {
	var key []byte
	add := func(literals []literal, numbers ...int) {
		for _, n := range append(numbers, len(literals)) {
			key = binary.AppendUvarint(key, uint64(n))
		}
		for _, l := range literals {
			key = binary.AppendUvarint(key, uint64(l))
		}
	}
	add(g.of, limit, g.events)
	for _, v := range g.vertices[g.events+1:] {
		add(v.inputs, int(v.logic), v.k)
		if v.mesh != nil {
			key = fmt.Append(key, *v.mesh.network)
		}
	}
	return string(key)
}
