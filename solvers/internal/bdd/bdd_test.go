package bdd

import (
	"errors"
	"testing"
)

func TestEqualFunctionsAreOneNode(t *testing.T) {
	b := NewBuilder(t.Context(), 1000)
	x := b.Variable(0)
	y := b.Variable(1)
	z := b.Variable(2)
	if b.And(x, b.Or(y, z)) != b.Or(b.And(z, x), b.And(x, y)) {
		t.Error("and does not distribute over or")
	}
	if b.Xor(x, y) != b.Or(b.And(x, y.Not()), b.And(x.Not(), y)) || b.Or(x, x.Not()) != True {
		t.Error("complements are not canonical")
	}
}

// pairs has 2ⁿ nodes, as each variable is far from its partner.
func pairs(b *Builder, n int) Ref {
	f := False
	for i := range n {
		f = b.Or(f, b.And(b.Variable(i), b.Variable(n+i)))
	}
	return f
}

func TestTheNodeLimitIsAnError(t *testing.T) {
	b := NewBuilder(t.Context(), 10_000)
	pairs(b, 40)
	if !errors.Is(b.Err(), ErrTooLarge) {
		t.Errorf("got %v", b.Err())
	}
}

func BenchmarkTwoMillionNodes(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		builder := NewBuilder(b.Context(), 1<<26)
		pairs(builder, 20)
		if builder.Err() != nil {
			b.Fatal(builder.Err())
		}
	}
}
