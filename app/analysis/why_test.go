package analysis

import (
	"strings"
	"testing"
)

func TestWhyExplainsTheValueThatIsShown(t *testing.T) {
	p := withParameters(oneGate("and", "exponential(1e-5)", "exponential(1e-5)"))
	// Each input is 1 − exp(−0.04) at the end. The mean of the top is 1 − 2·(1 − e^−0.04)/0.04 + (1 − e^−0.08)/0.08.
	const mean = "Top is 5.176e-4. That is its mean probability over 4000 h."
	for kind, want := range map[string]string{
		"probability": "0.03921 × 0.03921 = 0.001537",
		"mission":     mean,
		"sil":         mean,
	} {
		lines, err := Why(t.Context(), p, "m", ofKind(kind, "4000"), "Top")
		text := strings.Join(lines, "\n")
		if err != nil || !strings.Contains(text, want) || !strings.Contains(text, "E0, 100%") ||
			want == mean && strings.Contains(text, " × ") {
			t.Errorf("%s: %v\n%s", kind, err, text)
		}
	}
}
