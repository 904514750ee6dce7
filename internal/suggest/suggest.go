// Package suggest words the helpful part of a message: the name that was
// probably meant, or a readable list of names.
package suggest

import (
	"fmt"
	"strings"
)

// Long lists are cut off so that a model with thousands of mistakes and
// thousands of names is still checked at once.
const (
	maxCandidates = 2000
	maxLength     = 60
)

// Closest returns the candidate that word is most likely a slip for, or "".
func Closest(word string, candidates []string) string {
	typed := []rune(strings.ToLower(word))
	if len(typed) > maxLength {
		return ""
	}
	best := ""
	least := min(3, (len(typed)+1)/3) + 1
	for _, candidate := range candidates[:min(len(candidates), maxCandidates)] {
		other := []rune(strings.ToLower(candidate))
		if max(len(other)-len(typed), len(typed)-len(other)) >= least {
			continue
		}
		if d := distance(typed, other); d < least {
			best = candidate
			least = d
		}
	}
	return best
}

// Hint returns `did you mean "x"?` when a candidate is close, else otherwise.
func Hint(word string, candidates []string, otherwise string) string {
	if closest := Closest(word, candidates); closest != "" {
		return fmt.Sprintf("did you mean %q?", closest)
	}
	return otherwise
}

// OneOf is Hint with the whole list as the fallback.
func OneOf(word string, candidates []string) string {
	return Hint(word, candidates, "use one of "+strings.Join(candidates, ", "))
}

// List joins names as in a sentence, and counts those beyond the sixth.
func List(names []string) string {
	const shown = 6
	switch n := len(names); {
	case n <= 1:
		return strings.Join(names, "")
	case n > shown+1:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), n-shown)
	default:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
}

// Path writes a chain of names with arrows, leaving out the middle of a long one.
func Path(names []string) string {
	if len(names) > 12 {
		return Path(names[:6]) + " → … → " + Path(names[len(names)-3:])
	}
	return strings.Join(names, " → ")
}

// distance counts insertions, deletions, substitutions and swaps of neighbours.
func distance(a, b []rune) int {
	var rows [3][maxLength + 5]int
	for j := range len(b) + 1 {
		rows[0][j] = j
	}
	for i := 1; i <= len(a); i++ {
		row := &rows[i%3]
		above := &rows[(i+2)%3]
		twoAbove := &rows[(i+1)%3]
		row[0] = i
		for j := 1; j <= len(b); j++ {
			cost := 1
			if a[i-1] == b[j-1] {
				cost = 0
			}
			row[j] = min(above[j]+1, row[j-1]+1, above[j-1]+cost)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], twoAbove[j-2]+1)
			}
		}
	}
	return rows[len(a)%3][len(b)]
}
