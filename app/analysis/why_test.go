package analysis

import (
	"strings"
	"testing"
)

func TestAFormulaIsNeverGivenForAMean(t *testing.T) {
	p := withParameters(oneGate("and", "exponential(1e-5)", "exponential(1e-5)"))
	for _, kind := range []string{"probability", "mission", "mttf", "sil"} {
		lines, err := Why(t.Context(), p, "m", ofKind(kind, "4000"), "Top")
		// Each input is 1 − exp(−0.04).
		if text := strings.Join(lines, "\n"); err != nil || !strings.Contains(text, "0.03921 × 0.03921 = 0.001537") {
			t.Errorf("%s: %v\n%s", kind, err, text)
		}
	}
}
