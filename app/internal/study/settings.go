package study

import (
	"fmt"
	"reflect"
	"strconv"

	"cmp"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/projects"
	"ramify/solvers/faulttree"
)

// Setting is a setting of an analysis. It is defined once, with its label, its default and its range, and both
// the window and the analysis go by that.
type Setting interface{ Form() Form }

// SweepSingly is the way of a sweep that moves one parameter at a time, and so takes any number of them.
const SweepSingly = "singly"

// Form is a setting as the window offers it. The type of its field in projects.Analysis tells how it is entered.
type Form struct {
	// Only, if it is set, is the one kind of model for which an analysis of several kinds takes the setting.
	Only string
	// Field is its name in the file, and Default words what holds if it is left out.
	Field, Label, Default string
	// Options, for a field of text, lists its values.
	Options func(p *projects.Project, a *projects.Analysis) []string
	// ChoosesValue makes those the names of the values that the analysis was last seen to give.
	ChoosesValue bool
	// Usual is the span that a list of numbers starts from, if there is one that suits it.
	Usual projects.Span
}

// Form lets a form stand as the setting of a field that the analysis reads itself.
func (f Form) Form() Form { return f }

// Only returns a setting that is for one kind of model alone, and for those that are solved as it.
func Only(modelKind string, s Setting) Setting {
	form := s.Form()
	form.Only = modelKind
	return form
}

// IsFor reports whether a setting bears on a kind of model.
func (f Form) IsFor(modelKind string) bool {
	return f.Only == "" || f.Only == cmp.Or(ModelNamed(modelKind).SolvedAs, modelKind)
}

// OneOf returns options that are always the same.
func OneOf(options ...string) func(*projects.Project, *projects.Analysis) []string {
	return func(*projects.Project, *projects.Analysis) []string { return options }
}

// OfModel returns options that depend on the analysis's model.
func OfModel(options func(*projects.Model) []string) func(*projects.Project, *projects.Analysis) []string {
	return func(p *projects.Project, a *projects.Analysis) []string {
		return options(cmp.Or(p.Model(a.Model), &projects.Model{}))
	}
}

// Real is a setting that is a number from Least to Most.
type Real struct {
	Field, Label string
	// Absent is its value if it is left out. Default words that, unless the number itself will do.
	Absent, Least, Most float64
	Default             string
}

// Form implements Field.
func (s Real) Form() Form {
	return Form{Field: s.Field, Label: s.Label, Default: cmp.Or(s.Default, figure.Plain(s.Absent))}
}

// Read returns its value in a job, and notes any problem.
func (s Real) Read(j *Job) float64 { return s.ReadOr(j, s.Absent) }

// ReadOr is Read for a default that depends on the project.
func (s Real) ReadOr(j *Job, absent float64) float64 {
	return j.Number(s.Field, *FieldOf[projects.Value](j.Spec, s.Field), absent, s.Least, s.Most)
}

// Whole is a setting that is a whole number from Least to Most.
type Whole struct {
	Field, Label string
	// Absent is its value if it is left out. Default words that, unless the number itself will do.
	Absent, Least, Most int
	Default             string
}

// Form implements Field.
func (s Whole) Form() Form {
	return Form{Field: s.Field, Label: s.Label, Default: cmp.Or(s.Default, strconv.Itoa(s.Absent))}
}

// Read returns its value in a job, and notes any problem.
func (s Whole) Read(j *Job) int {
	v := *FieldOf[projects.Value](j.Spec, s.Field)
	if v == "" {
		return s.Absent
	}
	n, err := v.Whole(j.Scope, s.Least, s.Most)
	j.Fail(s.Field, err)
	return n
}

// List is a setting that is a list of numbers, each from Least to Most.
type List struct {
	Field, Label, Default string
	Least, Most           float64
	Usual                 projects.Span
}

// Form implements Field.
func (s List) Form() Form {
	return Form{Field: s.Field, Label: s.Label, Default: s.Default, Usual: s.Usual}
}

// Read returns its values in a job, or nil if it is left out, and notes any problem.
func (s List) Read(j *Job) []float64 {
	return j.Numbers(s.Field, *FieldOf[*projects.Numbers](j.Spec, s.Field), s.Least, s.Most)
}

// Levels is the setting for the number of α-cuts, and holds its default.
type Levels int

// The α-cuts of a static tree cost little. Elsewhere each needs solutions of its own.
const (
	ManyLevels Levels = 101
	FewLevels  Levels = 11
)

const maxLevels = 10_001

func (s Levels) whole() Whole {
	return Whole{Field: "levels", Label: "α levels", Absent: int(s), Least: 2, Most: maxLevels}
}

// Form implements Field.
func (s Levels) Form() Form { return s.whole().Form() }

// Read returns the number of α-cuts. A brief job needs only the support.
func (s Levels) Read(j *Job) int {
	levels := s.whole().Read(j)
	if j.Brief {
		return max(j.Asked.Levels, 1)
	}
	return levels
}

// The settings that analyses of several kinds of model share.
var (
	// ModelSetting chooses among the models that suit the analysis.
	ModelSetting = Form{Field: "model", Label: "Model", Options: suitableModels}
	// TimeSetting is an instant, which is by default the long run.
	TimeSetting = Real{Field: "time", Label: "Time", Absent: faulttree.LongRun, Default: "steady state",
		Most: Unbounded}
	// TimesSetting is the times of curves that are drawn in any case.
	TimesSetting = List{Field: "times", Label: "Curves at", Default: "automatic", Most: Unbounded}
)

func suitableModels(p *projects.Project, a *projects.Analysis) []string {
	return lists.Filter(p.ModelIDs(), func(id string) bool { return KindNamed(a.Kind).Suits(p.Model(id).Kind) })
}

// analysisFields holds the place of each field of projects.Analysis, by its name in the file.
var analysisFields = func() map[string]int {
	places := map[string]int{}
	t := reflect.TypeFor[projects.Analysis]()
	for i := range t.NumField() {
		name, _, _ := strings.Cut(t.Field(i).Tag.Get("json"), ",")
		places[name] = i
	}
	return places
}()

// FieldOf returns the field of an analysis that a file calls name, or nil if its type is not T.
func FieldOf[T any](a *projects.Analysis, name string) *T {
	field, _ := reflect.TypeAssert[*T](reflect.ValueOf(a).Elem().Field(analysisFields[name]).Addr())
	return field
}

// IsSet reports whether an analysis has a value in one of its fields.
func IsSet(a *projects.Analysis, name string) bool {
	return !reflect.ValueOf(a).Elem().Field(analysisFields[name]).IsZero()
}

// timePowers holds 1 for each field of an analysis that is a time, as the tags of projects.Analysis say.
var timePowers = func() map[string]int {
	powers := map[string]int{}
	for name, place := range analysisFields {
		if reflect.TypeFor[projects.Analysis]().Field(place).Tag.Get("unit") == "time" {
			powers[name] = units.Time
		}
	}
	return powers
}()

// TimePower returns 1 if a field of an analysis is a time, and otherwise 0.
func TimePower(field string) int { return timePowers[field] }

// ValuesFor reads a list of values for a parameter, in its own unit.
func (j *Job) ValuesFor(field, parameter string, n *projects.Numbers) []float64 {
	values, err := j.Project.InOwnUnit(parameter, n, j.Scope)
	for i := 0; i < len(values) && err == nil; i++ {
		err = within(values[i], -Unbounded, Unbounded)
	}
	j.Fail(field, err)
	return values
}

// Number reads an optional field that must lie from least to most.
func (j *Job) Number(field string, v projects.Value, absent, least, most float64) float64 {
	if v == "" {
		return absent
	}
	x, err := element.Measure(j.Scope, v, timePowers[field])
	if doubt := element.Doubt(j.Scope, v, timePowers[field]); doubt != nil {
		j.Caution(field, doubt)
	}
	if err == nil {
		err = within(x, least, most)
	}
	j.Fail(field, err)
	return x
}

// Numbers reads an optional list whose values must lie from least to most.
func (j *Job) Numbers(field string, n *projects.Numbers, least, most float64) []float64 {
	if n == nil {
		return nil
	}
	values, err := element.ValuesOf(n, j.Scope, timePowers[field])
	for i := 0; i < len(values) && err == nil; i++ {
		err = within(values[i], least, most)
	}
	j.Fail(field, err)
	return values
}

// Unbounded stands for "no upper limit", and leaves room to multiply.
const Unbounded = 1e150

func within(x, least, most float64) error {
	switch {
	case x >= least && x <= most:
		return nil
	case most == Unbounded && x < least:
		return fmt.Errorf("%s is out of range; it must be at least %s", figure.Plain(x), figure.Plain(least))
	}
	return fmt.Errorf("%s is out of range; it must lie between %s and %s", figure.Plain(x), figure.Plain(least),
		figure.Plain(most))
}
