package glossary

import (
	"strings"
	"testing"

	"ramify/internal/lists"
)

func TestTermsAreFoundAsWholeWords(t *testing.T) {
	for text, want := range map[string]string{
		"The steady-state unavailability is 0.5.": "steady state, long run; unavailability Q(t)",
		"Two minimal cut sets, and a SIL band.":   "minimal cut set; SIL",
		"It is met (SP = 100%).":                  "satisfaction percentage (SP)",
		"The SPARE is silent, and the score low.": "",
		"The likeliest is [V1 V2], at 2e-7.":      "1e-5; [A B]",
	} {
		if got := strings.Join(lists.Map(In(text), func(e Entry) string { return e.Term }), "; "); got != want {
			t.Errorf("%q has the terms %q", text, got)
		}
	}
}

func TestEveryEntryIsPlainTextAndFindsItself(t *testing.T) {
	for _, e := range entries() {
		if !e.pattern.MatchString(e.Term) || strings.ContainsAny(e.Meaning, "`|") || strings.Contains(e.Meaning, "](") {
			t.Errorf("%s: %s", e.Term, e.Meaning)
		}
	}
}
