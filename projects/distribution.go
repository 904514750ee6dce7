package projects

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/solvers/expr"
)

// Distribution is that of a parameter, in the project's unit.
type Distribution struct {
	Mean     float64
	Quantile func(p float64) float64
}

type distributionForm struct {
	Form
	// rule says what make demands, if it returns no quantile.
	rule string
	make func(a []float64) Distribution
}

func when(sound bool, d interface {
	Mean() float64
	Quantile(float64) float64
}) Distribution {
	if !sound {
		return Distribution{}
	}
	return Distribution{d.Mean(), d.Quantile}
}

var distributionForms = []distributionForm{
	{
		Form{Name: "errorFactor", Arguments: []string{"mean", "factor", "level"}},
		"a mean above 0, a factor above 1 and a level between 0.5 and 1",
		func(a []float64) Distribution {
			if !(a[2] > 0.5 && a[2] < 1) {
				return Distribution{}
			}
			sigma := math.Log(a[1]) / distuv.UnitNormal.Quantile(a[2])
			return when(a[0] > 0 && a[1] > 1, distuv.LogNormal{Mu: math.Log(a[0]) - sigma*sigma/2, Sigma: sigma})
		},
	},
	{Form{Name: "lognormal", Arguments: []string{"mu", "sigma"}}, "a sigma above 0", func(a []float64) Distribution {
		return when(a[1] > 0, distuv.LogNormal{Mu: a[0], Sigma: a[1]})
	}},
	{
		Form{Name: "normal", Arguments: []string{"mean", "deviation"}},
		"a deviation above 0",
		func(a []float64) Distribution { return when(a[1] > 0, distuv.Normal{Mu: a[0], Sigma: a[1]}) },
	},
	{Form{Name: "uniform", Arguments: []string{"from", "to"}}, "its lower end first", func(a []float64) Distribution {
		return when(a[0] < a[1], distuv.Uniform{Min: a[0], Max: a[1]})
	}},
	{
		Form{Name: "gamma", Arguments: []string{"shape", "scale"}},
		"a shape and a scale above 0",
		func(a []float64) Distribution {
			return when(a[0] > 0 && a[1] > 0, distuv.Gamma{Alpha: a[0], Beta: 1 / a[1]})
		},
	},
	{Form{Name: "beta", Arguments: []string{"alpha", "beta"}}, "both above 0", func(a []float64) Distribution {
		return when(a[0] > 0 && a[1] > 0, distuv.Beta{Alpha: a[0], Beta: a[1]})
	}},
	{
		Form{Name: "histogram", Arguments: []string{"start", "weight", "end"}, Repeats: 2},
		"rising ends, and weights that are not negative nor all 0",
		histogram,
	},
}

func histogram(a []float64) (d Distribution) {
	total := 0.0
	for i := 1; i < len(a); i += 2 {
		total += a[i]
		d.Mean += a[i] * (a[i-1] + a[i+1]) / 2
		if a[i] < 0 || a[i+1] <= a[i-1] {
			return Distribution{}
		}
	}
	return Distribution{d.Mean / total, func(p float64) float64 {
		for i, rest := 1, p*total; i < len(a); i, rest = i+2, rest-a[i] {
			if rest < a[i] {
				return a[i-1] + (a[i+1]-a[i-1])*rest/a[i]
			}
		}
		return a[len(a)-1]
	}}
}

// DistributionForms lists the ways to write a distribution.
func DistributionForms() []Form {
	return lists.Map(distributionForms, func(f distributionForm) Form { return f.Form })
}

// Distribution evaluates that of a parameter. Its arguments are taken at their crisp values.
// It is written in the parameter's own unit, whatever it names.
func (p *Project) Distribution(x *Parameter, scope *expr.Scope) (Distribution, error) {
	n, err := expr.Parse(string(x.Distribution))
	if err != nil {
		return Distribution{}, err
	}
	name, nodes := n.Call()
	form := lists.Find(distributionForms, func(f *distributionForm) bool { return f.Name == name })
	if form == nil {
		return Distribution{}, fmt.Errorf("%s is no distribution; %s", n,
			suggest.OneOf(name, lists.Map(DistributionForms(), func(f Form) string { return f.Name })))
	}
	if !form.Fits(len(nodes)) {
		return Distribution{}, fmt.Errorf("%s has %d arguments; write %s", n, len(nodes), element.Usage(form.Form))
	}
	inOwnUnit, scale := p.unitOfDistribution(x, scope)
	var args []float64
	for _, node := range nodes {
		// The project's own scope knows every name, and so gives the better message.
		if _, err := scope.Compile(node); err != nil {
			return Distribution{}, err
		}
		f, err := inOwnUnit.Compile(node)
		if err != nil {
			return Distribution{}, err
		}
		args = append(args, inOwnUnit.Crisp(f))
	}
	d := form.make(args)
	if d.Quantile == nil || slices.ContainsFunc(append(args, d.Mean), func(x float64) bool {
		return !(math.Abs(x) < 1e300)
	}) {
		return Distribution{}, fmt.Errorf("%s is out of range; give it %s", n, form.rule)
	}
	return Distribution{scale * d.Mean, func(q float64) float64 { return scale * d.Quantile(q) }}, nil
}

// A distribution is suspect if its parameter's value lies this many times beyond nearly all of it.
const farFromValue = 10

// CheckDistribution returns the problem of a parameter's distribution, if it has one. One that lies far
// from the value is a warning, since one of the two is then likely to be in another unit or out of date.
func (p *Project) CheckDistribution(slot int, scope *expr.Scope) Problems {
	x := &p.Parameters[slot]
	if x.Distribution == "" {
		return nil
	}
	d, err := p.Distribution(x, scope)
	if err != nil {
		return Problems{{Kind: "parameter", ID: x.Name, Field: "distribution", Cause: err}}
	}
	number, err := scope.Value(slot)
	value := number.Middle()
	scale := p.Scale(x.Unit)
	if err != nil || value <= 0 || value*farFromValue >= d.Quantile(0.001) &&
		value <= farFromValue*max(d.Mean, d.Quantile(0.999)) {
		return nil
	}
	cause := fmt.Errorf("its mean is %s, far from the value of %s; write both in the parameter's unit",
		strings.TrimSpace(figure.Short(d.Mean/scale)+" "+x.Unit),
		strings.TrimSpace(figure.Short(value/scale)+" "+x.Unit))
	return Problems{{Warning: true, Kind: "parameter", ID: x.Name, Field: "distribution", Cause: cause}}
}
