package faulttree

import (
	"context"
	"encoding/binary"
	"slices"

	"ramify/solvers/internal/bdd"
)

// A large diagram depends on the gates alone, so the last few are kept and moving
// a slider builds nothing. Only one is built at a time, which bounds the memory.
var (
	building = make(chan struct{}, 1)
	memories []memory
)

type memory struct {
	key     string
	diagram *bdd.Diagram
	err     error
}

const mostMemories = 4

func remembered(ctx context.Context, key string, build func() (*bdd.Diagram, error)) (*bdd.Diagram, error) {
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case building <- struct{}{}:
		defer func() { <-building }()
	}
	if i := slices.IndexFunc(memories, func(m memory) bool { return m.key == key }); i >= 0 {
		return memories[i].diagram, memories[i].err
	}
	size := 0
	memories = slices.DeleteFunc(memories[:min(len(memories), mostMemories-1)], func(m memory) bool {
		if m.diagram != nil {
			size += m.diagram.Size()
		}
		return size > NodeLimit/2
	})
	d, err := build()
	if ctx.Err() == nil {
		memories = slices.Insert(memories, 0, memory{key, d, err})
	}
	return d, err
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
	}
	return string(key)
}
