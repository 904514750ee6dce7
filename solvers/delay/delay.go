// Package delay holds the distributions of the time that a transition takes: their arguments, density,
// survival function and sampling. The named ones use their closed forms. An expolynomial (Trivedi and
// Sahner 2009) is cut into pieces on which Gauss's rule integrates it to rounding.
package delay

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mathext"

	"ramify/internal/figure"
)

// Kind is a family of distributions.
type Kind uint8

// The kinds. Arguments names the arguments of each.
const (
	Exponential Kind = iota
	Deterministic
	Uniform
	Erlang
	Weibull
	Lognormal
	Immediate
	// Piecewise takes x0, mass1, x1, mass2, x2, …, and is uniform within each piece.
	Piecewise
	// Expolynomial takes from, to, and then c, k, r for each term. Between from
	// and to its density is in proportion to Σ c·xᵏ·e^(−r·x).
	Expolynomial
	// Expopiecewise is the same with a range of its own for each term: from, to, c, k, r, ….
	Expopiecewise
)

var kinds = [...]struct {
	name      string
	arguments []string
	// The last arguments may be given again, this many at a time.
	repeats int
}{
	Exponential:   {"exponential", []string{"rate"}, 0},
	Deterministic: {"deterministic", []string{"time"}, 0},
	Uniform:       {"uniform", []string{"from", "to"}, 0},
	Erlang:        {"erlang", []string{"stages", "rate"}, 0},
	Weibull:       {"weibull", []string{"shape", "scale"}, 0},
	Lognormal:     {"lognormal", []string{"mu", "sigma"}, 0},
	Immediate:     {"immediate", nil, 0},
	Piecewise:     {"piecewise", []string{"from", "mass", "to"}, 2},
	Expolynomial:  {"expolynomial", []string{"from", "to", "factor", "power", "decay"}, 3},
	Expopiecewise: {"expopiecewise", []string{"from", "to", "factor", "power", "decay"}, 5},
}

// Kinds is the number of kinds.
const Kinds = Kind(len(kinds))

func (k Kind) String() string { return kinds[k].name }

// Arguments names the arguments, and says how many of the last may be repeated.
func (k Kind) Arguments() (names []string, repeats int) { return kinds[k].arguments, kinds[k].repeats }

// greatest limits an argument, so that the product of two is finite.
const greatest = 1e150

// Check says why x cannot be the i-th argument, if it cannot.
func (k Kind) Check(i int, x float64) error {
	names, repeats := k.Arguments()
	for i >= len(names) {
		i -= repeats
	}
	least := 0.0
	most := greatest
	rule := "it must be 0 or more"
	switch name := names[i]; {
	case name == "stages":
		least = 1
		most = 10_000
		rule = "it must be a whole number from 1 to 10,000"
	case name == "power":
		most = 50
		rule = "it must be a whole number from 0 to 50"
	case name == "mu":
		least = -100
		most = 100
		rule = "it is the mean of the logarithm of the time, and must lie between -100 and 100"
	case name == "sigma":
		least = 1e-4
		most = 6
		rule = "it must lie between 1e-4 and 6"
	case name == "shape":
		least = 0.1
		most = 1000
		rule = "it must lie between 0.1 and 1,000"
	case name == "scale" || k == Erlang:
		least = 1 / greatest
		rule = "it must be greater than 0"
	case name == "factor" || name == "decay":
		least = -greatest
	}
	if math.Abs(x) > greatest {
		rule = "it must be below 1e150"
	}
	whole := names[i] == "stages" || names[i] == "power"
	if !(x >= least && x <= most) || whole && x != math.Round(x) {
		return fmt.Errorf("the %s is %s; %s", noun(names[i]), figure.Plain(x), rule)
	}
	return nil
}

func noun(argument string) string {
	other := map[string]string{"from": "start", "to": "end", "stages": "number of stages"}[argument]
	if other != "" {
		return other
	}
	return argument
}

// Delay is one distribution.
type Delay struct {
	Kind Kind
	Args []float64

	// Terms, if there are any, add up to a multiple of the density.
	Terms []Term

	// For a density in pieces: their ends, and the probability beyond each end.
	ends, beyond []float64
	scale        float64 // that makes an expolynomial a density
	// envelope is made when an expolynomial is first drawn from.
	envelope func() *envelope
}

// New checks the arguments and returns the distribution. It keeps args.
func New(kind Kind, args []float64) (Delay, error) {
	d := Delay{Kind: kind, Args: args}
	for i, x := range args {
		if err := kind.Check(i, x); err != nil {
			return d, err
		}
	}
	switch {
	case kind == Immediate:
		d = Delay{Kind: Deterministic, Args: []float64{0}}
	case kind == Erlang && args[0] == 1:
		d = Delay{Kind: Exponential, Args: args[1:]}
	case kind == Uniform && args[0] == args[1]:
		d = Delay{Kind: Deterministic, Args: args[:1]}
	case kind == Uniform:
		return New(Piecewise, []float64{args[0], 1, args[1]})
	case kind == Piecewise:
		return d, d.cutIntoPieces()
	case kind == Expolynomial || kind == Expopiecewise:
		return d, d.tabulate()
	}
	return d, nil
}

func outOfOrder(from, to float64) error {
	return fmt.Errorf("it runs from %s to %s; give its times in rising order", figure.Plain(from), figure.Plain(to))
}

func (d *Delay) cutIntoPieces() error {
	var masses []float64
	for i := 0; i < len(d.Args); i += 2 {
		d.ends = append(d.ends, d.Args[i])
		if i == 0 {
			continue
		}
		masses = append(masses, d.Args[i-1])
		if d.Args[i] <= d.Args[i-2] {
			return outOfOrder(d.Args[i-2], d.Args[i])
		}
		d.Terms = append(d.Terms, Term{
			From:   d.Args[i-2],
			To:     d.Args[i],
			Factor: d.Args[i-1] / (d.Args[i] - d.Args[i-2]),
		})
	}
	d.accumulate(masses)
	if math.Abs(d.scale-1) > 1e-9 {
		return fmt.Errorf("its masses add up to %s; make them add up to 1", figure.Plain(1/d.scale))
	}
	return nil
}

func (d *Delay) accumulate(masses []float64) {
	d.beyond = make([]float64, len(d.ends))
	for i := len(masses) - 1; i >= 0; i-- {
		d.beyond[i] = d.beyond[i+1] + masses[i]
	}
	d.scale = 1 / d.beyond[0]
}

var errNoDensity = errors.New("it is no density, as it is negative somewhere, 0 throughout or without a finite area; " +
	"check its factors and decays")

// piece returns the piece that holds x, or -1 before the first and len(ends)-1
// after the last.
func (d *Delay) piece(x float64) int {
	return sort.Search(len(d.ends), func(i int) bool { return d.ends[i] > x }) - 1
}

// Survival returns the probability that the delay is greater than x.
func (d *Delay) Survival(x float64) float64 {
	switch a := d.Args; d.Kind {
	case Exponential:
		return math.Exp(-a[0] * x)
	case Deterministic:
		if x < a[0] {
			return 1
		}
		return 0
	case Erlang:
		return mathext.GammaIncRegComp(a[0], min(a[1]*x, 1e100))
	case Weibull:
		return math.Exp(-math.Pow(x/a[1], a[0]))
	case Lognormal:
		return math.Erfc((math.Log(x)-a[0])/a[1]/math.Sqrt2) / 2
	}
	switch i := d.piece(x); {
	case i < 0:
		return 1
	case i == len(d.ends)-1:
		return 0
	case d.Kind == Piecewise:
		return d.scale * (d.beyond[i+1] + d.Args[2*i+1]*(d.ends[i+1]-x)/(d.ends[i+1]-d.ends[i]))
	default:
		return d.scale * max(d.beyond[i+1]+d.area(x, d.ends[i+1]), 0)
	}
}

// Density returns the density at x > 0. A deterministic delay has none, and gives 0.
func (d *Delay) Density(x float64) float64 {
	switch a := d.Args; d.Kind {
	case Exponential:
		return a[0] * math.Exp(-a[0]*x)
	case Deterministic:
		return 0
	case Erlang:
		logFactorial, _ := math.Lgamma(a[0])
		return a[1] * math.Exp((a[0]-1)*math.Log(a[1]*x)-a[1]*x-logFactorial)
	case Weibull:
		hazard := min(math.Pow(x/a[1], a[0]), 1e100)
		return a[0] * hazard * math.Exp(-hazard) / x
	case Lognormal:
		z := (math.Log(x) - a[0]) / a[1]
		return math.Exp(-z*z/2) / (x * a[1] * math.Sqrt(2*math.Pi))
	}
	switch i := d.piece(x); {
	case i < 0 || i == len(d.ends)-1:
		return 0
	case d.Kind == Piecewise:
		return d.scale * d.Args[2*i+1] / (d.ends[i+1] - d.ends[i])
	}
	return d.scale * max(d.terms(x), 0)
}

// Breaks returns the times at which the density or the survival jumps.
func (d *Delay) Breaks() []float64 {
	switch d.Kind {
	case Deterministic:
		return d.Args
	}
	var breaks []float64
	for _, term := range d.Terms {
		breaks = append(breaks, min(term.From, d.ends[len(d.ends)-1]), min(term.To, d.ends[len(d.ends)-1]))
	}
	slices.Sort(breaks)
	return slices.Compact(breaks)
}

// Landmarks returns rising times between which no peak of the density can hide.
// Beyond the last the survival is below 1e-300.
func (d *Delay) Landmarks() (marks []float64) {
	at := func(time func(float64) float64, steps ...float64) {
		for _, step := range steps {
			marks = append(marks, max(time(step), 0))
		}
	}
	switch a := d.Args; d.Kind {
	case Exponential:
		at(func(hazard float64) float64 { return hazard / a[0] }, 2, 5, 10, 20, 40, 100, 250, 700)
	case Weibull:
		at(func(hazard float64) float64 {
			return a[1] * math.Pow(hazard, 1/a[0])
		}, 1e-12, 1e-6, 1e-3, 0.1, 1, 4, 10, 20, 40, 100, 250, 700)
	case Lognormal:
		at(func(z float64) float64 { return math.Exp(a[0] + a[1]*z) }, -9, -6, -3, 0, 3, 6, 9, 14, 22, 38)
	case Erlang:
		at(func(z float64) float64 {
			return (a[0] + z*math.Sqrt(a[0]) + max(z, 0)*z/2) / a[1]
		}, -9, -6, -3, 0, 3, 6, 9, 14, 22, 38)
	case Expolynomial, Expopiecewise:
		return d.ends
	default:
		return d.Breaks()
	}
	return marks
}

// Denominator returns that of the simplest fraction which is x to rounding, or 1
// if it would be above most.
func Denominator(x, most float64) float64 {
	// The denominators of the convergents of x's continued fraction, the one before, and what is left of x.
	q := 1.0
	before := 0.0
	rest := x
	for q <= most {
		if math.Abs(x*q-math.Round(x*q)) <= 2e-15*x*q {
			return q
		}
		rest = 1 / (rest - math.Floor(rest))
		before, q = q, math.Floor(rest)*q+before
	}
	return 1
}
