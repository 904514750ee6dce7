package sweeps

import (
	"errors"
	"fmt"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
)

// What a sweep does to a fuzzy parameter, to give it each crisp value in turn.
const (
	// sweepScale multiplies the whole fuzzy number, which keeps its relative width.
	sweepScale = "scale"
	// sweepShift adds to the whole fuzzy number, which keeps its width.
	sweepShift = "shift"
	// sweepCrisp replaces it by the crisp value.
	sweepCrisp = "crisp"
)

var fuzzySweeps = []string{sweepScale, sweepShift, sweepCrisp}

// isFuzzy reports whether a parameter is, by itself or through those that it names.
func isFuzzy(scope *expr.Scope, name string) bool {
	f, err := scope.Formula(name)
	return err == nil && scope.IsFuzzy(f)
}

// checkUncertainty makes sure that the sweep takes no parameter's uncertainty away without a word.
func (s *sweep) checkUncertainty() {
	j, way := s.job, s.job.Spec.Fuzzy
	if way != "" && !slices.Contains(fuzzySweeps, way) {
		j.Fail("fuzzy", projects.NoSuch("way", way, fuzzySweeps))
	}
	for _, name := range s.names {
		x := j.Project.Parameter(name)
		if study.KindNamed(s.of.Kind).DrawsDistributions && x.Distribution != "" &&
			!slices.Contains(expr.Names(string(x.Distribution)), name) {
			j.Caution("vary",
				fmt.Errorf("the distribution of %s does not follow its value, so the sweep leaves the drawn "+
					"figures as they are; write %[1]s for the mean in its distribution", name))
		}
		if !isFuzzy(j.Scope, name) {
			continue
		}
		if way == "" {
			j.Caution("fuzzy",
				fmt.Errorf("%s is fuzzy, and the sweep makes it crisp, so the results leave out its uncertainty; "+
					"set fuzzy to scale or shift to move the whole fuzzy number, or to crisp if that is meant", name))
		} else if way == sweepScale && s.crisp(name) == 0 {
			j.Fail("fuzzy", errors.New(name+" has the crisp value 0, which no factor moves; set fuzzy to shift"))
		}
	}
}

// crisp returns a parameter's crisp value in the project's unit.
func (s *sweep) crisp(name string) float64 {
	return s.job.Scope.Slots()[slices.Index(s.job.Project.ParameterNames(), name)]
}

// moved returns the value of a parameter whose crisp value, in its own unit, is to be x.
func (s *sweep) moved(name string, x float64) projects.Value {
	p, way := s.job.Project, s.job.Spec.Fuzzy
	if way != sweepScale && way != sweepShift || !isFuzzy(s.job.Scope, name) {
		return projects.Value(figure.Full(x))
	}
	parameter := p.Parameter(name)
	scale := p.Scale(parameter.Unit)
	factor := x * scale / s.crisp(name)
	term := 0.0
	if way == sweepShift {
		factor = 1
		term = x*scale - s.crisp(name)
	}
	if shape, _ := parameter.Value.Call(); !expr.IsFuzzyShape(shape) {
		// It names other parameters, and so is in the project's unit.
		return projects.Value(fmt.Sprintf("(%s) * (%s) + (%s)", figure.Full(factor), parameter.Value,
			figure.Full(term)))
	}
	number, _ := s.job.Scope.Value(slices.Index(p.ParameterNames(), name))
	var corners []string
	for _, corner := range number {
		corners = append(corners, figure.Full((factor*corner+term)/scale))
	}
	if factor < 0 {
		slices.Reverse(corners)
	}
	return projects.Call("trap", corners...)
}

// declareFuzzy says what has become of each fuzzy parameter.
func (s *sweep) declareFuzzy(r *study.Draft) {
	sentence := map[string]string{
		sweepScale: "The whole fuzzy number of %s is multiplied so as to have each crisp value of the sweep.",
		sweepShift: "The whole fuzzy number of %s is shifted so as to have each crisp value of the sweep.",
		sweepCrisp: "%s is made crisp for the sweep, so the results leave out its uncertainty.",
	}[s.job.Spec.Fuzzy]
	for _, name := range s.names {
		if sentence != "" && isFuzzy(s.job.Scope, name) {
			r.Accuracy = append(r.Accuracy, fmt.Sprintf(sentence, name))
		}
	}
}
