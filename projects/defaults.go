package projects

import (
	"cmp"
	"slices"

	"ramify/internal/element"
)

func hasDefaults(r *Remarks) bool { return r.Defaults != "" }

// figures takes an element's law or delay apart. A chain's transition may have a bare rate instead.
func (s sourced) figures() element.Figures {
	first := cmp.Or(s.values...)
	if figures := element.FiguresOf(first); len(figures) > 0 {
		return figures
	}
	return element.Figures{"rate": string(first)}
}

// forgetDefaults takes the mark from each default that has another value than in before, or has gone.
func (p *Project) forgetDefaults(before *Project) {
	earlier := map[[3]string]sourced{}
	before.eachSourced(hasDefaults, func(s sourced) { earlier[[3]string{s.model, s.kind, s.id}] = s })
	p.eachSourced(hasDefaults, func(s sourced) {
		old, had := earlier[[3]string{s.model, s.kind, s.id}]
		if !had || old.value == s.value {
			return
		}
		was := old.figures()
		is := s.figures()
		element.KeepDefaults(s.Remarks, func(name string) bool {
			isNew := !slices.Contains(element.DefaultsOf(old.Remarks), name)
			return is[name] != "" && (isNew || is[name] == was[name])
		})
	})
}
