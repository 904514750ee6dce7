package projects

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/units"
	"ramify/solvers/expr"
)

// TimeUnits lists the units of time, shortest first.
func TimeUnits() []string { return []string{"s", "min", "h", "d", "yr"} }

// seconds holds the length of each of TimeUnits. Any other unit of a parameter is a label.
var seconds = func() map[string]float64 {
	lengths := map[string]float64{}
	for _, name := range TimeUnits() {
		unit, _ := units.Named(name)
		lengths[name] = unit.Seconds
	}
	return lengths
}()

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
	powers := make(map[string]int, len(p.Parameters))
	for i, x := range p.Parameters {
		definitions[i] = expr.Definition{Name: x.Name, Text: string(x.Value), Scale: p.Scale(x.Unit)}
		powers[x.Name] = timePower(x.Unit)
	}
	return expr.NewScopeIn(seconds[p.Unit()], definitions, powers)
}

// IsLiteral reports whether a value names no parameter. It may carry units.
func (p *Project) IsLiteral(v Value) bool {
	return len(expr.References(string(v), func(name string) bool { return p.Parameter(name) != nil })) == 0
}

// InOwnUnit evaluates a list of values for a parameter, in that parameter's unit.
func (p *Project) InOwnUnit(parameter string, n *Numbers, scope *expr.Scope) ([]float64, error) {
	return cmp.Or(p.Parameter(parameter), &Parameter{}).inOwnUnit(n, scope)
}

func (x *Parameter) inOwnUnit(n *Numbers, scope *expr.Scope) ([]float64, error) {
	if power := timePower(x.Unit); power != units.Pure {
		return element.ValuesOf(n, scope.InUnitOf(x.Name), power)
	}
	return n.Values(scope)
}

// UnitsKept returns an error if an edit has changed what a text such as 2/h means: by giving a parameter or
// a place the name of that unit, or by deleting the one that had it.
func (p *Project) UnitsKept(before *Project) error {
	for _, name := range units.Times() {
		switch was, is := before.defines(name), p.defines(name); {
		case is && !was && before.dividedBy(name) != "":
			return fmt.Errorf("%s is a unit in %s, and would become this name there; choose another name",
				name, before.dividedBy(name))
		case was && !is && p.dividedBy(name) != "":
			return fmt.Errorf("without %s, the %[1]s in %s would be read as a unit of time; change that value first",
				name, p.dividedBy(name))
		}
	}
	return nil
}

// defines reports whether a parameter or a place has a name.
func (p *Project) defines(name string) bool {
	hasPlace := func(m Model) bool { return m.Place(name) != nil }
	return p.Parameter(name) != nil || slices.ContainsFunc(p.Models, hasPlace)
}

// dividedBy returns a value in which a number is divided by a word that may be a unit, or "".
func (p *Project) dividedBy(word string) (found Value) {
	p.Clone().eachExpression(func(v *Value) {
		others := expr.References(string(*v), func(name string) bool { return name != word })
		if len(others) < len(expr.Names(string(*v))) {
			found = *v
		}
	})
	return found
}
