package expr

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"ramify/solvers/interval"
)

// The cases are the same each time, unless -rapid.seed asks for others.
func init() { _ = flag.Set("rapid.seed", "1") }

func scopeOf(pairs ...string) *Scope {
	var definitions []Definition
	for i := 0; i < len(pairs); i += 2 {
		definitions = append(definitions, Definition{Name: pairs[i], Text: pairs[i+1], Scale: 1})
	}
	return NewScope(definitions)
}

func ExampleScope_Support() {
	scope := NewScope([]Definition{{Name: "p", Text: "tri(0.25, 0.5, 0.75)", Scale: 1}})
	f, _ := scope.Formula("p * (1 - p)")
	support, _ := scope.Support(f)
	fmt.Println(support.Low, support.High)
	// Output: 0.1875 0.25
}

func TestValues(t *testing.T) {
	scope := scopeOf("λ_PS", "2", "b", "λ_PS + 1")
	for text, want := range map[string]float64{
		"1/2": 0.5, "1 + 2 * 3": 7, "2 ^ 3 ^ 2": 512, "-2 ^ 2": -4, "2 ^ -1": 0.5, "8 / 4 / 2": 1, "5 - 2 - 1": 2,
		"λ_PS * b": 6, "1 < 2 && 2 <= 2": 1, "!(1 == 1) || 0": 0, "0 ? 1 : 0 ? 2 : 3": 3, "1 != 2": 1,
		"min(3, 1, 2) + max(3, 1, 2)": 4, "floor(-0.5) + ceil(0.5) + abs(-3)": 3, "log(exp(2)) + sqrt(9)": 5,
		"1e-3": 0.001, ".5": 0.5, "0,25": 0.25, " 1,5e-3 ": 0.0015, "1 ? 2 : 1/0": 2,
		"1 / (-1 * 0) > 0": 1, "(-1 * 0) ^ -1 > 0": 1,
	} {
		if got, err := scope.Constant(text); err != nil || math.Abs(got-want) > 1e-15 {
			t.Errorf("%s = %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	scope := scopeOf("lambda", "1", "wide", "interval(1, 2)", "a", "b", "b", "a", "bad", "tri(3, 2, 1)")
	for text, want := range map[string]string{
		"":                 "empty",
		"lamda":            `did you mean "lambda"`,
		"1/0":              "infinite",
		"0/0":              "no value",
		"sqrt(-1) > 0":     "no value",
		"sqr(4)":           `"sqrt"`,
		"wide":             "fuzzy",
		"a":                "defined by itself",
		"bad":              "out of order",
		"2 * tri(1, 2, 3)": "whole value of a parameter",
		"1,000":            "thousands",
		"(1":               ")",
		"1 2":              "operator",
		"1e999":            "1e999",
		strings.Repeat("(", 2000) + "1" + strings.Repeat(")", 2000): "parameters",
	} {
		if _, err := scope.Constant(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: %.200v; want an error with %q", text, err, want)
		}
	}
}

func TestUnitsApplyOnlyToValuesThatNameNothing(t *testing.T) {
	scope := NewScope([]Definition{{"a", "tri(60, 120, 240)", 1.0 / 60}, {"b", "2 * a", 1.0 / 60}})
	if b, _ := scope.Value(1); b.Middle() != 4 {
		t.Errorf("b = %v, want 4", b.Middle())
	}
}

func TestRenameTouchesWholeNamesOnly(t *testing.T) {
	got := Rename("e + 1e-3*ee +exp( e ) + exp", map[string]string{"e": "x", "exp": "y"})
	if want := "x + 1e-3*ee +exp( x ) + y"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func formulas(t *rapid.T, depth int) string {
	if depth == 0 {
		return rapid.SampledFrom([]string{"x", "y", "x", "2", "0.5", "(-1)", "0"}).Draw(t, "leaf")
	}
	form := rapid.SampledFrom([]string{
		"(# + #)", "(# - #)", "(# * #)", "(# / #)", "(# ^ 2)", "(# ^ #)", "min(#, #)", "max(#, #)", "abs(#)", "exp(#)",
		"sqrt(#)", "log(#)",
		"floor(#)", "(# < #)", "(# >= # ? # : #)", "(# && #)", "(!#)",
	}).Draw(t, "form")
	for strings.Contains(form, "#") {
		form = strings.Replace(form, "#", formulas(t, rapid.IntRange(0, depth-1).Draw(t, "depth")), 1)
	}
	return form
}

func TestPowersAreEnclosedToTheLastBit(t *testing.T) {
	f, _ := scopeOf("x", "0").Formula("floor(0.5 ^ x)")
	if got := f.Enclose([]Dual{{Value: interval.Between(-3, 0)}}).Value; got != interval.Between(1, 8) {
		t.Errorf("got %v", got)
	}
}

// The proofs of fuzzy ranges rest on these enclosures.
func TestEnclosuresHoldEveryValueAndSecant(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		quarters := func(name string) float64 { return float64(rapid.IntRange(-8, 8).Draw(t, name)) / 4 }
		box := []interval.Interval{
			interval.Between(quarters("a"), quarters("b")),
			interval.Between(quarters("c"), quarters("d")),
		}
		f, err := scopeOf("x", "0", "y", "0").Formula(formulas(t, 3))
		if err != nil {
			t.Fatal(err)
		}
		enclosure := f.Enclose([]Dual{{box[0], interval.Point(1)}, {Value: box[1]}})
		holds := func(r interval.Interval, v float64) bool {
			return !(v < r.Low-1e-9*(1+math.Abs(v)) || v > r.High+1e-9*(1+math.Abs(v)))
		}
		var values []float64
		for i := range 9 * 9 {
			values = append(values, f.Value([]float64{
				box[0].Low + box[0].Width()*float64(i%9)/8,
				box[1].Low + box[1].Width()*float64(i/9)/8,
			}))
			if !(math.Abs(values[i]) < 1e5) {
				return // such a formula is refused where it is used
			}
		}
		for i, v := range values {
			if !holds(enclosure.Value, v) {
				t.Fatalf("%s over %v takes %v, outside %v", f, box, v, enclosure.Value)
			}
			if i%9 > 0 && box[0].Width() > 0 && !holds(enclosure.Slope, (v-values[i-1])*8/box[0].Width()) {
				t.Fatalf("%s over %v goes from %v to %v, outside the slopes %v", f, box, values[i-1], v,
					enclosure.Slope)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"1 + x", "tri(1, 2, 3)", "a ? b : !c", "min(1,", "1,5", "λ^-2", "((("} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := scopeOf("p", text, "x", "2").Value(0)
		if err == nil && (math.IsNaN(n.Middle()) || n[0] > n[3]) {
			t.Errorf("%q gives %v with no error", text, n)
		}
		if same := Rename(text, map[string]string{"x": "x"}); same != text {
			t.Errorf("renaming nothing turns %q into %q", text, same)
		}
	})
}
