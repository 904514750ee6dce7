package chart

import (
	"testing"

	"gonum.org/v1/plot"
)

func TestLabelsAreThinnedUntilNoneOverprints(t *testing.T) {
	var ticks plot.ConstantTicks
	for i := range 11 {
		ticks = append(ticks, plot.Tick{Value: float64(i) / 10, Label: "x"})
	}
	for length, want := range map[float64]int{500: 11, 250: 6, 150: 4, 10: 1} {
		kept := 0
		for _, tick := range thinned(ticks, length, func(string) float64 { return 40 }) {
			kept += len(tick.Label)
		}
		if kept != want {
			t.Errorf("an axis of %v keeps %d labels, want %d", length, kept, want)
		}
	}
}
