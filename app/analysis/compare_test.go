package analysis

import (
	"strings"
	"testing"
)

func TestAGreatFallIsNotRoundedToAHundredPerCent(t *testing.T) {
	outcome := func(x float64) []Outcome {
		return []Outcome{
			{
				Analysis: ofKind("probability", ""),
				Results:  []*Result{{Analysis: "a", Values: Values{{Name: "p", Number: x}}}},
			},
		}
	}
	for next, want := range map[float64]string{1e-7: "(÷ 200)", 1.5e-5: "(-25%)", 1e-4: "(× 5)"} {
		if line := Movements(outcome(2e-5), outcome(next))[0].Details()[0]; !strings.HasSuffix(line, want) {
			t.Errorf("%q does not end in %s", line, want)
		}
	}
}
