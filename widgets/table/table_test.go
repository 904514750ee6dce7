package table

import (
	"math"
	"testing"

	"github.com/goccy/go-json"
)

func TestTextStaysTextAndInfinityIsNamed(t *testing.T) {
	table := New("t", "=id", "x")
	table.AddNamed("=1+1", math.Inf(1))
	table.AddNamed("a,b", -1e-20)
	got := string(table.Sorted(1, false).Delimited(','))
	want := "'=id,x\n\"a,b\",-1e-20\n'=1+1,inf\n"
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, _ := json.Marshal(table.Rows); string(got) != `[["=1+1","inf"],["a,b",-1e-20]]` {
		t.Errorf("got %s", got)
	}
}
