package guard

import "testing"

func TestTextStaysTextAndComesBackAsItWas(t *testing.T) {
	for text, want := range map[string]string{
		"":           "",
		"pump":       "pump",
		"'quoted'":   "'quoted'",
		"=1+1":       "'=1+1",
		" @SUM(A1)":  "' @SUM(A1)",
		"-48 V lost": "'-48 V lost",
		"'=1+1":      "''=1+1",
	} {
		guarded := Add(text)
		if guarded != want {
			t.Errorf("Add(%q) = %q, want %q", text, guarded, want)
		}
		if back := Remove(guarded); back != text {
			t.Errorf("Remove(%q) = %q, want %q", guarded, back, text)
		}
	}
}
