package bdd

import (
	"math"
	"testing"
)

func TestTwoEventsThatTurnTogether(t *testing.T) {
	b := NewBuilder(t.Context(), 100)
	d := b.Finish([]Ref{b.Xor(b.Variable(0), b.Variable(1))}, 2, []Meaning{{Event: 0}, {Event: 1}})
	before := []Chance{{True: 0.2, False: 0.8}, {True: 0.5, False: 0.5}}
	// The first is renewed for sure. So the Xor rises if both had failed and the second stays so, or if neither had
	// and the second fails now.
	change := d.Change(before, []Flow{{Fall: 0.2}, {Rise: 0.1, Fall: 0.3}})
	if got, want := change.Rise(0), 0.2*(0.5-0.3)+0.8*0.1; math.Abs(got-want) > 1e-16 || change.Err() != nil {
		t.Errorf("got %v, want %v", got, want)
	}
}
