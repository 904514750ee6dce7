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
	if got, want := string(table.Sorted(1, false).Delimited(',')), "'=id,x\n\"a,b\",-1e-20\n'=1+1,inf\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, _ := json.Marshal(table.Rows); string(got) != `[["=1+1","inf"],["a,b",-1e-20]]` {
		t.Errorf("got %s", got)
	}
}
