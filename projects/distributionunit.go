package projects

import (
	"math"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/expr"
)

// unitOfDistribution returns the scope in which the arguments of a parameter's distribution are read,
// and what a value drawn from it is multiplied by to be in the project's unit.
//
// A distribution is in its parameter's own unit. A rate or a time that it names is converted to match,
// as if the project's unit of time were the one in which that unit is 1: for FIT, 1e9 hours.
func (p *Project) unitOfDistribution(x *Parameter, scope *expr.Scope) (*expr.Scope, float64) {
	scale := p.Scale(x.Unit)
	names := expr.Names(string(x.Distribution))
	if scale == 1 || p.IsLiteral(x.Distribution) {
		return scope.InUnitOf(x.Name), scale
	}
	// A parameter with no unit that the value is made from is a number in the project's unit, here as there.
	for _, name := range expr.Names(string(x.Value)) {
		other := p.Parameter(name)
		if other != nil && timePower(other.Unit) == 0 && slices.Contains(names, name) {
			return scope, 1
		}
	}
	slots := scope.Slots()
	seen := map[string]bool{}
	var definitions []expr.Definition
	for ; len(names) > 0; names = names[1:] {
		slot := slices.IndexFunc(p.Parameters, func(other Parameter) bool { return other.Name == names[0] })
		if slot < 0 || seen[names[0]] {
			continue
		}
		seen[names[0]] = true
		named := expr.Definition{Name: names[0], Text: string(p.Parameters[slot].Value), Scale: 1}
		switch power := timePower(p.Parameters[slot].Unit); power {
		case 0:
			names = append(names, expr.Names(named.Text)...)
		case timePower(x.Unit):
			named.Text = figure.Full(slots[slot] / scale)
		default:
			named.Text = figure.Full(slots[slot] * scale)
		}
		definitions = append(definitions, named)
	}
	ownSeconds := math.Round(seconds[p.Unit()] * math.Pow(scale, float64(timePower(x.Unit))))
	return expr.NewScopeIn(ownSeconds, definitions, nil), scale
}
