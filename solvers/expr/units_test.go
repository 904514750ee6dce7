package expr

import (
	"math"
	"strings"
	"testing"
)

func hourScope(definitions ...Definition) *Scope {
	return NewScopeIn(3600, definitions, map[string]int{"x": -1, "other": -1, "mttr": 1})
}

func TestAUnitBindsTighterThanAnyOperator(t *testing.T) {
	for text, want := range map[string]float64{
		"10 FIT":           1e-8,
		"2FPMH":            2e-6,
		"0.02/yr":          0.02 / 8760,
		"0.02 / yr":        0.02 / 8760,
		"1 / 90 min":       1 / 1.5,
		"1 / 2/d":          12,
		"2 wk ^ 2":         336 * 336,
		"-3 d + 1 h":       -71,
		"min(2 d, 30 min)": 0.5,
		"6 / min(2, 3)":    3,
		"1,5 d":            36,
		"(1 / 4/d) * 2":    12,
	} {
		got, err := hourScope().Constant(text)
		if err != nil || math.Abs(got/want-1) > 1e-15 {
			t.Errorf("%s is %v (%v), want %v", text, got, err, want)
		}
		plain, _ := hourScope().WithoutUnits(text)
		if again, err := NewScope(nil).Constant(plain); again != got {
			t.Errorf("%s without units is %s, which is %v (%v)", text, plain, again, err)
		}
	}
}

func TestANameKeepsItsMeaning(t *testing.T) {
	scope := hourScope(Definition{Name: "d", Text: "4", Scale: 1})
	for text, want := range map[string]float64{"1 / 2/d": 0.125, "2 d": 48, "2 d / d": 12} {
		if got, err := scope.Constant(text); got != want {
			t.Errorf("%s is %v (%v), want %v", text, got, err, want)
		}
	}
	f, _ := hourScope().With([]string{"h"}).Formula("6/h")
	if got := f.Value([]float64{3}); got != 2 {
		t.Errorf("6/h with three tokens in h is %v", got)
	}
	if got := Rename("2 d / d", map[string]string{"d": "n"}); got != "2 d / n" {
		t.Errorf("renamed to %s", got)
	}
}

func TestATypedUnitOverridesThatOfItsParameter(t *testing.T) {
	for text, want := range map[string]float64{
		"2000":                       2e-6,
		"2000 FIT":                   2e-6,
		"2e-6/h":                     2e-6,
		"2 * 1 FPMH":                 2e-6,
		"1000 + 1 FPMH":              2e-6,
		"1 / 5e5 h":                  2e-6,
		"tri(500, 2 FPMH, 4000 FIT)": 2e-6,
		"other + 1000 FIT":           2e-6,
	} {
		scope := hourScope(
			Definition{Name: "x", Text: text, Scale: 1e-9},
			Definition{Name: "other", Text: "1e-6", Scale: 1})
		if got, err := scope.Value(0); err != nil || math.Abs(got.Middle()/want-1) > 1e-15 {
			t.Errorf("%s in FIT is %v (%v), want %v", text, got.Middle(), err, want)
		}
	}
	for _, text := range []string{"8 h", "tri(1, 2 h, 3)", "1e-5 * 8 h * 1 FIT"} {
		if _, err := hourScope(Definition{Name: "x", Text: text, Scale: 1e-9}).Value(0); err == nil {
			t.Errorf("%s is taken for a rate", text)
		}
	}
}

func TestDimensions(t *testing.T) {
	scope := hourScope(
		Definition{Name: "mttr", Text: "8", Scale: 1},
		Definition{Name: "typed", Text: "8 h", Scale: 1},
		Definition{Name: "free", Text: "1e-5", Scale: 1})
	for _, c := range []struct {
		text  string
		power int
		want  string
	}{
		{"8 h", -1, "error"},
		{"2 * 8 h", -1, "error"},
		{"typed", -1, "error"},
		{"10 FIT", 1, "error"},
		{"10 FIT", 0, "error"},
		{"8 h + 10 FIT", 1, "error"},
		{"mttr", -1, "warning"},
		{"1 / mttr", 1, "warning"},
		{"1 / typed", -1, ""},
		{"10 FIT * 8 h", 0, ""},
		{"1e-5 * 8 h", 0, ""},
		{"2 * free^2 * 8 h", -1, ""},
		{"2 * free^2 * mttr", -1, ""},
		{"1e-5 + 10 FIT", -1, ""},
		{"free > 0 ? 1 / 8 h : 0", -1, ""},
	} {
		f, err := scope.Formula(c.text)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		if scope.CheckDimension(f, c.power) != nil {
			got = "error"
		} else if scope.DoubtDimension(f, c.power) != nil {
			got = "warning"
		}
		if got != c.want {
			t.Errorf("%s for the power %d gives %q, want %q", c.text, c.power, got, c.want)
		}
	}
}

func TestBadUnitsAreRefused(t *testing.T) {
	for text, says := range map[string]string{
		"10 fit":    "is no unit",
		"1e308 yr":  "beyond the range",
		"1,000 FIT": "thousands",
		"2 h h":     "cannot follow",
		"2/FIT":     "no parameter",
	} {
		if _, err := hourScope().Constant(text); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s gives %v", text, err)
		}
	}
}
