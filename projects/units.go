package projects

import (
	"cmp"
	"strings"

	"ramify/solvers/expr"
)

// TimeUnits lists the units of time, shortest first.
func TimeUnits() []string { return []string{"s", "min", "h", "d", "yr"} }

var seconds = map[string]float64{"s": 1, "min": 60, "h": 3600, "d": 86400, "yr": 8760 * 3600}

// Unit returns the project's unit of time.
func (p *Project) Unit() string { return cmp.Or(p.TimeUnit, "h") }

// Scale returns what a number in the given unit is multiplied by to be in the
// project's. A unit that is only a label has scale 1.
func (p *Project) Scale(unit string) float64 {
	own := seconds[p.Unit()]
	unit = strings.TrimSpace(unit)
	switch per, inverse := strings.CutPrefix(unit, "/"); {
	case own == 0:
	case unit == "FIT":
		return own / seconds["h"] / 1e9
	case inverse && seconds[per] > 0:
		return own / seconds[per]
	case seconds[unit] > 0:
		return seconds[unit] / own
	}
	return 1
}

// timePower is 1 for a unit of time that is converted, −1 for such a unit of rate, and 0 for a label.
func timePower(unit string) int {
	unit = strings.TrimSpace(unit)
	per, inverse := strings.CutPrefix(unit, "/")
	switch {
	case unit == "FIT", inverse && seconds[per] > 0:
		return -1
	case seconds[unit] > 0:
		return 1
	}
	return 0
}

// meantUnit returns the converted unit that a mere label, such as "1/hr" or
// "days", seems to mean, or "".
func meantUnit(unit string) string {
	word := strings.ToLower(strings.ReplaceAll(unit, " ", ""))
	prefix := ""
	if word == "fit" || word == "fits" {
		return "FIT"
	}
	for _, before := range []string{"1/", "/", "per", "failures/", "f/"} {
		if rest, found := strings.CutPrefix(word, before); found {
			word = rest
			prefix = "/"
		}
	}
	for _, after := range []string{"^-1", "-1", "⁻¹"} {
		if rest, found := strings.CutSuffix(word, after); found {
			word = rest
			prefix = "/"
		}
	}
	for meant, spellings := range map[string]string{
		"s": "s sec secs second seconds", "min": "min mins minute minutes", "h": "h hr hrs hour hours",
		"d": "d day days", "yr": "y yr yrs year years",
	} {
		if word != "" && strings.Contains(" "+spellings+" ", " "+word+" ") {
			return prefix + meant
		}
	}
	return ""
}

// UsualUnit returns the spelling by which a unit is converted, if it has one.
func UsualUnit(unit string) string { return cmp.Or(meantUnit(unit), unit) }

// Scope evaluates the project's parameters, in its unit of time.
func (p *Project) Scope() *expr.Scope {
	definitions := make([]expr.Definition, len(p.Parameters))
	for i, x := range p.Parameters {
		definitions[i] = expr.Definition{Name: x.Name, Text: string(x.Value), Scale: p.Scale(x.Unit)}
	}
	return expr.NewScope(definitions)
}
