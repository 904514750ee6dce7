package element

import (
	"fmt"
)

// The types of common-cause group.
const (
	BetaFactor  = "beta-factor"
	GreekLetter = "multiple-greek-letter"
	AlphaFactor = "alpha-factor"
	PhiFactor   = "phi-factor"
)

// CauseTypes lists them.
func CauseTypes() []string { return []string{BetaFactor, GreekLetter, AlphaFactor, PhiFactor} }

// FactorNames names all the factors that the group may have. Those left off the end count as 0.
func (c *CommonCause) FactorNames() (names []string) {
	for k := 1; k <= len(c.Members); k++ {
		switch {
		case c.Type == BetaFactor:
			return []string{"β"}
		case c.Type == GreekLetter && k > 1:
			names = append(names, fmt.Sprint("ρ", k))
		case c.Type != GreekLetter:
			names = append(names, fmt.Sprint(map[string]string{AlphaFactor: "α", PhiFactor: "φ"}[c.Type], k))
		}
	}
	return names
}
